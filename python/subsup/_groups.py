"""Limits on how many items may come from each group."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _scalars

Counts: TypeAlias = int | Mapping[Any, int] | None


class Groups:
    """A division of the items into groups, with the least and the most to choose from each.

    `labels` names each item's group. A limit is one number for every group, or a mapping from some
    groups to theirs. The methods "auto" and "exact" honour all limits; the others refuse `at_least`.
    Results call the grouping by its `name`, which by default is that of a Series of labels.
    """

    # What a pickle of release 0.1.0 falls back on.
    name: str | None = None

    def __init__(
        self,
        labels: Iterable[Hashable],
        *,
        at_least: Counts = None,
        at_most: Counts = None,
        name: str | None = None,
    ) -> None:
        given = getattr(labels, "name", None) if name is None else name
        self.name = None if given in (None, "") else str(given)
        listed = labels.tolist() if isinstance(labels, np.ndarray) else list(labels)
        numbers = {label: number for number, label in enumerate(dict.fromkeys(listed))}
        for label in filter(_is_missing, numbers):
            row = next(row for row, other in enumerate(listed) if other is label)
            raise ValueError(f"groups, row {row}: the label is missing")
        least, most = _limits("at_least", at_least, numbers), _limits("at_most", at_most, numbers)
        # 1 and "1" are two groups, and need two names.
        spell = str if len(set(map(str, numbers))) == len(numbers) else repr
        limits = [(spell(label), least.get(label, 0), most.get(label)) for label in numbers]
        self._native = limits, np.fromiter(map(numbers.__getitem__, listed), np.uintp, len(listed))

    def __repr__(self) -> str:
        limits, members = self._native
        return f"Groups({len(members):,} items in {len(limits):,} groups)"


def _is_missing(label: Any) -> bool:
    # NaN and NaT differ from themselves; pandas' NA answers with itself.
    same = label == label
    return label is None or not isinstance(same, bool | np.bool_) or not same


def _limits(name: str, limit: Any, labels: Mapping[Hashable, int]) -> dict[Hashable, int]:
    if limit is None:
        return {}
    if not hasattr(limit, "items"):
        return dict.fromkeys(labels, _scalars.whole(name, limit))
    for label, _ in limit.items():
        if label not in labels:
            raise ValueError(f"{name}: no item is in the group {label!r}")
    return {label: _scalars.whole(name, count) for label, count in limit.items()}
