"""Objectives on how alike the items are, from vectors or from a matrix of similarities."""

from __future__ import annotations

from typing import Any, Literal, TypeAlias

import numpy as np

from .. import _arrays, _core, _frames, _scalars
from .._frames import Data
from .base import Objective

Similarity: TypeAlias = Literal["cosine", "dot", "gaussian"]
Metric: TypeAlias = Literal["euclidean", "manhattan", "cosine", "haversine"]


def _measure(similarity: Similarity, bandwidth: float | None) -> tuple[str, float | None]:
    if not isinstance(similarity, str):
        raise TypeError('similarity: expected a name such as "cosine"; a matrix has a constructor of its own')
    return similarity, None if bandwidth is None else _scalars.number("bandwidth", bandwidth)


class FacilityLocation(Objective):
    """Each target is served by the chosen item most like it: f(S) = Σⱼ weights[j] · max of s(i, j).

    Args:
        vectors: A row for each item. Without `queries`, each row is a target too. Sparse vectors, such as
            TF-IDF, stay sparse for cosine and dot.
        similarity: "cosine" is max(0, cos), "dot" is max(0, x·y), and "gaussian" is
            exp(−‖x − y‖² / (2 · bandwidth²)).
        metric: A distance to use in place of the similarity, with results as for `from_distances`.
            "cosine" is 1 − cos, and "haversine" takes latitude and longitude in degrees and gives km.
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
        metric: Metric | None = None,
        bandwidth: float | None = None,
        weights: Data = None,
        queries: Data = None,
        held: Data = None,
        scale: Literal["auto", "exact", "sampled"] = "auto",
        memory_limit: int = 1 << 30,
    ) -> None:
        if metric is not None and not isinstance(metric, str):
            raise TypeError('metric: expected a name such as "euclidean"; a matrix goes to from_distances')
        if metric is not None and (similarity != "cosine" or bandwidth is not None):
            raise ValueError("give a metric or a similarity, not both")
        measure = _measure(similarity, bandwidth) if metric is None else metric
        given = [vectors, *(rows for rows in (queries, held) if rows is not None)]
        sparse = (metric or similarity) in ("cosine", "dot") and all(map(_arrays.stays_sparse, given))
        read = _arrays.table if sparse else _arrays.dense
        self._set(
            vectors,
            _core.Objective.facility_location_of_vectors,
            read("vectors", vectors),
            measure,
            _arrays.weights(weights, _frames.index_of(vectors if queries is None else queries)),
            None if queries is None else read("queries", queries),
            None if held is None else read("held", held),
            (scale, _scalars.whole("memory_limit", memory_limit, most=2**63)),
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
            _arrays.weights(weights, _frames.columns_of(similarity)),
            _arrays.optional_vector("held", held),
        )

    @classmethod
    def from_distances(cls, distances: Data, *, weights: Data = None, held: Data = None) -> FacilityLocation:
        """Takes finite distances that are not negative: a row for each item, a column for each target.

        The best set has the least Σⱼ weights[j] · min of d(i, j): this is p-median, or k-medoids. Results
        give that sum as `distance`, with a `distance_bound`, and their gap is that of the distance. A
        target is the most that the distance may be. `held` is each target's distance from what is
        already there. Values are those of the similarities far − d, with far just above the longest d.
        """
        if _frames.is_sparse(distances):
            raise TypeError(
                "distances: expected a dense matrix, since a missing entry would be the distance 0"
            )
        return cls.__new__(cls)._set(
            distances,
            _core.Objective.facility_location_of_distances,
            _arrays.dense("distances", distances),
            _arrays.weights(weights, _frames.columns_of(distances)),
            _arrays.optional_vector("held", held),
        )


class SaturatedCoverage(Objective):
    """Each target counts what the items give it, up to a cap: f(S) = Σⱼ weights[j] · min(capⱼ, Σ s(i, j)).

    `cap` is one number or one for each target. Without it, each cap is the `share` (0.1 by default) of
    what all items together give the target. The other arguments are those of `FacilityLocation`.
    """

    def __init__(
        self,
        vectors: Data,
        similarity: Similarity = "cosine",
        *,
        bandwidth: float | None = None,
        share: float | None = None,
        cap: float | Data = None,
        weights: Data = None,
    ) -> None:
        source = _arrays.dense("vectors", vectors), _measure(similarity, bandwidth)
        worth = _arrays.weights(weights, _frames.index_of(vectors))
        self._set(vectors, _core.Objective.saturated_coverage, source, *_saturation(share, cap), worth)

    @classmethod
    def from_similarity(
        cls, similarity: Data, *, share: float | None = None, cap: float | Data = None, weights: Data = None
    ) -> SaturatedCoverage:
        """Takes a row of similarities for each item, dense or sparse, square or not."""
        worth = _arrays.weights(weights, _frames.columns_of(similarity))
        arguments = _arrays.table("similarity", similarity), *_saturation(share, cap), worth
        return cls.__new__(cls)._set(similarity, _core.Objective.saturated_coverage, *arguments)


def _saturation(share: float | None, cap: float | Data) -> tuple[Any, ...]:
    if share is not None and cap is not None:
        raise ValueError("give a share or a cap, not both")
    if cap is not None:
        cap = _arrays.vector("cap", cap) if np.ndim(cap) else _scalars.number("cap", cap)
    return None if share is None else _scalars.number("share", share), cap


class GraphCut(Objective):
    """Items that are like all the items and unlike each other.

    f(S) = Σ s(i, j) over i in S and all j, less `redundancy` times Σ s(i, j) over i and j in S. A
    redundancy at which some item could lower the value is refused; up to 0.5 always suits a symmetric
    matrix. The other arguments are those of `FacilityLocation`.
    """

    def __init__(
        self,
        vectors: Data,
        similarity: Similarity = "cosine",
        *,
        bandwidth: float | None = None,
        redundancy: float = 0.5,
    ) -> None:
        source = _arrays.dense("vectors", vectors), _measure(similarity, bandwidth)
        self._of_kind("graph-cut", vectors, source, redundancy=_scalars.number("redundancy", redundancy))

    @classmethod
    def from_similarity(cls, similarity: Data, *, redundancy: float = 0.5) -> GraphCut:
        """Takes a square matrix of similarities, dense or sparse."""
        source, redundancy = (
            _arrays.table("similarity", similarity),
            _scalars.number("redundancy", redundancy),
        )
        return cls.__new__(cls)._of_kind("graph-cut", similarity, source, redundancy=redundancy)


class LogDeterminant(Objective):
    """The information in noisy readings of the chosen items: f(S) = ln det(I + K[S, S] / noise).

    `noise` is the variance of a reading. The kernel K is computed from `vectors` as it is needed;
    cosines and dot products keep their sign here.
    """

    def __init__(
        self,
        vectors: Data,
        similarity: Similarity = "cosine",
        *,
        bandwidth: float | None = None,
        noise: float = 1.0,
    ) -> None:
        source = _arrays.dense("vectors", vectors), _measure(similarity, bandwidth)
        self._of_kind("log-determinant", vectors, source, noise=_scalars.number("noise", noise))

    @classmethod
    def from_kernel(cls, kernel: Data, *, noise: float = 1.0) -> LogDeterminant:
        """Takes K itself, such as a covariance matrix. It must be symmetric and positive semi-definite."""
        source, noise = _arrays.dense("kernel", kernel), _scalars.number("noise", noise)
        return cls.__new__(cls)._of_kind("log-determinant", kernel, source, noise=noise)
