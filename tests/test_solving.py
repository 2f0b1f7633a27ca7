"""Budgets, targets, conditions and options reach the core, and its results come back whole."""

import itertools
import math
import pickle
from typing import get_args

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import subsup
from subsup._settings import Method

SUBSETS = [list(chosen) for size in range(1, 11) for chosen in itertools.combinations(range(10), size)]


@pytest.fixture
def scores(similarity, prices):
    """The value and the cost of every set."""
    return [(similarity[S].max(0).sum(), prices[S].sum() + math.comb(len(S), 2) / 2) for S in SUBSETS]


@pytest.mark.parametrize("method", [method for method in get_args(Method) if method != "bisection"])
def test_every_method_keeps_the_budget_and_tells_the_truth(problem, scores, method):
    best = max(value for value, cost in scores if cost <= 9)
    found = problem.maximize(9, method=method)
    assert (found.value, found.cost) == pytest.approx(scores[SUBSETS.index(sorted(found.selected))])
    assert (found.method, found.budget, found.within_budget) == (method, 9, True)
    assert found.cost <= 9
    assert found.upper_bound is None or found.upper_bound >= best - 1e-9
    assert found.guarantee is None or found.value >= found.guarantee.ratio * best
    assert [step.item for step in found.steps] == found.selected
    if method in ("auto", "exact"):
        assert found.optimal
        assert found.value == pytest.approx(best)


def test_a_target(problem, scores):
    target = 0.9 * scores[-1][0]
    least = min(cost for value, cost in scores if value >= target)
    for found in problem.minimize_cost(target), problem.minimize_cost("90%"):
        assert (found.cost, found.lower_bound, found.target) == pytest.approx((least, least, target))
    assert problem.minimize_cost(target, method="bisection").guarantee.rule == "dual"


def test_a_target_out_of_reach():
    with pytest.raises(subsup.InfeasibleError, match="the most that can be reached is 3") as caught:
        subsup.minimize_cost(subsup.Modular([1, 2]), target=4)
    assert pickle.loads(pickle.dumps(caught.value)).reachable == 3


def test_overflow():
    values = subsup.Modular(np.arange(1, 10))
    runs = [subsup.maximize(values, budget=2.5, method="greedy", overflow=how) for how in (False, True, 2)]
    assert [(run.cost, run.within_budget) for run in runs] == [(2, True), (3, False), (5, False)]


def test_seeds_and_threads(problem):
    draws = [problem.maximize(9, method="random", seed=seed).selected for seed in (1, 1, 2)]
    assert draws[0] == draws[1] != draws[2]
    assert problem.maximize(9, threads=1) == problem.maximize(9, threads=3)


def test_forced_and_forbidden_items():
    values = subsup.Modular(pd.Series([1, 2, 3, 4], index=list("abcd")))
    for include, exclude in ([0], {3}), (["a"], ["d"]), (np.arange(4) == 0, pd.Series([0, 0, 0, 1]) == 1):
        found = subsup.maximize(values, budget=2, include=include, exclude=exclude)
        assert (found.selected, found.ids) == ([0, 2], ["a", "c"])
    with pytest.raises(subsup.InfeasibleError, match="forced items cost 2"):
        subsup.maximize(values, budget=1, include=[0, 1])


def test_groups():
    def chosen(labels, **limits):
        found = subsup.maximize(
            subsup.Modular([5, 4, 3, 2, 1]), budget=3, groups=subsup.Groups(labels, **limits)
        )
        return sorted(found.selected)

    assert chosen(["a", "a", "b", "b", "c"], at_most=1) == [0, 2, 4]
    assert chosen(np.array([7, 7, 8, 8, 9]), at_most={7: 1}) == [0, 2, 3]
    assert chosen(pd.Series([1, 1, 1, "1", "1"]), at_least={"1": 2}) == [0, 3, 4]
    with pytest.raises(subsup.InfeasibleError, match='"c"'):
        chosen("aabbc", at_least={"c": 2})
    with pytest.raises(ValueError, match="no item is in the group 'd'"):
        chosen("aabbc", at_most={"d": 2})
    for missing in None, np.nan, pd.NA:
        with pytest.raises(ValueError, match="row 1: the label is missing"):
            chosen(["a", missing, "b", "b", "c"])


def test_frontiers(problem, scores):
    frontier = problem.frontier(budget=12)
    for point in frontier.points:
        best = max(value for value, cost in scores if cost <= point.step.cost + 1e-9)
        assert point.guarantee.ratio * best <= point.step.value <= best + 1e-9 <= point.upper_bound + 2e-9
    assert frontier.points[-2].step.cost < 12 <= frontier.points[-1].step.cost
    assert frontier.to_frame()["item"].tolist() == frontier.selected
    assert problem.exact_frontier()[-1].value == pytest.approx(scores[-1][0])
    assert subsup.frontier(subsup.Modular([1, 3, 2]), target=5).selected == [1, 2]


