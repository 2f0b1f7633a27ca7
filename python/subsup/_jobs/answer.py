"""What the jobs share: their conditions, their solve and its result."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, cast

from .. import _core
from .._arrays import as_json
from .._problem import Goal, Items, Problem, _goal
from .._recipe import Recipe
from .._results import Solution
from .._settings import Options, Settings, settings


class JobOptions(Options, total=False):
    """The keyword arguments of every job, beside those of `maximize`."""

    include: Items | None
    exclude: Items | None
    group: str | None
    at_least: int | Mapping[str, int] | None
    at_most: int | Mapping[str, int] | None
    reading: Mapping[str, str | int] | None


@dataclass(frozen=True, kw_only=True, repr=False)
class JobSolution(Solution):
    """The answer of `team`, `place` or `sample`."""

    details: dict[str, Any]
    """The job's own fields of the JSON result, such as the `lead` of a team."""
    geojson: dict[str, Any] | None
    """The chosen sites of `place`, if they have positions."""

    @property
    def problem(self) -> Problem:
        """The problem that this answers, for its frontier or another budget. A pickle leaves it behind."""
        if "_problem" not in vars(self):
            raise ValueError("only a solution as a job returned it has its problem")
        return cast("Problem", vars(self)["_problem"])

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in super().__getstate__().items() if name != "_problem"}

    def _summary(self) -> list[tuple[str, str]]:
        return [*super()._summary(), *((label.lower(), text) for label, text in vars(self).get("_lines", ()))]


class Request:
    """A goal and options, which are checked before any file is read."""

    def __init__(self, budget: float | None, target: float | str | None, options: JobOptions) -> None:
        goal = _goal(budget, target)
        if goal is None:
            raise TypeError("give a budget or a target")
        self._goal: Goal = goal
        self._conditions = options
        own = JobOptions.__optional_keys__ - Options.__optional_keys__
        self._search = cast("Options", {name: value for name, value in options.items() if name not in own})
        self.seed = Settings(self._search).seed

    def solve(self, job: _core.Job, rows: str | os.PathLike[str] | None = None) -> JobSolution:
        open_problem = _wrap(job.problem(self._limits()))
        open_problem._restrict(self._conditions.get("include"), self._conditions.get("exclude"), None)
        with settings(self._search) as checked:
            solution, outcome, native, text = job.solve(
                open_problem._recipe.native, self._goal, checked, rows
            )
        problem, more = _wrap(native), json.loads(text)
        answer = JobSolution(
            **vars(problem._named(solution)), details=more["details"], geojson=more["geojson"]
        )
        answer._backed_by(outcome)
        vars(answer).update(_problem=problem, _lines=more["summary"])
        return answer

    def _limits(self) -> str | None:
        each: dict[str, Any] = {"column": self._conditions.get("group")}
        single: dict[str, dict[str, int]] = {}
        given = {"at_least": self._conditions.get("at_least"), "at_most": self._conditions.get("at_most")}
        for side, limit in given.items():
            if isinstance(limit, Mapping):
                for group, count in limit.items():
                    single.setdefault(str(group), {})[side] = count
            else:
                each[side] = limit
        limits = as_json(**each, limits=single or None)
        return None if limits == "{}" else limits


def _wrap(native: _core.Problem) -> Problem:
    problem = Problem.__new__(Problem)
    problem._recipe = Recipe(_itself, native)
    ids = native.ids or []
    problem._ids = None if all(name == str(row) for row, name in enumerate(ids)) else ids
    return problem


def _itself(native: _core.Problem) -> _core.Problem:
    return native
