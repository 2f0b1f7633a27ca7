"""What the jobs share: their conditions, their solve and its result."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

from .. import _core, _scalars
from .._items import Finder, Items, Pairs
from .._problem import UNLIMITED, Problem, _goal
from .._recipe import Recipe
from .._results import Solution
from .._scalars import as_json
from .._settings import Options, Settings, settings
from .inputs import names

_NO_GOAL = "give a budget or a target, or an upper limit such as max_items"
# Equal answers stay equal, however their input was written.
_ABOUT_INPUT = ("read_as", "distance_unit")


class JobOptions(Options, total=False):
    """The keyword arguments of every job, beside those of `maximize`."""

    include: Items | None
    exclude: Items | None
    group: str | Iterable[str] | None
    at_least: int | Mapping[str, int | Mapping[str, int]] | None
    at_most: int | Mapping[str, int | Mapping[str, int]] | None
    min_items: int | None
    max_items: int | None
    limits: Mapping[str, float] | None
    conflicts: Pairs | str | os.PathLike[str] | None
    existing: Items | str | os.PathLike[str] | None
    start: Items | Solution | str | os.PathLike[str] | None
    reading: Mapping[str, str | int] | None


@dataclass(frozen=True, kw_only=True, repr=False)
class JobSolution(Solution):
    """The answer of `team`, `place` or `sample`."""

    details: dict[str, Any]
    """The job's own fields of the JSON result, such as the `lead` of a team, and its `inputs`."""
    geojson: dict[str, Any] | None
    """The chosen sites of `place`, if they have positions."""

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, JobSolution):
            return NotImplemented
        own, theirs = (({**it.details, "inputs": None}, it.geojson) for it in (self, other))
        return Solution.__eq__(self, other) is True and own == theirs

    @property
    def problem(self) -> Problem:
        """The problem that this answers, for its frontier or another budget. A pickle leaves it behind."""
        if "_problem" not in vars(self):
            raise ValueError("only a solution as a job returned it has its problem")
        return cast("Problem", vars(self)["_problem"])

    @cached_property
    def assignments(self) -> dict[str, list[Any]] | None:
        """Who serves whom, as columns that `pandas.DataFrame` takes, with None where nobody does.

        They are `point`, `site` and `distance` for `place`, and `row`, `representative` and `similarity` or
        `distance` for `sample`. Things without ids are numbered from 0. A team and a feature-based sample
        have none. Those of a sample take a pass over the data, so a pickle has them only once read.
        """
        found = self._outcome.assignments() if "_problem" in vars(self) else None
        if found is None:
            return None
        headers, targets, items, numbers = found
        ids = self.problem._ids
        is_numbered = targets is None or all(name == str(row) for row, name in enumerate(targets))
        columns: list[list[Any]] = [
            list(range(len(items))) if is_numbered else list(targets or ()),
            items if ids is None else [None if item is None else ids[item] for item in items],
            numbers,
        ]
        return dict(zip(headers, columns, strict=True))

    def __getstate__(self) -> dict[str, Any]:
        if "loads" in self.details:
            _ = self.assignments
        return {name: value for name, value in super().__getstate__().items() if name != "_problem"}

    def _summary(self) -> list[tuple[str, str]]:
        return [*super()._summary(), *((label.lower(), text) for label, text in vars(self).get("_lines", ()))]


class Request:
    """A goal and options, which are checked before any file is read."""

    def __init__(self, budget: float | None, target: float | str | None, options: JobOptions) -> None:
        self._goal = _goal(budget, target)
        if self._goal is None and all(
            options.get(name) is None for name in ("max_items", "limits", "at_most")
        ):
            raise TypeError(_NO_GOAL)
        self._conditions: Mapping[str, Any] = options
        self._groups = names(options.get("group")) or []
        limits = {} if options.get("limits") is None else options["limits"]
        if not isinstance(limits, Mapping):
            raise TypeError('limits: expected the most for each of some columns, such as {"price": 5e4}')
        self._limits = {str(column): _scalars.number("limits", most) for column, most in limits.items()}
        for column in (column for column, most in self._limits.items() if not 0 <= most < float("inf")):
            raise ValueError(f"limits: the most for {column!r} is not a finite number from 0 up")
        self.columns = [*self._groups, *self._limits]
        self.has_existing = options.get("existing") is not None
        own = JobOptions.__optional_keys__ - Options.__optional_keys__
        self._search = cast("Options", {name: value for name, value in options.items() if name not in own})
        self.seed = Settings(self._search).seed

    def solve(self, job: _core.Job, rows: str | os.PathLike[str] | None = None) -> JobSolution:
        limited = job.problem(self._as_json(_wrap(job.problem(None))._finder))
        if self._goal is None and not limited.has_upper_limit:
            raise TypeError(_NO_GOAL)
        with settings(self._search) as checked:
            solution, outcome, native, text = job.solve(limited, self._goal or UNLIMITED, checked, rows)
        problem, more = _wrap(native), json.loads(text)
        details = {name: value for name, value in more["details"].items() if name not in _ABOUT_INPUT}
        answer = JobSolution(**vars(problem._named(solution)), details=details, geojson=more["geojson"])
        answer._backed_by(outcome)
        vars(answer).update(_problem=problem, _lines=more["summary"])
        return answer

    def _as_json(self, find: Finder) -> str:
        """The conditions as the loaders take them. To them a text is a path, or a column of `existing`."""
        stated: dict[str, Any] = {
            "groups": [{"column": column} for column in self._groups],
            "quotas": [*self._quotas("at_least"), *self._quotas("at_most")],
            "limits": [{"name": column, "at_most": most} for column, most in self._limits.items()],
        }
        for name, given in self._conditions.items():
            if given is None:
                continue
            if name in ("min_items", "max_items"):
                stated[name] = _scalars.whole(name, given)
            elif name == "existing" and isinstance(given, str | os.PathLike):
                stated[name] = [os.fsdecode(given)]
            elif name in ("include", "exclude", "existing"):
                stated[name] = [find.condition(name, given).tolist()]
            elif name in ("conflicts", "start") and isinstance(given, str | os.PathLike):
                stated[name] = os.fsdecode(given)
            elif name == "conflicts":
                stated[name] = find.ends(name, given).reshape(-1, 2).tolist()
            elif name == "start":
                stated[name] = find.start(given).tolist()
        return as_json(**stated)

    def _quotas(self, side: str) -> Iterable[dict[str, Any]]:
        given = self._conditions.get(side)
        if given is not None and not isinstance(given, Mapping):
            if len(self._groups) > 1:
                raise ValueError(
                    f"{side}: with several groupings, say which, as in {{{self._groups[0]!r}: {given}}}"
                )
            yield {side: _scalars.whole(side, given)}
            return
        for name, limit in (given or {}).items():
            if not isinstance(limit, Mapping):
                yield {"name": str(name), side: _scalars.whole(side, limit)}
                continue
            if name not in self._groups:
                raise ValueError(f"{side}: {name!r} is not among the columns of `group`")
            for group, count in limit.items():
                yield {
                    "grouping": self._groups.index(name),
                    "name": str(group),
                    side: _scalars.whole(side, count),
                }


def _wrap(native: _core.Problem) -> Problem:
    problem = Problem.__new__(Problem)
    problem._recipe = Recipe(_itself, native)
    ids = native.ids or []
    problem._ids = None if all(name == str(row) for row, name in enumerate(ids)) else ids
    return problem


def _itself(native: _core.Problem) -> _core.Problem:
    return native
