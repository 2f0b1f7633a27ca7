"""Items as a caller names them, and their row numbers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from . import _arrays
from ._errors import warn
from ._results import Solution

Items: TypeAlias = Iterable[int | str]
Pairs: TypeAlias = Iterable[Iterable[int | str]]


@dataclass(frozen=True)
class Finder:
    """Finds the rows of items among `count`. Each method takes the `name` of the argument, for its errors."""

    count: int
    ids: Sequence[Any] | None

    def rows(self, name: str, items: Items | None) -> _arrays.Indices:
        """From row numbers, a mask, or ids as text."""
        numbered = isinstance(items, np.ndarray) and items.dtype.kind in "biu"
        if isinstance(items, Iterable) and not isinstance(items, str) and not numbered:
            items = list(items)
            if ids := [item for item in items if isinstance(item, str)]:
                rows = self._find(name, ids)
                for unknown in (text for text in ids if text not in rows):
                    raise ValueError(f"{name}: no item has the id {unknown!r}")
                items = [rows[item] if isinstance(item, str) else item for item in items]
        return _arrays.indices(name, () if items is None else items, self.count)

    def condition(self, name: str, items: Items | None) -> _arrays.Indices:
        """As `rows`, for a list that changes the problem, so that a mistake would not show in the answer."""
        if isinstance(items, Iterable) and not isinstance(items, str):
            items = items if isinstance(items, np.ndarray) else list(items)
            self._warn_of_ids(name, items)
        return self.rows(name, items)

    def ends(self, name: str, pairs: Pairs) -> _arrays.Indices:
        """The two ends of each pair in turn."""
        expected = f"{name}: expected pairs of row numbers or ids, such as [(0, 1), (2, 5)]"
        if isinstance(pairs, str) or not isinstance(pairs, Iterable):
            raise TypeError(expected)
        if hasattr(pairs, "__array__"):
            table = np.asarray(pairs)
        else:
            table = np.array(
                [tuple(pair) if isinstance(pair, set | frozenset) else pair for pair in pairs], object
            )
        if table.size and (table.ndim != 2 or table.shape[1] != 2 or table.dtype == bool):
            raise ValueError(f"{expected}, not {table.dtype} of shape {table.shape}")
        if table.dtype.kind in "iu" and table.size != self.count:
            # Only as many numbers as there are items could be taken for a mask.
            return self.condition(name, table.ravel())
        ends = table.ravel().tolist()
        distinct = list(dict.fromkeys(ends))
        if any(isinstance(end, bool | np.bool_) for end in distinct):
            raise ValueError(f"{expected}, not truth values")
        rows = dict(zip(distinct, self.condition(name, distinct), strict=True))
        return np.fromiter(map(rows.__getitem__, ends), np.uintp, len(ends))

    def start(self, start: Items | Solution) -> _arrays.Indices:
        """A solution's items are found by their ids if both sides have any, since rows may have moved."""
        if not isinstance(start, Solution):
            return self.rows("start", start)
        if start.ids is None or self.ids is None:
            return self.rows("start", start.selected)
        if [self.ids[row] for row in start.selected if row < self.count] == start.ids:
            return self.rows("start", start.selected)
        rows = self._find("start", map(str, start.ids))
        if gone := [name for name in start.ids if str(name) not in rows]:
            warn(f"start: it goes without ids that are not among the items: {gone[:8]}")
        return self.rows("start", list(rows.values()))

    def _warn_of_ids(self, name: str, items: Iterable[Any]) -> None:
        """Warns where the row numbers could all have been meant as ids, and would then be other rows."""
        if self.ids is None:
            return
        if isinstance(items, np.ndarray) and items.dtype.kind in "iu":
            # A table of pairs names each row many times.
            items = dict.fromkeys(items.ravel().tolist())
        numbers = list(items)
        if not all(isinstance(item, int | np.integer) and not isinstance(item, bool) for item in numbers):
            return
        moved = [row for row in numbers if not (0 <= row < self.count and str(self.ids[row]) == str(row))]
        if moved and set(map(str, numbers)) <= set(map(str, self.ids)):
            warn(
                f"{name}: numbers are taken as positions from 0, but these are also ids; "
                f"pass ids as text, as in ['{moved[0]}'], or positions as a mask"
            )

    def _find(self, name: str, ids: Iterable[str]) -> dict[str, int]:
        """The row of each of `ids` that is known. Ids of other types are compared as text."""
        wanted = set(ids)
        rows: dict[str, int] = {}
        for row, known in enumerate(() if self.ids is None else map(str, self.ids)):
            if known in wanted and rows.setdefault(known, row) != row:
                raise ValueError(f"{name}: rows {rows[known]} and {row} both have the id {known!r}")
        return rows
