"""An objective, a cost and the conditions on a set; and what can be asked of them."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from . import _core, _frames, _scalars
from ._costs import Cost, as_cost
from ._groups import Groups
from ._items import Finder, Items, Pairs
from ._limit import Limit
from ._objectives.base import Objective, as_objective
from ._recipe import Recipe
from ._results import Check, Curvature, Evaluation, Frontier, Solution
from ._settings import Options, settings

if TYPE_CHECKING:
    from typing_extensions import Unpack

SetFunction: TypeAlias = Callable[[list[int]], float]
Goal: TypeAlias = tuple[str, float]
Result = TypeVar("Result", Solution, Evaluation, Frontier)
Part = TypeVar("Part", Groups, Limit)

UNLIMITED: Goal = ("unlimited", 0.0)
_CONDITIONS = (
    "include",
    "exclude",
    "groups",
    "min_items",
    "max_items",
    "limits",
    "conflicts",
    "existing",
    "start",
)


class Problem:
    """An objective and a cost on the same items, and which sets are allowed.

    Args:
        objective: What a set is worth.
        cost: What it costs. By default each item costs 1.
        include: Items that every answer holds. They count towards its cost and its value.
        exclude: Items that no answer holds.
        groups: Limits on how many items come from each group, by one grouping or by several.
        min_items, max_items: The least and the most items in an answer.
        limits: Further budgets, each a `Limit` on a cost of its own.
        conflicts: Pairs of items of which an answer holds at most one.
        existing: Items that are there already. They give their value, and cost and count nothing.
        start: A set or a solution to start the search from. If it is allowed, no answer is worse.
        ids: A name for each item; by default the pandas index of the objective's data.

    Items are given as row numbers, as a mask, or as ids that are text.
    """

    def __init__(
        self,
        objective: Objective | SetFunction,
        cost: Cost | SetFunction | None = None,
        *,
        include: Items | None = None,
        exclude: Items | None = None,
        groups: Groups | Iterable[Groups] | None = None,
        min_items: int | None = None,
        max_items: int | None = None,
        limits: Limit | Iterable[Limit] | None = None,
        conflicts: Pairs | None = None,
        existing: Items | None = None,
        start: Items | Solution | None = None,
        ids: Iterable[Any] | None = None,
    ) -> None:
        conditions = _conditions(locals())
        cost = as_cost(cost)
        objective = as_objective(objective, cost.items)
        self._ids: Sequence[Any] | None = objective._ids if ids is None else list(ids)
        if self._ids is not None and len(self._ids) != objective.items:
            raise ValueError(f"ids: there are {len(self._ids)} for {objective.items} items")
        self._recipe = Recipe(_core.Problem.join, objective._recipe, cost._recipe)
        conditions["limits"] = _several("limits", limits, Limit)
        for name, own in [("cost", cost), *(("limits", limit.cost) for limit in conditions["limits"])]:
            for index in (index for part in own.parts for index in part._indexes):
                _frames.check_order(name, index, objective._index)
        self._restrict(conditions)

    def _restrict(self, given: dict[str, Any]) -> None:
        find = self._finder
        forced, forbidden = (find.condition(name, given[name]) for name in ("include", "exclude"))
        recipe = Recipe(_core.Problem.restricted, self._recipe, forced, forbidden, None)
        self._recipe = _limited(recipe, find, given)

    @property
    def _finder(self) -> Finder:
        return Finder(self.items, self._ids)

    @property
    def items(self) -> int:
        """The number of items."""
        return self._recipe.native.items

    @property
    def ids(self) -> list[Any] | None:
        """The name of each item, if they have any."""
        return None if self._ids is None else list(self._ids)

    def maximize(
        self,
        budget: float | None = None,
        *,
        start: Items | Solution | None = None,
        **options: Unpack[Options],
    ) -> Solution:
        """The most valuable set that costs at most `budget`. See `subsup.maximize` for the options."""
        if budget is None and not self._recipe.native.has_upper_limit:
            raise TypeError(
                "maximize() needs a budget, as in budget=100, or an upper limit such as max_items"
            )
        return self._solve(_goal(budget, None) or UNLIMITED, start, options)

    def minimize_cost(
        self, target: float | str, *, start: Items | Solution | None = None, **options: Unpack[Options]
    ) -> Solution:
        """The cheapest set worth at least `target`: a value, or a share of all items' such as "95%"."""
        return self._solve(_target(target), start, options)

    def solve(self, *, start: Items | Solution | None = None, **options: Unpack[Options]) -> Solution:
        """The best set for the budget or the target of the problem's file, or else within its limits."""
        native = self._recipe.native
        if native.goal is None and not native.has_upper_limit:
            raise ValueError("the problem has no budget or target of its own; use maximize or minimize_cost")
        return self._solve(native.goal or UNLIMITED, start, options)

    def frontier(
        self, *, budget: float | None = None, target: float | str | None = None, **options: Unpack[Options]
    ) -> Frontier:
        """Value against cost for all budgets, from one run of greedy or a baseline.

        It runs until the cost reaches `budget` or the value `target`, or until nothing is left to add.
        """
        with settings(options) as checked:
            return self._named(self._recipe.native.frontier(_goal(budget, target), checked))

    def exact_frontier(self) -> list[Evaluation]:
        """The best sets for all budgets, from the cheapest up, by trying every set of up to 22 items."""
        return [self._named(best) for best in self._recipe.native.exact_frontier()]

    def evaluate(self, selected: Items) -> Evaluation:
        """Scores exactly the given items, whether or not the conditions allow them."""
        return self._named(self._recipe.native.evaluate(self._finder.rows("selected", selected)))

    def curvature(self, *, seed: int = 0) -> Curvature:
        """The curvatures that the paper's guarantees depend on; see `subsup.theorems`."""
        return self._recipe.native.curvature(_scalars.seed_of(seed))

    def check(self, *, seed: int = 0) -> Check:
        """Looks for counterexamples to monotonicity, submodularity and supermodularity."""
        return self._recipe.native.check(_scalars.seed_of(seed))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.items:,} items)"

    def _solve(self, goal: Goal, start: Items | Solution | None, options: Options) -> Solution:
        recipe = self._recipe if start is None else _limited(self._recipe, self._finder, {"start": start})
        with settings(options) as checked:
            solution, outcome = recipe.native.solve(goal, checked)
        return self._named(solution)._backed_by(outcome)

    def _named(self, result: Result) -> Result:
        if (ids := self._ids) is None:
            return result

        def names(items: list[int]) -> list[Any]:
            return [ids[item].item() if isinstance(ids[item], np.number) else ids[item] for item in items]

        if isinstance(result, Frontier) or not result.existing:
            return replace(result, ids=names(result.selected))
        return replace(result, ids=names(result.selected), existing_ids=names(result.existing))


