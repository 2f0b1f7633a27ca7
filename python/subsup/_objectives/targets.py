"""Objectives on what each item gives to targets, features or the nodes of a graph."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, Literal

import numpy as np

from .. import _arrays, _core, _frames, _scalars
from .._frames import Data
from .base import Objective


class Coverage(Objective):
    """The weight of the targets that some chosen item covers.

    `links` has a row for each item and a column for each target; an entry that is not 0 is a link.
    `weights` has one for each target, and is 1 by default.
    """

    def __init__(self, links: Data, weights: Data = None) -> None:
        if isinstance(links, list | tuple):
            _require_flags(links)
        pattern = _arrays.links("links", links, values=False)
        self._set(
            links, _core.Objective.coverage, pattern, _arrays.weights(weights, _frames.columns_of(links))
        )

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


def _require_flags(rows: Sequence[Any]) -> None:
    """Lists of the numbers of targets would pass for a matrix, and mean something else."""
    hint = "lists must hold only 0 and 1; for the targets of each item, use Coverage.from_sets"
    for row, flags in enumerate(rows):
        if isinstance(flags, Set):
            raise ValueError(f"links, row {row}: {hint}")
        for column in np.flatnonzero(~np.isin(flags, (0, 1)))[:1]:
            raise ValueError(f"links, row {row}, column {column}: {hint}")


def _weight(weights: Mapping[Any, float], target: Hashable) -> float:
    if target not in weights:
        raise ValueError(f"weights: there is none for the target {target!r}")
    return _scalars.number(f"weights, target {target!r}", weights[target])


class ProbabilisticCoverage(Objective):
    """The expected weight of the targets that are hit: f(S) = Σⱼ weights[j] · (1 − Π (1 − p[i, j])).

    Item i hits target j with probability p[i, j], independently of the other items.
    """

    def __init__(self, probabilities: Data, weights: Data = None) -> None:
        source, targets = _arrays.table("probabilities", probabilities), _frames.columns_of(probabilities)
        self._of_kind("probabilistic-coverage", probabilities, source, _arrays.weights(weights, targets))


class FeatureBased(Objective):
    """Much of every feature, with diminishing returns on each: f(S) = Σⱼ weights[j] · φ(Σ features[i, j]).

    The features, dense or sparse, are not negative. φ(t) is √t for "sqrt", ln(1 + t) for "log1p", and
    t / (1 + t) for "saturating".
    """

    def __init__(
        self,
        features: Data,
        concave: Literal["sqrt", "log1p", "saturating"] = "sqrt",
        *,
        weights: Data = None,
    ) -> None:
        arrays = _arrays.table("features", features), _arrays.weights(weights, _frames.columns_of(features))
        self._of_kind("feature-based", features, *arrays, concave=concave)


class Influence(Objective):
    """The expected number of nodes that an independent cascade from the chosen nodes reaches.

    It is estimated from `samples` reverse reachable sets, so values and bounds hold for that sample.
    The value of a set chosen on it runs a little high: score the set again with another `seed`.

    Args:
        graph: A square matrix whose row i holds the edges out of node i. Symmetric if undirected.
        probability: That an edge passes the cascade on: one number for all edges, "edges" for the
            entries of `graph`, or "in-degree" for one over the number of edges into the edge's end.
    """

    def __init__(
        self,
        graph: Data,
        probability: float | Literal["edges", "in-degree"] = "in-degree",
        *,
        samples: int | None = None,
        seed: int = 0,
    ) -> None:
        self._set(
            graph,
            _core.Objective.influence,
            _arrays.links("graph", graph),
            probability if isinstance(probability, str) else _scalars.number("probability", probability),
            None if samples is None else _scalars.whole("samples", samples, 1),
            _scalars.seed_of(seed),
        )


class Modular(Objective):
    """A fixed value for each item: f(S) = Σ values[i]."""

    def __init__(self, values: Data) -> None:
        self._of_kind("modular", values, _arrays.vector("values", values).copy(), column="values")
