"""Users' functions, signals, progress, threads and forks."""

import multiprocessing
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import subsup


@pytest.fixture
def endless(rng):
    """A problem that `exact` would not finish."""
    return subsup.Problem(
        subsup.Coverage(rng.random((600, 600)) < 0.05), subsup.Linear(rng.uniform(1, 2, 600))
    )


def test_functions_choose_what_the_built_ins_do(problem, similarity, prices):
    def value(chosen):
        return similarity[chosen].max(0).sum()

    def cost(chosen):
        return prices[chosen].sum() + len(chosen) * (len(chosen) - 1) / 4

    built_in = problem.maximize(9, method="greedy")
    for submodular, supermodular in (True, True), (True, False), (False, True):
        objective = subsup.CustomObjective(value, 10, submodular=submodular)
        found = subsup.maximize(
            objective, subsup.CustomCost(cost, supermodular=supermodular), 9, method="greedy"
        )
        assert found.selected == built_in.selected
        assert (found.guarantee is not None) == (submodular and supermodular)
        assert submodular or found.upper_bound is None


def test_a_bare_function_is_assumed_to_be_nothing():
    found = subsup.maximize(max, subsup.Linear([1] * 30), 1, method="greedy")
    assert (found.selected, found.guarantee, found.upper_bound) == ([29], None, None)
    assert subsup.maximize(subsup.Modular([1] * 30), len, 2, method="greedy").guarantee is None
    with pytest.raises(TypeError, match="how many items"):
        subsup.maximize(len, budget=1)


@pytest.mark.parametrize("error", [KeyError("mine"), KeyboardInterrupt(), SystemExit(3)])
@pytest.mark.parametrize("method", ["auto", "greedy", "exact"])
@pytest.mark.parametrize("role", ["objective", "cost"])
def test_an_exception_comes_back_unchanged(role, method, error):
    calls = []

    def failing(chosen):
        calls.append(chosen)
        if len(calls) == 20:
            raise error
        return len(chosen)

    parts = {"objective": subsup.Modular(range(1, 15)), "cost": subsup.Linear([1] * 14), role: failing}
    with pytest.raises(type(error)) as caught:
        subsup.maximize(**parts, budget=5, method=method)
    assert caught.value is error
    assert caught.traceback[-1].name == "failing"
    assert len(calls) == 20


def test_exceptions_come_back_from_every_question():
    broken = subsup.CustomObjective(lambda _: 1 / 0, 5, submodular=True)
    problem = subsup.Problem(broken)
    questions = [problem.frontier, problem.exact_frontier, problem.curvature, problem.check]
    for ask in [
        *questions,
        lambda: problem.evaluate([1]),
        lambda: problem.minimize_cost("50%"),
        lambda: broken([1]),
    ]:
        with pytest.raises(ZeroDivisionError):
            ask()


def test_a_function_must_return_a_finite_number():
    with pytest.raises(TypeError, match="returned None, not a number"):
        subsup.maximize(subsup.CustomObjective(lambda _: None, 3), budget=1)
    with pytest.raises(ValueError, match="not a finite number"):
        subsup.maximize(subsup.CustomObjective(lambda _: np.nan, 3), budget=1)


def test_functions_run_on_the_callers_thread_and_may_call_subsup():
    inner = subsup.Modular([1, 2, 3, 4])

    def solve(_):
        seen = set()
        outer = subsup.CustomObjective(lambda S: seen.add(threading.get_ident()) or inner(S), 4)
        return subsup.maximize(outer, budget=2).value, seen == {threading.get_ident()}

    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(solve, range(6))) == {(7, True)}


def test_other_threads_run_during_a_solve_and_ctrl_c_ends_it(endless):
    started = threading.Event()

    def interrupt():
        started.wait()
        # This takes many turns at the GIL, and ends only if the solve has let go of it.
        for _ in range(20):
            threading.Event().wait(0.001)
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        started.set() or endless.maximize(25, method="exact")
    assert endless.maximize(2, method="greedy").selected


def test_progress_can_end_a_solve(endless):
    heard = []
    found = endless.maximize(
        25, method="exact", progress=lambda now: heard.append(now) or now.stage == "improving"
    )
    assert (found.stop_reason, heard[-1].stage) == ("interrupted", "improving")
    assert 0 < found.cost <= 25


def test_an_exception_in_progress_ends_a_solve(endless):
    with pytest.raises(ZeroDivisionError):
        endless.maximize(25, method="exact", progress=lambda _: 1 / 0)


def test_progress_is_shown_only_on_request(endless, capsys):
    assert endless.maximize(25, time_limit=0.1).stop_reason == "time-limit"
    assert capsys.readouterr() == ("", "")
    endless.maximize(25, method="greedy", progress=True)
    assert "selecting" in capsys.readouterr().err


def best_value(problem):
    return problem.maximize(9).value


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_starts_threads_of_its_own(problem):
    expected = best_value(problem)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(best_value, [problem]).get(60) == expected