def _conditions(arguments: dict[str, Any]) -> dict[str, Any]:
    """Those of a function's arguments that say which sets are allowed."""
    return {name: arguments[name] for name in _CONDITIONS}


def _several(name: str, given: Any, kind: type[Part]) -> list[Part]:
    listed = [] if given is None else list(given) if isinstance(given, Iterable) else [given]
    if isinstance(given, str | dict) or not all(isinstance(part, kind) for part in listed):
        form = "Groups(labels, at_least=..., at_most=...)" if kind is Groups else "Limit(cost, at_most=...)"
        raise TypeError(f"{name}: expected {form}, or a list of them")
    return listed


def _limited(recipe: Recipe[_core.Problem], find: Finder, given: dict[str, Any]) -> Recipe[_core.Problem]:
    """The problem under the `given` conditions, other than forced and forbidden items."""
    limits = _several("limits", given.get("limits"), Limit)
    checks: dict[str, Callable[[str, Any], object]] = {
        "min_items": _scalars.whole,
        "max_items": _scalars.whole,
        "groups": lambda name, groups: [(own.name, own._native) for own in _several(name, groups, Groups)],
        "conflicts": find.ends,
        "start": lambda _, start: find.start(start),
    }
    native = {
        name: None if given.get(name) is None else check(name, given[name]) for name, check in checks.items()
    }
    native["existing"] = find.condition("existing", given.get("existing"))
    native["limits"] = [(limit.name, limit.at_most) for limit in limits]
    return Recipe(_core.Problem.limited, recipe, native, [limit.cost._recipe for limit in limits])


def _target(target: float | str) -> Goal:
    if not isinstance(target, str):
        return "target", _scalars.number("target", target)
    share = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*%\s*", target)
    if share is None:
        raise ValueError(f'target: {target!r} is neither a number nor a share such as "95%"')
    return "share", float(share[1]) / 100


def _goal(budget: float | None, target: float | str | None) -> Goal | None:
    if budget is not None and target is not None:
        raise ValueError("give a budget or a target, not both")
    if budget is not None:
        return "budget", _scalars.number("budget", budget)
    return None if target is None else _target(target)


