"""Pick the subset worth most when costs compound, and say how far from the best it can be.

>>> import subsup
>>> reach = subsup.Coverage.from_sets([{"a", "b", "c"}, {"c", "d"}, {"d", "e", "f"}])
>>> cost = subsup.Linear([2, 1, 2]) + subsup.Coordination(1)
>>> best = subsup.maximize(reach, cost, budget=5)
>>> sorted(best.selected), best.value, best.optimal
([0, 2], 6.0, True)
"""

from . import theorems
from ._core import __version__
from ._costs import Coordination, Cost, Count, CustomCost, Linear, Pairwise, Power, Product
from ._errors import InfeasibleError
from ._groups import Groups
from ._jobs.answer import JobSolution
from ._jobs.verbs import place, sample, team
from ._limit import Limit
from ._objectives.base import CustomObjective, Mixture, Objective
from ._objectives.similarity import FacilityLocation, GraphCut, LogDeterminant, SaturatedCoverage
from ._objectives.targets import Coverage, FeatureBased, Influence, Modular, ProbabilisticCoverage
from ._problem import Problem, frontier, load, maximize, minimize_cost
from ._results import (
    Check,
    Counterexample,
    Curvature,
    Estimate,
    Evaluation,
    Frontier,
    FrontierPoint,
    Guarantee,
    Improvement,
    PhaseStats,
    Solution,
    Stats,
    Step,
    Usage,
    Verdict,
)
from ._selector import Selector
from ._settings import Options, Progress

__all__ = [
    "Check",
    "Coordination",
    "Cost",
    "Count",
    "Counterexample",
    "Coverage",
    "Curvature",
    "CustomCost",
    "CustomObjective",
    "Estimate",
    "Evaluation",
    "FacilityLocation",
    "FeatureBased",
    "Frontier",
    "FrontierPoint",
    "GraphCut",
    "Groups",
    "Guarantee",
    "Improvement",
    "InfeasibleError",
    "Influence",
    "JobSolution",
    "Limit",
    "Linear",
    "LogDeterminant",
    "Mixture",
    "Modular",
    "Objective",
    "Options",
    "Pairwise",
    "PhaseStats",
    "Power",
    "ProbabilisticCoverage",
    "Problem",
    "Product",
    "Progress",
    "SaturatedCoverage",
    "Selector",
    "Solution",
    "Stats",
    "Step",
    "Usage",
    "Verdict",
    "__version__",
    "frontier",
    "load",
    "maximize",
    "minimize_cost",
    "place",
    "sample",
    "team",
    "theorems",
]
