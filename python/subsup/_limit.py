"""A further budget."""

from __future__ import annotations

from collections.abc import Callable

from . import _scalars
from ._costs import Cost, as_cost


class Limit:
    """An upper limit on any cost, beside the problem's own. Results and messages call it by its `name`."""

    def __init__(
        self, cost: Cost | Callable[[list[int]], float], at_most: float, name: str | None = None
    ) -> None:
        if not (isinstance(cost, Cost) or callable(cost)):
            raise TypeError(f"Limit: expected a cost such as Linear(prices), not {type(cost).__name__}")
        self.cost = as_cost(cost)
        self.at_most = _scalars.number("at_most", at_most)
        self.name = None if name is None else str(name)

    def __repr__(self) -> str:
        name = "" if self.name is None else f", name={self.name!r}"
        return f"Limit({self.cost!r}, at_most={self.at_most:g}{name})"
