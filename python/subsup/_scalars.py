"""Arguments that are single values."""

from __future__ import annotations

import json
import operator
from typing import Any

import numpy as np

MOST_ITEMS = 2**32 - 2


def number(name: str, value: Any) -> float:
    if isinstance(value, str | bytes | bool) or not hasattr(value, "__float__") or np.ndim(value):
        raise TypeError(f"{name}: {value!r} is not a number")
    return float(value)


def whole(name: str, value: Any, least: int = 0, most: int = MOST_ITEMS) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name}: {value!r} is not a whole number")
    if not least <= value <= most:
        raise ValueError(f"{name}: {value} is not a whole number from {least} to {most}")
    return operator.index(value)


def seed_of(value: Any) -> int:
    """A seed as it is, or one that is drawn from NumPy's `Generator` or `RandomState`."""
    if hasattr(value, "integers"):
        return int(value.integers(2**63))
    if hasattr(value, "randint"):
        return int(value.randint(2**31))
    return whole("seed", value, most=2**64 - 1)


def as_json(**options: Any) -> str:
    """The options that are not None."""

    def plain(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        raise TypeError(f"{type(value).__name__} is not a value that an option can have")

    given = {name: value for name, value in options.items() if value is not None}
    for name, value in given.items():
        if isinstance(value, float | np.floating) and not np.isfinite(value):
            raise ValueError(f"{name}: {value} is not a finite number")
    return json.dumps(given, default=plain)
