"""A cost on all the rows, as a cost on any few of them."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .. import _arrays
from .._costs import Cost, Count, CustomCost, Linear, Pairwise, Power, Product
from ._rows import Rows


class ColumnCost:
    """A cost made from columns that stay on the cluster: `ColumnCost(Power, "minutes", exponent=1.5)`.

    `build` is `Linear`, `Power`, `Product` or any function that makes a `Cost` from the `columns` of
    some rows and the `settings`. A column is a name in the Parquet files, or a Dask array. It adds to
    other costs with `+`.
    """

    def __init__(self, build: Callable[..., Cost], *columns: Any, **settings: Any) -> None:
        if not callable(build) or isinstance(build, Cost) or not columns:
            raise TypeError('expected a kind of cost and its columns, as in ColumnCost(Linear, "price")')
        self._parts: list[Cost | tuple[Callable[..., Cost], tuple[Any, ...]]]
        self._parts = [(partial(build, **settings), columns)]

    def __add__(self, other: Cost | ColumnCost) -> ColumnCost:
        if not isinstance(other, Cost | ColumnCost):
            return NotImplemented
        total = copy.copy(self)
        total._parts = [*self._parts, *(other.parts if isinstance(other, Cost) else other._parts)]
        return total

    def __radd__(self, other: Cost) -> ColumnCost:
        return self + other


@dataclass(frozen=True)
class Pricing:
    """Builds the cost of some rows. Each part is given their numbers and its share of their columns."""

    parts: list[tuple[Callable[..., Cost], int]]
    sizes: set[int]
    """The numbers of items that parts held in memory expect."""

    def __call__(self, rows: Rows) -> Cost:
        columns = iter(rows.columns)
        first, *others = (build(rows.numbers, *(next(columns) for _ in range(n))) for build, n in self.parts)
        return sum(others, first)


def pricing(cost: Cost | ColumnCost | None) -> tuple[Pricing, list[Any]]:
    """How to price rows, and the columns that must travel with them."""
    cost = Count() if cost is None else cost
    if not isinstance(cost, Cost | ColumnCost):
        raise TypeError(f"cost: expected a Cost or a ColumnCost, not {type(cost).__name__}")
    given = list(cost.parts) if isinstance(cost, Cost) else cost._parts
    parts = list(_terms(given))
    sizes = {part.items for part in given if isinstance(part, Cost) and part.items is not None}
    columns = [column for _, own in parts for column in own]
    return Pricing([(build, len(own)) for build, own in parts], sizes), columns


def _terms(parts: list[Any]) -> Iterator[tuple[Callable[..., Cost], tuple[Any, ...]]]:
    for part in parts:
        if not isinstance(part, Cost):
            yield partial(_of_columns, part[0]), part[1]
            continue
        arguments = part._recipe.arguments
        if isinstance(part, Linear | Product):
            yield partial(_of_columns, type(part)), arguments
        elif isinstance(part, Power):
            yield (
                partial(_of_columns, partial(Power, exponent=arguments[1], scale=arguments[2])),
                arguments[:1],
            )
        elif isinstance(part, Pairwise):
            yield partial(_of_pairs, _charges(*arguments)), ()
        elif isinstance(part, CustomCost):
            yield partial(_of_function, *arguments), ()
        else:
            yield partial(_of_columns, partial(copy.copy, part)), ()


def _charges(*arguments: Any) -> Any:
    """The arguments of a `Pairwise` as a sparse matrix that it would take as well."""
    if len(arguments) == 3:
        items, ends, charges = arguments
        # A pair that is listed twice counts once.
        pairs, first = np.unique(np.sort(ends.reshape(-1, 2)).astype(np.int64), axis=0, return_index=True)
        return sparse.csr_array((charges[first], tuple(pairs.T)), shape=(items, items))
    (matrix,) = arguments
    if isinstance(matrix, _arrays.Csr):
        arrays = matrix.values, matrix.targets.astype(np.int64), matrix.starts.astype(np.int64)
        return sparse.csr_array(arrays, shape=(matrix.columns, matrix.columns))
    return sparse.csr_array(matrix)


def _of_columns(build: Callable[..., Cost], _: NDArray[np.int64], *columns: Any) -> Cost:
    return build(*columns)


def _of_pairs(charges: Any, numbers: NDArray[np.int64]) -> Cost:
    return Pairwise(charges[numbers][:, numbers])


def _of_function(
    function: Callable[[list[int]], float], supermodular: bool, numbers: NDArray[np.int64]
) -> Cost:
    return CustomCost(lambda chosen: function(numbers[chosen].tolist()), supermodular=supermodular)
