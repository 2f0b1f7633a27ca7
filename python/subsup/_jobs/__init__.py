"""Three jobs straight from users' own files, data frames and arrays."""

from .answer import JobSolution
from .verbs import place, sample, team

__all__ = ["JobSolution", "place", "sample", "team"]
