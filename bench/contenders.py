"""The synthetic inputs of peers.py, each library's way to choose from them, and the judge of the value."""

from __future__ import annotations

import itertools
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

Contender = Callable[[Any, int], list[int]]


def clusters(rows: int) -> Any:
    rng = np.random.default_rng(0)
    return (rng.normal(size=(50, 64))[rng.integers(50, size=rows)] + rng.normal(size=(rows, 64))).astype("f4")


def cosines(vectors: Any, rows: Any = slice(None)) -> Any:
    unit = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return np.maximum(0, unit[rows] @ unit.T)


def links(rows: int) -> Any:
    rng = np.random.default_rng(0)
    targets = np.concatenate([np.sort(rng.choice(2 * rows, 50, replace=False)) for _ in range(rows)])
    starts = np.arange(0, len(targets) + 1, 50, dtype="i4")
    return sparse.csr_matrix((np.ones(len(targets)), targets.astype("i4"), starts), shape=(rows, 2 * rows))


def features(rows: int) -> Any:
    """submodlib scales each column to run from 0 to 1, so they do that already."""
    amounts = np.random.default_rng(0).exponential(size=(rows, 100))
    return (amounts - amounts.min(axis=0)) / np.ptp(amounts, axis=0)


def by_subsup(case: str, data: Any, picks: int) -> list[int]:
    import subsup

    builders: dict[str, Callable[[Any], subsup.Objective]] = {
        "matrix": subsup.FacilityLocation.from_similarity,
        "vectors": subsup.FacilityLocation,
        "coverage": subsup.Coverage,
        "features": subsup.FeatureBased,
    }
    return subsup.maximize(builders[case](data), budget=picks, method="greedy").selected


def by_apricot(selector: str, data: Any, picks: int, **settings: Any) -> list[int]:
    import apricot

    return list(getattr(apricot, selector)(picks, **settings).fit(data).ranking)


def lazily(function: Any, picks: int) -> list[int]:
    return [item for item, _ in function.maximize(picks, optimizer="LazyGreedy", show_progress=False)]


def submodlib_facility(key: str, data: Any, picks: int, **settings: Any) -> list[int]:
    from submodlib import FacilityLocationFunction

    return lazily(
        FacilityLocationFunction(len(data), "dense", separate_rep=False, **{key: data}, **settings), picks
    )


def as_sets(matrix: Any) -> tuple[list[set[int]], int]:
    rows = itertools.pairwise(matrix.indptr.tolist())
    return [set(matrix.indices[start:end].tolist()) for start, end in rows], matrix.shape[1]


def submodlib_sets(data: tuple[list[set[int]], int], picks: int) -> list[int]:
    from submodlib import SetCoverFunction

    return lazily(SetCoverFunction(len(data[0]), *data), picks)


def submodlib_features(data: Any, picks: int) -> list[int]:
    from submodlib import FeatureBasedFunction
    from submodlib.functions.featureBased import FeatureBased

    return lazily(
        FeatureBasedFunction(len(data), data, data.shape[1], False, mode=FeatureBased.squareRoot), picks
    )


RIVALS: dict[str, dict[str, Contender]] = {
    "matrix": {
        "apricot": partial(by_apricot, "FacilityLocationSelection", metric="precomputed"),
        "submodlib": partial(submodlib_facility, "sijs"),
    },
    # apricot's "cosine" is the square of the cosine, which is another objective.
    "vectors": {
        "submodlib": partial(submodlib_facility, "data"),
        "submodlib-cpp": partial(submodlib_facility, "data", create_dense_cpp_kernel_in_python=False),
    },
    "coverage": {
        "apricot": partial(by_apricot, "MaxCoverageSelection", optimizer="lazy"),
        "submodlib": lambda matrix, picks: submodlib_sets(as_sets(matrix), picks),
        # This one is handed its Python sets before the clock starts.
        "submodlib-sets": submodlib_sets,
    },
    "features": {
        "apricot": partial(by_apricot, "FeatureBasedSelection"),
        "apricot-lazy": partial(by_apricot, "FeatureBasedSelection", optimizer="lazy"),
        "submodlib": submodlib_features,
    },
}

# How to make the input, its rows, the picks, and the value of some rows.
INPUTS: dict[str, tuple[Callable[[int], Any], int, int, Callable[[Any, list[int]], Any]]] = {
    "matrix": (lambda rows: cosines(clusters(rows)), 10_000, 500, lambda S, at: S[at].max(0).sum(dtype="f8")),
    "vectors": (clusters, 10_000, 500, lambda X, at: cosines(X.astype("f8"), at).max(0).sum()),
    "coverage": (links, 100_000, 1000, lambda links, at: len(np.unique(links[at].indices))),
    "features": (features, 100_000, 500, lambda X, at: np.sqrt(X[at].sum(0)).sum()),
}


def prepare(case: str, folder: str, quick: bool) -> tuple[str, list[str]]:
    """Writes the one input, named by its number of picks. Gives its size in words, and the contenders."""
    make, rows, picks, _ = INPUTS[case]
    data, picks = (make(rows // 20), picks // 20) if quick else (make(rows), picks)
    if sparse.issparse(data):
        sparse.save_npz(Path(folder, f"{picks}.npz"), data, compressed=False)
    else:
        np.save(Path(folder, f"{picks}.npy"), data)
    return f"{data.shape[0]:,} x {data.shape[1]:,} {data.dtype}, {picks:,} picks", ["subsup", *RIVALS[case]]


def measure(case: str, contender: str, folder: str) -> dict[str, float]:
    make, _, _, value = INPUTS[case]
    choose = partial(by_subsup, case) if contender == "subsup" else RIVALS[case][contender]
    convert: Callable[[Any], Any] = as_sets if contender == "submodlib-sets" else lambda data: data
    choose(convert(make(200)), 10)
    (path,) = Path(folder).iterdir()
    data, picks = (np.load if path.suffix == ".npy" else sparse.load_npz)(path), int(path.stem)
    given, times = convert(data), list[float]()
    while len(times) < 5 and sum(times) + max(times, default=0) < 10:
        start = time.perf_counter()
        chosen = choose(given, picks)
        times.append(time.perf_counter() - start)
        if len(times) == 1:
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (
                1 if sys.platform == "darwin" else 1024
            )
    if len(set(chosen)) != picks:
        raise RuntimeError(f"{contender} chose {len(set(chosen))} items, not {picks}")
    return {"seconds": min(times), "megabytes": peak / 1e6, "value": float(value(data, chosen))}
