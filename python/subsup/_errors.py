"""The one exception of our own. Bad values raise `ValueError`, and wrong types `TypeError`."""

from __future__ import annotations

import itertools
import sys
import traceback
import warnings


class InfeasibleError(ValueError):
    """The input is sound, but no set meets its conditions.

    For a target that is out of reach, `reachable` is the most that can be reached, or the least distance.
    """

    def __init__(self, message: str, reachable: float | None = None) -> None:
        super().__init__(message)
        self.reachable = reachable


def warn(message: str) -> None:
    """Warns at the first line outside this package."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe()))
    inside = sum(1 for _ in itertools.takewhile(lambda name: name.startswith("subsup."), modules))
    warnings.warn(message, stacklevel=inside + 1)
