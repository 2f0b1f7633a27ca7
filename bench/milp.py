"""The problems of highs.py, as arrays, as a mixed integer programme and for subsup."""

from __future__ import annotations

import csv
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy import sparse

import subsup

NEAR, GAP = 0.995, 0.02
EARTH_KM = 6371.0088


def cities(path: str | None, seed: int, count: int | None) -> tuple[Any, Any, Any]:
    """The people in each city, the kilometres between each two, and the number of each one's state."""
    if path is None:
        # Regions of unequal size on a plane, and populations that follow a power law.
        rng, size = np.random.default_rng(seed), count or 1000
        region = rng.choice(60, size, p=rng.dirichlet(np.full(60, 1.5)))
        spread = rng.choice([40.0, 250.0], size)[:, None]
        spots = (rng.random((60, 2)) * [4200, 2200])[region] + spread * rng.normal(size=(size, 2))
        people = np.round(37_000 * (size / rng.permutation(np.arange(1, size + 1))) ** 0.75)
        return people, np.linalg.norm(spots[:, None] - spots, axis=2), region
    with Path(path).open(newline="", encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))[:count]
    table = np.array([[float(row[name]) for name in ("Population", "lat", "lon")] for row in rows])
    lat, lon = np.radians(table[:, 1:].T)
    spots = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    km = 2 * EARTH_KM * np.arcsin(np.linalg.norm(spots[:, None] - spots, axis=2) / 2)
    return table[:, 0], km, np.unique([row["State"] for row in rows], return_inverse=True)[1]


@dataclass(frozen=True)
class Limits:
    """At most `sites` in all, `a_state` in each state, and no two that are `too_near`, as in `pairs`."""

    sites: int
    a_state: int
    states: Any
    too_near: Any
    pairs: Any

    def rows(self) -> tuple[Any, Any]:
        """A matrix and its upper bounds. Cliques cover the conflicts: far tighter than pairs."""
        left, cliques = self.too_near.copy(), []
        for site in range(len(left)):
            while left[site].any():
                clique, common = [site], self.too_near[site].copy()
                while common.any():
                    clique.append(int(np.argmax(common * (1 + left[site]))))
                    common &= self.too_near[clique[-1]]
                left[np.ix_(clique, clique)] = False
                cliques.append(np.isin(np.arange(len(left)), clique))
        states = np.unique(self.states)[:, None] == self.states
        most = [self.sites] + [self.a_state] * len(states) + [1] * len(cliques)
        return sparse.csr_array(np.vstack([np.ones(len(left)), states, *cliques])), np.array(most)


@dataclass(frozen=True)
class Instance:
    """The cost of k items is (Σ price)^exponent + per_pair · k(k − 1)/2 + Σ clashes among them."""

    covers: Any
    people: Any
    price: Any
    clashes: Any
    budget: float
    per_pair: float
    exponent: float
    limits: Limits | None
    rows: Any
    most: Any
    """The limits as rows @ x <= most. Like subsup's pairs, they are made before the time starts."""

    def value(self, chosen: Any) -> float:
        cost = self.price[chosen].sum() ** self.exponent + self.per_pair * math.comb(len(chosen), 2)
        if cost + self.clashes[chosen][:, chosen].sum() > self.budget * (1 + 1e-9):
            raise RuntimeError("an answer is over budget")
        if (self.rows[:, chosen].sum(axis=1) > self.most).any():
            raise RuntimeError("an answer breaks a limit")
        return float(self.people[np.unique(self.covers[chosen].indices)].sum())


def instance(people: Any, km: Any, states: Any, case: dict[str, float]) -> Instance:
    covers = sparse.csr_array(km <= case["reach"], dtype=float)
    clashes = sparse.csr_array(np.triu(km <= case.get("clash_reach", 0), 1) * float(case.get("clash", 0)))
    price = np.round(10 + np.sqrt(people) / 20)
    limits = None
    if "spacing" in case:
        too_near = (km < case["spacing"]) & ~np.eye(len(km), dtype=bool)
        limits = Limits(
            int(case["sites"]), int(case["a_state"]), states, too_near, np.argwhere(np.triu(too_near))
        )
    rows, most = limits.rows() if limits else (sparse.csr_array((0, len(km))), np.zeros(0))
    costs = case["budget"], case.get("per_pair", 0), case.get("exponent", 1)
    return Instance(covers, people, price, clashes, *costs, limits, rows, most)


def by_subsup(problem: Instance, **options: Any) -> tuple[float, subsup.Solution]:
    start = time.perf_counter()
    cost: subsup.Cost
    cost = (
        subsup.Linear(problem.price)
        if problem.exponent == 1
        else subsup.Power(problem.price, problem.exponent)
    )
    if problem.per_pair:
        cost += subsup.Coordination(problem.per_pair)
    if problem.clashes.nnz:
        cost += subsup.Pairwise(problem.clashes)
    if limits := problem.limits:
        options["max_items"] = limits.sites
        options["groups"] = subsup.Groups(limits.states, at_most=limits.a_state)
        options["conflicts"] = limits.pairs
    found = subsup.maximize(subsup.Coverage(problem.covers, problem.people), cost, problem.budget, **options)
    return time.perf_counter() - start, found