def test_curvature_and_theorems():
    curvature = subsup.Problem(subsup.Modular([1] * 40), subsup.Power([1] * 40, 2)).curvature()
    assert (curvature.cost.value, curvature.cost.basis) == (pytest.approx(2 / 3), "upper-bound")
    assert subsup.theorems.at_overflow(2 / 3, objective_curvature=1) == pytest.approx(1 - math.exp(-1 / 3))
    with pytest.raises(ValueError, match="curvature"):
        subsup.theorems.overflow_factor(2)


def test_check(problem):
    assert problem.check().passed
    check = subsup.Problem(subsup.CustomObjective(lambda S: len(S) ** 2, 4)).check()
    assert [verdict.property for verdict in check.verdicts if verdict.counterexample] == [
        "the objective is submodular"
    ]
    assert "Counterexample(item=0" in repr(check)


def test_results_pickle(problem):
    problem = pickle.loads(pickle.dumps(problem))
    for result in problem.maximize(9), problem.frontier(), problem.evaluate([1]), problem.curvature():
        assert pickle.loads(pickle.dumps(result)) == result


def test_a_problem_pickles_with_its_conditions():
    groups = subsup.Groups("aabb", at_most=1)
    problem = subsup.Problem(
        subsup.Modular([1, 2, 3, 4]), include=[0], exclude=["z"], groups=groups, ids="wxyz"
    )
    assert pickle.loads(pickle.dumps(problem)).maximize(4).ids == ["w", "y"]
    assert not problem.evaluate(["x"]).admissible


def test_a_solution_as_text_frame_and_chart():
    values = subsup.Coverage.from_sets({"north": [1, 2, 3], "south": [3, 4]})
    found = subsup.maximize(values, subsup.Linear([1, 2]), 3)
    assert repr(found).splitlines()[1:] == [
        "  selected  ['north', 'south']",
        "  value     4",
        "  cost      3 of a budget of 3",
        "  proof     optimal",
    ]
    assert found.to_frame().to_dict("list") == {
        "id": ["north", "south"],
        "item": [0, 1],
        "gain": [3, 1],
        "marginal_cost": [1, 2],
        "value": [3, 4],
        "cost": [1, 3],
    }
    axes = found.plot(Figure().subplots())
    assert axes.lines[0].get_xydata().tolist() == [[0, 0], [1, 3], [3, 4]]
    assert [text.get_text() for text in axes.get_legend().texts] == ["auto", "budget", "upper bound"]
    assert len(subsup.frontier(values).plot(Figure().subplots()).lines) == 2


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"budget": None}, TypeError, "needs a budget"),
        ({"budget": "3"}, TypeError, "budget: '3' is not a number"),
        ({"budget": -1}, ValueError, "budget: -1 is negative"),
        ({"budget": math.nan}, ValueError, "budget"),
        ({"cost": [1, 2]}, TypeError, r"Linear\(prices\)"),
        ({"cost": subsup.Linear([1])}, ValueError, "1 entries for 2 items"),
        ({"method": "best"}, ValueError, "none of auto, greedy"),
        ({"timelimit": 1}, TypeError, "did you mean 'time_limit'"),
        ({"time_limit": -1}, ValueError, "time_limit"),
        ({"gap": 2}, ValueError, "gap"),
        ({"seed": -1}, ValueError, "seed"),
        ({"threads": 0}, ValueError, "threads"),
        ({"overflow": True}, ValueError, "never goes over budget"),
        ({"include": [-1]}, ValueError, "include: there is no item -1"),
        ({"include": [0.5]}, ValueError, "row numbers"),
        ({"include": [True]}, ValueError, "mask has 1 entries"),
        ({"include": 0}, TypeError, "list of row numbers"),
        ({"exclude": ["x"]}, ValueError, "no item has the id 'x'"),
        ({"include": [1], "exclude": [1]}, ValueError, "both included and excluded"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        subsup.maximize(subsup.Modular([1, 2]), **{"budget": 1, **arguments})


def test_a_result_shows_as_a_table_in_a_notebook():
    problem = subsup.Problem(subsup.Modular([2 / 3] * 30), ids=[f"<{row}>" for row in range(30)])
    for result in (problem.maximize(25), problem.frontier(budget=25), problem.evaluate(range(25))):
        page = result._repr_html_()
        assert page.count("<tr>") == 21
        assert all(part in page for part in ("<td>&lt;0&gt;</td>", "<td>0.667</td>", "and 5 more"))
