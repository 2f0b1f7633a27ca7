"""What a set is worth."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from . import _arrays, _core
from ._arrays import Data
from ._recipe import Recipe

Similarity: TypeAlias = Literal["cosine", "dot", "gaussian"]
Kind = TypeVar("Kind", bound="Objective")


class Objective:
    """A value for each set of items: 0 for the empty set, and never less for more.

    Call one with a list of row numbers to learn what that set is worth. `2 * f + g` is a `Mixture`.
    Large arrays are borrowed, not copied: do not change them while the objective is in use.
    """

    _recipe: Recipe[_core.Objective]
    _ids: Sequence[Any] | None = None
    __array_ufunc__ = None  # so that a NumPy number times an objective comes to `__rmul__`

    def __init__(self) -> None:
        raise TypeError("use one of the built-in objectives, or CustomObjective for a function of your own")

    def _set(self: Kind, rows: Data, build: Callable[..., _core.Objective], *arguments: Any) -> Kind:
        """Builds the native objective, and takes the items' names from `rows` if it has any."""
        self._recipe = Recipe(build, *arguments)
        self._ids = _arrays.row_labels(rows)
        return self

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
        return Mixture((_arrays.number("weight", weight) * own, part) for own, part in self._terms())

    def __rmul__(self, weight: float) -> Mixture:
        return self * weight

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.items:,} items)"


class Coverage(Objective):
    """The weight of the targets that some chosen item covers.

    `links` has a row for each item and a column for each target; an entry that is not 0 is a link.
    `weights` has one for each target, and is 1 by default.
    """

    def __init__(self, links: Data, weights: Data = None) -> None:
        if isinstance(links, list | tuple) and not all(map(_is_row_of_flags, links)):
            raise ValueError("links: a list must be a matrix of 0 and 1; for sets, use Coverage.from_sets")
        pattern = _arrays.links("links", links, values=False)
        self._set(links, _core.Objective.coverage, pattern, _arrays.optional_vector("weights", weights))

    @classmethod
    def from_sets(
        cls,
        sets: Iterable[Iterable[Hashable]] | Mapping[Any, Iterable[Hashable]],
        weights: Mapping[Any, float] | None = None,
    ) -> Coverage:
        """Takes the targets of each item by name. The keys of a mapping become the items' ids.

        `weights`, if given, must name every target.
        """
        numbers: dict[Hashable, int] = {}
        starts, targets = [0], list[int]()
        for row, names in enumerate(sets.values() if isinstance(sets, Mapping) else sets):
            if isinstance(names, str | bytes) or not isinstance(names, Iterable):
                raise ValueError(f"sets, row {row}: {names!r} is not a collection of targets")
            # Sets of text come in another order in each process, and sums would differ in the last digit.
            ordered = sorted(names, key=repr) if isinstance(names, Set) else names
            targets += (numbers.setdefault(name, len(numbers)) for name in ordered)
            starts.append(len(targets))
        worth = None if weights is None else np.array([_weight(weights, name) for name in numbers])
        pattern = _arrays.Csr(len(numbers), np.array(starts, np.uintp), np.array(targets, np.uint32), None)
        coverage = cls.__new__(cls)._set(sets, _core.Objective.coverage, pattern, worth)
        if isinstance(sets, Mapping):
            coverage._ids = list(sets)
        return coverage


def _is_row_of_flags(row: Any) -> bool:
    return not isinstance(row, Set) and bool(np.isin(row, (0, 1)).all())


def _weight(weights: Mapping[Any, float], target: Hashable) -> float:
    if target not in weights:
        raise ValueError(f"weights: there is none for the target {target!r}")
    return _arrays.number(f"weights, target {target!r}", weights[target])


class FacilityLocation(Objective):
    """Each target is served by the chosen item most like it: f(S) = Σⱼ weights[j] · max of s(i, j).

    Args:
        vectors: A row for each item. Without `queries`, each row is a target too.
        similarity: "cosine" is max(0, cos), "dot" is max(0, x·y), and "gaussian" is
            exp(−‖x − y‖² / (2 · bandwidth²)).
        bandwidth: By default, half the root mean square distance between two targets.
        weights: One for each target; 1 by default.
        queries: Vectors to serve in place of the items themselves.
        held: Vectors that are already held. Only what the chosen items add to them counts.
        scale: "exact" uses every similarity, and "sampled" chooses on a sample of them. "auto" is exact
            while the whole matrix fits in `memory_limit` bytes. The reported value is true either way.
    """

    def __init__(
        self,
        vectors: Data,
        similarity: Similarity = "cosine",
        *,
        bandwidth: float | None = None,
        weights: Data = None,
        queries: Data = None,
        held: Data = None,
        scale: Literal["auto", "exact", "sampled"] = "auto",
        memory_limit: int = 1 << 30,
    ) -> None:
        self._set(
            vectors,
            _core.Objective.facility_location_of_vectors,
            _arrays.dense("vectors", vectors),
            (similarity, bandwidth),
            _arrays.optional_vector("weights", weights),
            None if queries is None else _arrays.dense("queries", queries),
            None if held is None else _arrays.dense("held", held),
            (scale, _arrays.whole("memory_limit", memory_limit, most=2**63)),
        )

    @classmethod
    def from_similarity(
        cls, similarity: Data, *, weights: Data = None, held: Data = None
    ) -> FacilityLocation:
        """Takes similarities that are not negative: a row for each item, a column for each target.

        The matrix may be sparse, and need not be square. `held` says how well each target is served
        already; only what the chosen items add to that counts.
        """
        return cls.__new__(cls)._set(
            similarity,
            _core.Objective.facility_location,
            _arrays.table("similarity", similarity),
            _arrays.optional_vector("weights", weights),
            _arrays.optional_vector("held", held),
        )


class Modular(Objective):
    """A fixed value for each item: f(S) = Σ values[i]."""

    def __init__(self, values: Data) -> None:
        self._set(values, _core.Objective.modular, _arrays.vector("values", values).copy())


class Mixture(Objective):
    """A weighted sum of objectives on the same items, from pairs of (weight, objective)."""

    def __init__(self, parts: Iterable[tuple[float, Objective]]) -> None:
        self._parts = [(_arrays.number("weight", weight), part) for weight, part in parts]
        if not all(isinstance(part, Objective) for _, part in self._parts):
            raise TypeError("mixture: expected pairs of a weight and an objective")
        weights = [weight for weight, _ in self._parts]
        self._recipe = Recipe(_core.Objective.mixture, weights, [part._recipe for _, part in self._parts])
        self._ids = next((part._ids for _, part in self._parts if part._ids is not None), None)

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
        self._recipe = Recipe(_core.Objective.custom, function, _arrays.whole("items", items), submodular)


def as_objective(objective: Objective | Callable[[list[int]], float], items: int | None) -> Objective:
    if isinstance(objective, Objective):
        return objective
    if not callable(objective):
        kind = type(objective).__name__
        raise TypeError(f"objective: expected an Objective, such as FacilityLocation(vectors), not {kind}")
    if items is None:
        raise TypeError("objective: say how many items there are, with CustomObjective(function, items)")
    return CustomObjective(objective, items)
