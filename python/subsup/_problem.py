"""An objective, a cost and the conditions on a set; and what can be asked of them."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np

from . import _arrays, _core
from ._costs import Cost, as_cost
from ._groups import Groups
from ._objectives.base import Objective, as_objective
from ._recipe import Recipe
from ._results import Check, Curvature, Evaluation, Frontier, Solution
from ._settings import Options, settings

if TYPE_CHECKING:
    from typing_extensions import Unpack

SetFunction: TypeAlias = Callable[[list[int]], float]
Items: TypeAlias = Iterable[int | str]
Goal: TypeAlias = tuple[str, float]
Result = TypeVar("Result", Solution, Evaluation, Frontier)


class Problem:
    """An objective and a cost on the same items, and which sets are allowed.

    Args:
        objective: What a set is worth.
        cost: What it costs. By default each item costs 1.
        include: Items that every answer holds. They count towards its cost and its value.
        exclude: Items that no answer holds.
        groups: Limits on how many items come from each group.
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
        groups: Groups | None = None,
        ids: Iterable[Any] | None = None,
    ) -> None:
        cost = as_cost(cost)
        objective = as_objective(objective, cost.items)
        self._ids: Sequence[Any] | None = objective._ids if ids is None else list(ids)
        if self._ids is not None and len(self._ids) != objective.items:
            raise ValueError(f"ids: there are {len(self._ids)} for {objective.items} items")
        self._recipe = Recipe(_core.Problem.join, objective._recipe, cost._recipe)
        for index in (index for part in cost.parts for index in part._indexes):
            _arrays.check_order("cost", index, objective._index)
        self._restrict(include, exclude, groups)

    def _restrict(self, include: Items | None, exclude: Items | None, groups: Groups | None) -> None:
        if not isinstance(groups, Groups | None):
            raise TypeError("groups: expected Groups(labels, at_least=..., at_most=...)")
        forced = self._rows("include", () if include is None else include)
        forbidden = self._rows("exclude", () if exclude is None else exclude)
        limits = groups and groups._native
        self._recipe = Recipe(_core.Problem.restricted, self._recipe, forced, forbidden, limits)

    @property
    def items(self) -> int:
        """The number of items."""
        return self._recipe.native.items

    @property
    def ids(self) -> list[Any] | None:
        """The name of each item, if they have any."""
        return None if self._ids is None else list(self._ids)

    def maximize(self, budget: float, **options: Unpack[Options]) -> Solution:
        """The most valuable set that costs at most `budget`. See `subsup.maximize` for the options."""
        return self._solve(("budget", _arrays.number("budget", budget)), options)

    def minimize_cost(self, target: float | str, **options: Unpack[Options]) -> Solution:
        """The cheapest set worth at least `target`: a value, or a share of all items' such as "95%"."""
        return self._solve(_target(target), options)

    def solve(self, **options: Unpack[Options]) -> Solution:
        """The best set for the budget or the target of the problem's file."""
        goal = self._recipe.native.goal
        if goal is None:
            raise ValueError("the problem has no budget or target of its own; use maximize or minimize_cost")
        return self._solve(goal, options)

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
        return self._named(self._recipe.native.evaluate(self._rows("selected", selected)))

    def curvature(self, *, seed: int = 0) -> Curvature:
        """The curvatures that the paper's guarantees depend on; see `subsup.theorems`."""
        return self._recipe.native.curvature(_arrays.seed_of(seed))

    def check(self, *, seed: int = 0) -> Check:
        """Looks for counterexamples to monotonicity, submodularity and supermodularity."""
        return self._recipe.native.check(_arrays.seed_of(seed))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.items:,} items)"

    def _solve(self, goal: Goal, options: Options) -> Solution:
        with settings(options) as checked:
            solution, outcome = self._recipe.native.solve(goal, checked)
        return self._named(solution)._backed_by(outcome)

    def _named(self, result: Result) -> Result:
        if self._ids is None:
            return result
        names = [self._ids[item] for item in result.selected]
        return replace(result, ids=[name.item() if isinstance(name, np.number) else name for name in names])

    def _rows(self, name: str, items: Items) -> _arrays.Indices:
        numbered = isinstance(items, np.ndarray) and items.dtype.kind in "biu"
        if isinstance(items, Iterable) and not isinstance(items, str) and not numbered:
            items = list(items)
            if ids := [item for item in items if isinstance(item, str)]:
                rows = self._find(name, ids)
                items = [rows.get(item, item) for item in items]
        return _arrays.indices(name, items, self.items)

    def _find(self, name: str, ids: Iterable[str]) -> dict[Any, int]:
        """The row of each of `ids`."""
        rows = dict.fromkeys(ids, -1)
        for row, known in enumerate(() if self._ids is None else self._ids):
            if known in rows:
                if rows[known] >= 0:
                    raise ValueError(f"{name}: rows {rows[known]} and {row} both have the id {known!r}")
                rows[known] = row
        for unknown in (text for text, row in rows.items() if row < 0):
            raise ValueError(f"{name}: no item has the id {unknown!r}")
        return rows