def load(
    path: str | os.PathLike[str],
    *,
    include: Items | None = None,
    exclude: Items | None = None,
    groups: Groups | Iterable[Groups] | None = None,
    min_items: int | None = None,
    max_items: int | None = None,
    limits: Limit | Iterable[Limit] | None = None,
    conflicts: Pairs | None = None,
    existing: Items | None = None,
    start: Items | Solution | None = None,
) -> Problem:
    """Reads a problem file, and the files that it names. `Problem.solve` answers it.

    The conditions are those of `Problem`, and add to the file's own. But `groups` replaces the file's
    groupings, and a count, a start or a named limit replaces its namesake. A pickle of the problem holds
    its path, and reads the files again.
    """
    conditions, problem = _conditions(locals()), Problem.__new__(Problem)
    problem._recipe = Recipe(_core.Problem.load, Path(path).absolute(), existing is not None)
    problem._ids = problem._recipe.native.ids
    problem._restrict(conditions)
    return problem


def maximize(
    objective: Objective | SetFunction,
    cost: Cost | SetFunction | None = None,
    budget: float | None = None,
    *,
    include: Items | None = None,
    exclude: Items | None = None,
    groups: Groups | Iterable[Groups] | None = None,
    min_items: int | None = None,
    max_items: int | None = None,
    limits: Limit | Iterable[Limit] | None = None,
    conflicts: Pairs | None = None,
    existing: Items | None = None,
    start: Items | Solution | None = None,
    **options: Unpack[Options],
) -> Solution:
    """The most valuable set that costs at most `budget`. With no cost, that is a number of items.

    The conditions, from `include` to `start`, are as for `Problem`. With `max_items`, `limits` or a most for
    each group, the budget may be left out.

    Keyword Args:
        method: "auto" (the default: our best, never over budget), "greedy" (the paper's rule alone),
            "exact", "stochastic", "bisection" (for a target), or one of the baselines "ratio-fg",
            "greedy-f", "greedy-g" and "random".
        time_limit: Lets "auto" and "exact" search for this many seconds. Without it, the same input
            and seed give the same selection on any number of threads.
        gap: Lets them search until the proven gap is at most this share, such as 0.01.
        seed: Seeds every random choice; 0 by default.
        overflow: Lets greedy or a baseline go on to the first set that reaches the budget (True), or
            that multiple of it.
        primal: The method inside "bisection"; "greedy" by default.
        sample: How many items "stochastic" looks at in a step.
        threads: By default, one for each core.
        progress: True shows a line on stderr. A function is called with a `Progress` up to 20 times a
            second, and may return True to end the solve with its best answer so far.

    Raises:
        InfeasibleError: If no set meets the conditions.
        ValueError: For bad input, naming the place.
    """
    problem = Problem(objective, cost, **_conditions(locals()))
    return problem.maximize(budget, **options)


def minimize_cost(
    objective: Objective | SetFunction,
    cost: Cost | SetFunction | None = None,
    target: float | str | None = None,
    *,
    include: Items | None = None,
    exclude: Items | None = None,
    groups: Groups | Iterable[Groups] | None = None,
    min_items: int | None = None,
    max_items: int | None = None,
    limits: Limit | Iterable[Limit] | None = None,
    conflicts: Pairs | None = None,
    existing: Items | None = None,
    start: Items | Solution | None = None,
    **options: Unpack[Options],
) -> Solution:
    """The cheapest set worth at least `target`: a value, or a share of all items' such as "95%".

    The other arguments are those of `maximize`. A target out of reach raises `InfeasibleError`.
    """
    if target is None:
        raise TypeError('minimize_cost() needs a target, as in minimize_cost(objective, target="95%")')
    problem = Problem(objective, cost, **_conditions(locals()))
    return problem.minimize_cost(target, **options)


def frontier(
    objective: Objective | SetFunction,
    cost: Cost | SetFunction | None = None,
    *,
    budget: float | None = None,
    target: float | str | None = None,
    include: Items | None = None,
    exclude: Items | None = None,
    groups: Groups | Iterable[Groups] | None = None,
    min_items: int | None = None,
    max_items: int | None = None,
    limits: Limit | Iterable[Limit] | None = None,
    conflicts: Pairs | None = None,
    existing: Items | None = None,
    start: Items | Solution | None = None,
    **options: Unpack[Options],
) -> Frontier:
    """Value against cost for all budgets up to `budget` or `target`; see `Problem.frontier`."""
    if start is not None:
        raise ValueError("start: it is for a search, and a frontier makes none")
    problem = Problem(objective, cost, **_conditions(locals()))
    return problem.frontier(budget=budget, target=target, **options)
