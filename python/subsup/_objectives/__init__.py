"""What a set is worth."""

from .base import CustomObjective, Mixture, Objective, as_objective
from .similarity import FacilityLocation, GraphCut, LogDeterminant, SaturatedCoverage
from .targets import Coverage, FeatureBased, Influence, Modular, ProbabilisticCoverage

__all__ = [
    "Coverage",
    "CustomObjective",
    "FacilityLocation",
    "FeatureBased",
    "GraphCut",
    "Influence",
    "LogDeterminant",
    "Mixture",
    "Modular",
    "Objective",
    "ProbabilisticCoverage",
    "SaturatedCoverage",
    "as_objective",
]
