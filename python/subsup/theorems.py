"""The bounds of Srivastava and Teng, "Submodular Maximization under Supermodular Constraint: Greedy
Guarantees", as functions.

`curvature` is the cost's γ, `objective_curvature` the objective's c, and `spent` the cost as a multiple
β of the budget. `Problem.curvature` gives upper bounds on the curvatures.
"""

from ._core import (
    at_overflow,
    before_overflow,
    beyond_overflow,
    curvature_from_interaction,
    dual,
    either_side_of_overflow,
    overflow_factor,
    with_strict_curvature,
    within_budget,
)

__all__ = [
    "at_overflow",
    "before_overflow",
    "beyond_overflow",
    "curvature_from_interaction",
    "dual",
    "either_side_of_overflow",
    "overflow_factor",
    "with_strict_curvature",
    "within_budget",
]
