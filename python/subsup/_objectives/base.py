"""What all objectives share, their mixtures, and users' own."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Literal, TypeVar

from .. import _arrays, _core, _frames, _scalars
from .._frames import Data
from .._recipe import Recipe

Kind = TypeVar("Kind", bound="Objective")


class Objective:
    """A value for each set of items: 0 for the empty set, and never less for more.

    Call one with a list of row numbers to learn what that set is worth. `2 * f + g` is a `Mixture`.
    Large arrays are borrowed, not copied: do not change them while the objective is in use.
    """

    _recipe: Recipe[_core.Objective]
    _ids: Sequence[Any] | None = None
    _index: Any = None
    __array_ufunc__ = None  # so that a NumPy number times an objective comes to `__rmul__`

    def __init__(self) -> None:
        raise TypeError("use one of the built-in objectives, or CustomObjective for a function of your own")

    def _set(self: Kind, rows: Data, build: Callable[..., _core.Objective], *arguments: Any) -> Kind:
        """Builds the native objective, and takes the items' names from `rows` if it has any."""
        self._recipe = Recipe(build, *arguments)
        self._ids = _frames.row_labels(rows)
        self._index = _frames.index_of(rows)
        return self

    def _of_kind(self: Kind, kind: str, rows: Data, source: Any, weights: Any = None, **keys: Any) -> Kind:
        """As `_set`, for a `kind` of objective with the `keys` that it has in a problem file.

        `source` stands in for its files: a list, a matrix, or a pair of vectors and their similarity.
        """
        return self._set(rows, _core.Objective.of_kind, _scalars.as_json(kind=kind, **keys), source, weights)

    @property
    def items(self) -> int:
        """The number of items."""
        return self._recipe.native.items

    @property
    def submodular(self) -> bool:
        """Whether gains are known never to rise, which bounds and guarantees need."""
        return self._recipe.native.submodular

    def __call__(self, selected: Iterable[int]) -> float:
        return self._recipe.native.value(_arrays.distinct("selected", selected, self.items))

    def _terms(self) -> list[tuple[float, Objective]]:
        return [(1.0, self)]

    def __add__(self, other: Objective) -> Mixture:
        return Mixture(self._terms() + other._terms()) if isinstance(other, Objective) else NotImplemented

    def __radd__(self, other: Literal[0]) -> Objective:
        """Lets the built-in `sum` add objectives."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __mul__(self, weight: float) -> Mixture:
        return Mixture((_scalars.number("weight", weight) * own, part) for own, part in self._terms())

    def __rmul__(self, weight: float) -> Mixture:
        return self * weight

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.items:,} items)"


class Mixture(Objective):
    """A weighted sum of objectives on the same items, from pairs of (weight, objective)."""

    def __init__(self, parts: Iterable[tuple[float, Objective]]) -> None:
        self._parts = [(_scalars.number("weight", weight), part) for weight, part in parts]
        if not all(isinstance(part, Objective) for _, part in self._parts):
            raise TypeError("mixture: expected pairs of a weight and an objective")
        weights = [weight for weight, _ in self._parts]
        self._recipe = Recipe(_core.Objective.mixture, weights, [part._recipe for _, part in self._parts])
        self._ids = next((part._ids for _, part in self._parts if part._ids is not None), None)
        self._index = next((part._index for _, part in self._parts if part._index is not None), None)
        for _, part in self._parts:
            _frames.check_order("mixture", part._index, self._index)

    def _terms(self) -> list[tuple[float, Objective]]:
        return self._parts

    def __repr__(self) -> str:
        return " + ".join(f"{weight:g} * {part!r}" for weight, part in self._parts)


class CustomObjective(Objective):
    """An objective given by `function`, which takes a list of distinct row numbers below `items`.

    It is never given the empty list, which is worth 0. Say `submodular=True` only if gains are never
    negative and never rise: that switches on lazy evaluation, bounds and guarantees, and they are false
    if it is. `Problem.check` can test it.
    """

    def __init__(
        self, function: Callable[[list[int]], float], items: int, *, submodular: bool = False
    ) -> None:
        if not callable(function):
            raise TypeError(f"function: expected something to call, not {type(function).__name__}")
        self._recipe = Recipe(_core.Objective.custom, function, _scalars.whole("items", items), submodular)


def as_objective(objective: Objective | Callable[[list[int]], float], items: int | None) -> Objective:
    if isinstance(objective, Objective):
        return objective
    if not callable(objective):
        kind = type(objective).__name__
        raise TypeError(f"objective: expected an Objective, such as FacilityLocation(vectors), not {kind}")
    if items is None:
        raise TypeError("objective: say how many items there are, with CustomObjective(function, items)")
    return CustomObjective(objective, items)
