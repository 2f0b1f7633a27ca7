"""The statistics of a search."""

import pickle
from dataclasses import replace
from pathlib import Path

import pytest

import subsup

ROOT = Path(__file__).parent.parent


def test_the_history_closes_in_on_the_result(problem):
    best = problem.maximize(9)
    stats, last = best.stats, best.stats.history[-1]
    assert (last.best, last.bound, last.gap) == pytest.approx((best.value, best.upper_bound, best.gap))
    times = [entry.time for entry in stats.history] + [stats.time]
    assert times == sorted(times)
    assert last.nodes <= stats.nodes
    assert stats.phases[0].phase == "greedy"
    assert stats.phases[0].work > 0


def test_for_a_target_the_best_is_a_cost(problem):
    cheapest = problem.minimize_cost("80%")
    last = cheapest.stats.history[-1]
    assert (last.best, last.bound) == pytest.approx((cheapest.cost, cheapest.lower_bound))


def test_times_are_no_part_of_the_answer(problem):
    first, second = problem.maximize(9), problem.maximize(9)
    assert first == second == replace(first, stats=None)
    assert (repr(first), first.to_json()) == (repr(second), second.to_json())
    assert pickle.loads(pickle.dumps(first)).stats == first.stats


def test_a_job_has_them():
    assert subsup.sample([[1, 0, 0, 0], [0, 1, 0, 0]], budget=1).stats.history


@pytest.mark.parametrize("name", ["solution-budget", "team"])
def test_a_released_pickle_has_none(name):
    old = pickle.loads((ROOT / f"tests/released/0.1.0/pickles/{name}.pickle").read_bytes())
    assert old.stats is None
    assert replace(old) == old
