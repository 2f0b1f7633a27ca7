"""The one exception of our own. Bad values raise `ValueError`, and wrong types `TypeError`."""

from __future__ import annotations


class InfeasibleError(ValueError):
    """The input is sound, but no set meets its conditions.

    For a target that is out of reach, `reachable` is the most that can be reached.
    """

    def __init__(self, message: str, reachable: float | None = None) -> None:
        super().__init__(message)
        self.reachable = reachable