def programme(problem: Instance) -> Any:
    """Its variables are x (a site is chosen), y (a city is covered), w (both of a pair), k and z.

    y ≤ Σ x over the sites in reach, w ≥ xₐ + x_b − 1, and k = Σ x. z ≥ m·k − m(m + 1)/2 for each whole m,
    which is exact at whole k and the convex hull between. A lone power cost is a linear knapsack.
    """
    if problem.exponent != 1 and (problem.per_pair or problem.clashes.nnz):
        raise ValueError("a power cost has a linear form only when it stands alone")
    sites, pairs, eye = len(problem.price), problem.clashes.tocoo(), sparse.identity
    room = (
        problem.budget
        if problem.exponent == 1
        else math.floor(problem.budget ** (1 / problem.exponent) + 1e-9)
    )
    sizes = np.arange(1, sites + 1)
    most = int((np.cumsum(np.sort(problem.price)) + problem.per_pair * sizes * (sizes - 1) / 2 <= room).sum())
    m = np.arange(max(most, 1) if problem.per_pair else 1, dtype=float)
    ends = eye(sites, format="csr")[pairs.row] + eye(sites, format="csr")[pairs.col]
    blocks: list[list[Any]] = [
        [-problem.covers.T, eye(sites), None, None, None],
        [ends, None, -eye(pairs.nnz), None, None],
        [np.ones((1, sites)), None, None, [[-1.0]], None],
        [None, None, None, m[:, None], -np.ones((len(m), 1))],
        [problem.price[None], None, pairs.data[None], None, [[problem.per_pair]]],
        [problem.rows, None, None, None, None],
    ]
    matrix = sparse.bmat([[b if b is None else sparse.coo_array(b) for b in row] for row in blocks], "csc")
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = matrix.shape
    model.sense_ = highspy.ObjSense.kMaximize
    model.col_cost_ = np.concatenate([np.zeros(sites), problem.people, np.zeros(pairs.nnz + 2)])
    model.col_lower_ = np.zeros(matrix.shape[1])
    model.col_upper_ = np.concatenate([np.ones(2 * sites + pairs.nnz), [most, np.inf]])
    ceilings: list[Any] = [np.zeros(sites), np.ones(pairs.nnz), [0], m * (m + 1) / 2, [room], problem.most]
    model.row_upper_ = np.concatenate(ceilings)
    model.row_lower_ = np.where(np.arange(matrix.shape[0]) == sites + pairs.nnz, 0, -np.inf)
    whole, real = highspy.HighsVarType.kInteger, highspy.HighsVarType.kContinuous
    model.integrality_ = [whole] * sites + [real] * (sites + pairs.nnz) + [whole, real]
    model.a_matrix_.start_, model.a_matrix_.index_ = matrix.indptr, matrix.indices
    model.a_matrix_.value_ = matrix.data
    return model


def by_highs(problem: Instance, gap: float, limit: float) -> tuple[float | None, list[tuple[float, float]]]:
    """The time at which it had proved `gap`, and the time and the true value of each set on the way."""
    start, found = time.perf_counter(), []

    def note(solution: Any) -> None:
        found.append(
            (time.perf_counter() - start, np.flatnonzero(np.array(solution)[: len(problem.price)] > 0.5))
        )

    solver = highspy.Highs()
    # HiGHS divides by the value, and we by the bound.
    for name, value in {"output_flag": False, "time_limit": limit, "mip_rel_gap": gap / (1 - gap)}.items():
        solver.setOptionValue(name, value)
    solver.passModel(programme(problem))
    solver.cbMipImprovingSolution.subscribe(lambda event: note(event.data_out.mip_solution))
    solver.run()
    proved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    if proved:
        note(solver.getSolution().col_value)
    return found[-1][0] if proved else None, [(seconds, problem.value(chosen)) for seconds, chosen in found]


def doubling(limit: float) -> Iterator[float]:
    return (0.001 * 2**step for step in range(int(math.log2(limit / 0.002)) + 1))


def measure(
    source: tuple[str | None, int, int | None], case: dict[str, float], limit: float
) -> dict[str, Any]:
    people, km, states = cities(*source)
    small = instance(people[:30], km[:30, :30], states[:30], case)
    problem = instance(people, km, states, case)
    by_subsup(small, method="greedy"), by_highs(small, GAP, limit)

    proved_at, history = by_highs(problem, 1e-6, float(limit))
    their_proof, more = by_highs(problem, GAP, float(limit))
    seconds, found = by_subsup(problem, gap=GAP, time_limit=limit)
    our_proof = seconds if found.gap is not None and found.gap <= GAP else None
    theirs = max((value for _, value in history + more), default=0.0)
    best = max(theirs, problem.value(found.selected), problem.value(by_subsup(problem)[1].selected))
    if (found.upper_bound or math.inf) < theirs * (1 - 1e-9) or (proved_at and best > theirs * (1 + 2e-6)):
        raise RuntimeError("one side's bound lies below the other's answer")

    runs = (by_subsup(problem, time_limit=allowed) for allowed in doubling(limit))
    ours = next((seconds for seconds, run in runs if problem.value(run.selected) >= NEAR * best), None)
    near = min((seconds for seconds, value in history + more if value >= NEAR * best), default=None)
    return {"best": best, "proved": bool(proved_at), "near": [ours, near], "proof": [our_proof, their_proof]}
