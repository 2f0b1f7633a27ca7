"""What a worker does: choose from a part, merge the choices of others, and score the final one."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .. import _arrays
from .._objectives.base import Objective
from .._objectives.similarity import FacilityLocation
from .._objectives.targets import Coverage, FeatureBased
from .._problem import Problem
from .._results import Solution
from .._settings import Method
from ._costs import Pricing
from ._rows import Rows, join


@dataclass(frozen=True)
class Shortlist:
    """The rows that one branch of the tree passes to its parent."""

    candidates: Rows
    sample: Rows
    """For facility location, a uniform sample of the branch's rows to stand for all targets."""
    evaluations: int


@dataclass(frozen=True)
class Job:
    """All that the tasks share."""

    objective: str
    params: dict[str, Any]
    pricing: Pricing
    budget: float
    method: Method
    seed: int
    targets: int

    @property
    def serves_rows(self) -> bool:
        """Whether the value of a set depends on the rows outside it."""
        return self.objective == "facility-location"

    def problem(self, candidates: Rows, targets: Rows) -> Problem:
        return Problem(self._objective(candidates.matrix, targets), self.pricing(candidates))

    def _objective(self, matrix: Any, targets: Rows) -> Objective:
        if self.serves_rows:
            return FacilityLocation(matrix, queries=targets.matrix, **self.params)
        params = dict(self.params)
        if sparse.issparse(matrix):
            # Few rows touch few of the columns, and the core keeps some numbers for each.
            used, columns = np.unique(matrix.indices, return_inverse=True)
            matrix = sparse.csr_array((matrix.data, columns, matrix.indptr), (matrix.shape[0], len(used)))
            if params.get("weights") is not None:
                weights = _arrays.vector("weights", params["weights"])
                if used.size and used[-1] >= len(weights):
                    raise ValueError(f"weights: there are {len(weights)}, and none for column {used[-1]}")
                params["weights"] = weights[used]
        return Coverage(matrix, **params) if self.objective == "coverage" else FeatureBased(matrix, **params)


def enter(part: Rows, job: Job) -> Shortlist:
    """A leaf of the tree, in which every row of the part is still a candidate."""
    return Shortlist(part, part if job.serves_rows else part.take([]), 0)


def merge(branches: list[Shortlist], job: Job) -> Shortlist:
    sample = join([branch.sample for branch in branches])
    # The rows with the lowest lots in each branch include those with the lowest lots of all.
    sample = sample.take(np.sort(np.argsort(sample.lots(job.seed, 1))[: job.targets]))
    candidates = join([branch.candidates for branch in branches])
    return Shortlist(candidates, sample, sum(branch.evaluations for branch in branches))


def narrow(shortlist: Shortlist, job: Job) -> Shortlist:
    """Keeps greedy's picks up to the first that breaks the budget, which may be worth all the others."""
    if not len(shortlist.candidates):
        return shortlist
    problem = job.problem(shortlist.candidates, shortlist.sample)
    found = problem.maximize(job.budget, method="greedy", overflow=True, seed=job.seed)
    kept = shortlist.candidates.take(sorted(found.selected))
    return Shortlist(kept, shortlist.sample, shortlist.evaluations + found.evaluations)


def conclude(shortlist: Shortlist, job: Job) -> tuple[Rows, Solution, int]:
    """The chosen rows in the order of the solution, and the evaluations of the whole tree."""
    problem = job.problem(shortlist.candidates, shortlist.sample)
    found = problem.maximize(job.budget, method=job.method, seed=job.seed)
    return (
        shortlist.candidates.take(found.selected),
        found._backed_by(found.to_json()),
        shortlist.evaluations + found.evaluations,
    )


def gains(block: Rows, chosen: Rows, job: Job) -> NDArray[np.float64]:
    """What each chosen row adds to the targets of one block."""
    if not len(block):
        return np.zeros(len(chosen))
    served = FacilityLocation(chosen.matrix, queries=block.matrix, scale="exact", **job.params)
    return np.array([step.gain for step in Problem(served).evaluate(range(len(chosen))).steps])


def moments(block: Rows) -> tuple[int, NDArray[np.float64], float]:
    """The number of vectors, their mean, and the sum of their squared distances from it."""
    mean = block.matrix.sum(axis=0, dtype=np.float64) / max(len(block), 1)
    return len(block), mean, float(((block.matrix - mean) ** 2).sum())