def _target(target: float | str) -> Goal:
    if not isinstance(target, str):
        return "target", _arrays.number("target", target)
    share = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*%\s*", target)
    if share is None:
        raise ValueError(f'target: {target!r} is neither a number nor a share such as "95%"')
    return "share", float(share[1]) / 100


def _goal(budget: float | None, target: float | str | None) -> Goal | None:
    if budget is not None and target is not None:
        raise ValueError("give a budget or a target, not both")
    if budget is not None:
        return "budget", _arrays.number("budget", budget)
    return None if target is None else _target(target)


def load(
    path: str | os.PathLike[str],
    *,
    include: Items | None = None,
    exclude: Items | None = None,
    groups: Groups | None = None,
) -> Problem:
    """Reads a problem file, and the files that it names. `Problem.solve` answers it.

    `include` and `exclude` add to the file's own, and `groups` replaces its limits. A pickle of the
    problem holds its path, and reads the files again.
    """
    problem = Problem.__new__(Problem)
    problem._recipe = Recipe(_core.Problem.load, Path(path).absolute())
    problem._ids = problem._recipe.native.ids
    problem._restrict(include, exclude, groups)
    return problem


def maximize(
    objective: Objective | SetFunction,
    cost: Cost | SetFunction | None = None,
    budget: float | None = None,
    *,
    include: Items | None = None,
    exclude: Items | None = None,
    groups: Groups | None = None,
    **options: Unpack[Options],
) -> Solution:
    """The most valuable set that costs at most `budget`. With no cost, that is a number of items.

    `include`, `exclude` and `groups` are as for `Problem`.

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
    if budget is None:
        raise TypeError("maximize() needs a budget, as in maximize(objective, budget=100)")
    problem = Problem(objective, cost, include=include, exclude=exclude, groups=groups)
    return problem.maximize(budget, **options)


def minimize_cost(
    objective: Objective | SetFunction,
    cost: Cost | SetFunction | None = None,
    target: float | str | None = None,
    *,
    include: Items | None = None,
    exclude: Items | None = None,
    groups: Groups | None = None,
    **options: Unpack[Options],
) -> Solution:
    """The cheapest set worth at least `target`: a value, or a share of all items' such as "95%".

    The other arguments are those of `maximize`. A target out of reach raises `InfeasibleError`.
    """
    if target is None:
        raise TypeError('minimize_cost() needs a target, as in minimize_cost(objective, target="95%")')
    problem = Problem(objective, cost, include=include, exclude=exclude, groups=groups)
    return problem.minimize_cost(target, **options)


def frontier(
    objective: Objective | SetFunction,
    cost: Cost | SetFunction | None = None,
    *,
    budget: float | None = None,
    target: float | str | None = None,
    include: Items | None = None,
    exclude: Items | None = None,
    groups: Groups | None = None,
    **options: Unpack[Options],
) -> Frontier:
    """Value against cost for all budgets up to `budget` or `target`; see `Problem.frontier`."""
    problem = Problem(objective, cost, include=include, exclude=exclude, groups=groups)
    return problem.frontier(budget=budget, target=target, **options)
