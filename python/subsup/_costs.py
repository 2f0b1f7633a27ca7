"""What a set costs."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

import numpy as np

from . import _arrays, _core, _frames, _scalars
from ._frames import Data
from ._recipe import Recipe


class Cost:
    """A cost for each set of items: 0 for the empty set, and never less for more.

    Costs add up with `+`. Call one with a list of row numbers to learn what that set costs.
    """

    _recipe: Recipe[_core.Cost]
    _parts: tuple[Cost, ...] = ()
    _indexes: tuple[Any, ...] = ()

    def __init__(self) -> None:
        raise TypeError("use one of the built-in costs, or CustomCost for a function of your own")

    def _note_indexes(self, *columns: Data) -> None:
        """Keeps the pandas indexes of the data, to check their order against the objective's."""
        self._indexes = tuple(map(_frames.index_of, columns))

    @property
    def items(self) -> int | None:
        """The number of items, or None if the cost suits any number."""
        return self._recipe.native.items

    @property
    def supermodular(self) -> bool:
        """Whether marginal costs are known never to fall, which bounds and guarantees need."""
        return self._recipe.native.supermodular

    @property
    def parts(self) -> tuple[Cost, ...]:
        """The costs that were added up to give this one; otherwise only itself."""
        return self._parts or (self,)

    def __call__(self, selected: Iterable[int]) -> float:
        return self._recipe.native.value(_arrays.distinct("selected", selected, self.items))

    def __add__(self, other: Cost) -> Cost:
        return _Sum(self.parts + other.parts) if isinstance(other, Cost) else NotImplemented

    def __radd__(self, other: Literal[0]) -> Cost:
        """Lets the built-in `sum` add costs."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __repr__(self) -> str:
        settings = [f"{value:g}" for value in self._recipe.arguments if isinstance(value, float)]
        size = [] if self.items is None else [f"{self.items:,} items"]
        return f"{type(self).__name__}({', '.join(size + settings)})"


class _Sum(Cost):
    def __init__(self, parts: tuple[Cost, ...]) -> None:
        sizes = sorted({part.items for part in parts if part.items is not None})
        if len(sizes) > 1:
            raise ValueError(f"cost: one part has {sizes[0]} items, and another {sizes[-1]}")
        self._parts = parts
        self._recipe = Recipe(_core.Cost.sum, [part._recipe for part in parts])

    def __repr__(self) -> str:
        return " + ".join(map(repr, self._parts))


class Count(Cost):
    """Each item costs 1, so that the budget is a number of items."""

    def __init__(self) -> None:
        self._recipe = Recipe(_core.Cost.count)


class Linear(Cost):
    """A price for each item: g(S) = Σ prices[i]."""

    def __init__(self, prices: Data) -> None:
        self._recipe = Recipe(_core.Cost.linear, _arrays.vector("prices", prices).copy())
        self._note_indexes(prices)


class Coordination(Cost):
    """The same charge for every pair of chosen items: g(S) = per_pair · k(k − 1)/2 for k items."""

    def __init__(self, per_pair: float) -> None:
        self._recipe = Recipe(_core.Cost.coordination, _scalars.number("per_pair", per_pair))


class Power(Cost):
    """A load that gets dearer as it grows: g(S) = scale · (Σ loads[i]) ** exponent, exponent ≥ 1."""

    def __init__(self, loads: Data, exponent: float, scale: float = 1.0) -> None:
        shape = _scalars.number("exponent", exponent), _scalars.number("scale", scale)
        self._recipe = Recipe(_core.Cost.power, _arrays.vector("loads", loads).copy(), *shape)
        self._note_indexes(loads)


class Product(Cost):
    """Everyone pays for everyone: g(S) = (Σ rates[i]) · (Σ amounts[i])."""

    def __init__(self, rates: Data, amounts: Data) -> None:
        columns = _arrays.vector("rates", rates).copy(), _arrays.vector("amounts", amounts).copy()
        self._recipe = Recipe(_core.Cost.product, *columns)
        self._note_indexes(rates, amounts)


class Pairwise(Cost):
    """A charge for certain pairs, paid once when both are chosen: g(S) = Σ charges[i, j] over i < j.

    `charges` is a square matrix, dense or sparse, with a zero diagonal. It is symmetric, or filled
    on one side of the diagonal alone.
    """

    def __init__(self, charges: Data) -> None:
        self._recipe = Recipe(_core.Cost.pairwise, _arrays.table("charges", charges))
        self._note_indexes(charges)

    @classmethod
    def from_pairs(
        cls, pairs: Mapping[tuple[int, int], float] | Iterable[tuple[int, int, float]] | Data, items: int
    ) -> Pairwise:
        """Takes rows of (a, b, charge), or a mapping from (a, b) to the charge, among `items` items."""
        rows: Any = (
            [(*pair, charge) for pair, charge in pairs.items()] if isinstance(pairs, Mapping) else pairs
        )
        rows = _arrays.dense("pairs", rows)
        if rows.size and rows.shape[1] != 3:
            raise ValueError(f"pairs: expected the 3 columns a, b and charge, not {rows.shape[1]}")
        ends, charges = rows.reshape(-1, 3)[:, :2], rows.reshape(-1, 3)[:, 2]
        items = _scalars.whole("items", items)
        for row, column in np.argwhere((ends != np.floor(ends)) | (ends < 0) | (ends >= items))[:1]:
            cause = f"there is no item {ends[row, column]:g} among {items}"
            raise ValueError(f"pairs, row {row}, column {column}: {cause}")
        cost = cls.__new__(cls)
        cost._recipe = Recipe(_core.Cost.pairs, items, ends.astype(np.uintp).ravel(), charges.astype(float))
        return cost


class CustomCost(Cost):
    """A cost given by `function`, which takes a list of distinct row numbers and returns a number.

    It is never given the empty list, which costs 0. Say `supermodular=True` only if marginal costs are
    never negative and never fall: that switches on lazy evaluation, bounds and guarantees, and they
    are false if it is. `Problem.check` can test it.
    """

    def __init__(self, function: Callable[[list[int]], float], *, supermodular: bool = False) -> None:
        if not callable(function):
            raise TypeError(f"cost: expected a Cost, such as Linear(prices), not {type(function).__name__}")
        self._recipe = Recipe(_core.Cost.custom, function, supermodular)


def as_cost(cost: Cost | Callable[[list[int]], float] | None) -> Cost:
    if cost is None:
        return Count()
    return cost if isinstance(cost, Cost) else CustomCost(cost)
