"""Counts, further budgets, several groupings, conflicts, existing items and a start."""

import itertools
import json
import pickle
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import subsup

INPUTS = Path(__file__).parent / "released" / "inputs"
VALUES = subsup.Modular(pd.Series([9.0, 8, 6, 3, 1], index=list("pqrst")))
SITES = pd.DataFrame(
    {
        "site": list("pqrst"),
        "x": [0, 300, 2000, 4000, 6000],
        "y": [0, 400, 0, 0, 0],
        "weight": [9, 8, 6, 3, 1],
        "hours": [4, 4, 1, 1, None],
        "side": list("nnsss"),
        "kind": list("blbll"),
        "open": [False] * 4 + [True],
    }
)


def test_all_limits_at_once_give_the_best_allowed_set(similarity, prices, rng):
    objective, hours = subsup.FacilityLocation.from_similarity(similarity), rng.uniform(1, 2, 10)
    halves, thirds = np.arange(10) % 2, np.arange(10) % 3
    problem = subsup.Problem(
        objective,
        subsup.Linear(prices),
        min_items=2,
        max_items=4,
        limits=[subsup.Limit(subsup.Linear(hours), 4.5), subsup.Limit(subsup.Coordination(1), 3)],
        groups=[subsup.Groups(halves, at_least=1), subsup.Groups(thirds, at_most=1)],
        conflicts=np.array([[0, 1], [2, 7]]),
        existing=[9],
    )
    allowed = [
        rows
        for size in (2, 3)
        for rows in map(list, itertools.combinations(range(9), size))
        if prices[rows].sum() <= 6 and hours[rows].sum() <= 4.5
        if len(set(halves[rows])) == 2 and len(set(thirds[rows])) == size
        if not ({0, 1} <= set(rows) or {2, 7} <= set(rows))
    ]
    best = pickle.loads(pickle.dumps(problem)).maximize(6)
    assert best.value == pytest.approx(max(similarity[[*rows, 9]].max(0).sum() for rows in allowed))
    assert best.optimal
    assert best.existing == [9]
    assert {use.name for use in best.limits} == {
        "limit",
        "limit 2",
        "groups",
        "groups 2",
        "conflicts",
        "items",
    }
    assert pickle.loads(pickle.dumps(best)) == best


def test_an_upper_limit_does_without_a_budget():
    best = subsup.maximize(VALUES, max_items=2, existing=["p"], conflicts=[("q", "r")])
    assert (sorted(best.ids), best.existing_ids, best.value, best.budget) == (["q", "s"], ["p"], 20, None)
    assert json.loads(best.to_json())["existing"] == ["p"]
    assert "items 2 (at most 2, binds)" in repr(best)
    with pytest.raises(TypeError, match="needs a budget"):
        subsup.maximize(VALUES, min_items=2)
    with pytest.raises(subsup.InfeasibleError, match="at most 1 item"):
        subsup.minimize_cost(VALUES, target=10, max_items=1)


def test_equal_names_do_not_replace_each_other():
    groups = [subsup.Groups(SITES[column].rename("same"), at_most=1) for column in ("side", "kind")]
    best = subsup.maximize(VALUES, groups=groups)
    assert (sorted(best.ids), {use.name for use in best.limits}) == (["q", "r"], {"same", "same 2"})


def test_a_start_is_found_by_its_ids():
    first = subsup.maximize(VALUES, budget=2)
    moved = subsup.Problem(subsup.Modular(pd.Series([1.0, 8], index=["z", "q"])))
    with pytest.warns(UserWarning, match="'p'"):
        assert moved.maximize(1, start=first).ids == ["q"]
    with pytest.raises(ValueError, match="cannot start"):
        moved.maximize(1, start=["z"], method="greedy")


def test_an_exception_in_a_limit_surfaces():
    def fragile(rows):
        return 1 / 0 if len(rows) > 1 else len(rows)

    with pytest.raises(ZeroDivisionError):
        subsup.maximize(VALUES, limits=subsup.Limit(fragile, at_most=3))


@pytest.mark.parametrize(
    "given",
    [
        {"conflicts": [0, 1]},
        {"conflicts": [(0, 1, 2)]},
        {"conflicts": [(0, 0)]},
        {"conflicts": [("p", "z")]},
        {"limits": {"price": 3}},
        {"groups": ["n", "s"]},
        {"max_items": 1.5},
        {"existing": "p"},
        {"start": [7]},
    ],
    ids=str,
)
def test_bad_conditions_are_named(given):
    with pytest.raises((TypeError, ValueError), match=next(iter(given))):
        subsup.maximize(VALUES, budget=2, **given)


def test_load_adds_to_the_file_and_replaces_its_groups():
    groups, more = subsup.Groups("xxxyy", at_most=2), subsup.Limit(subsup.Count(), 1, name="load")
    best = subsup.load(INPUTS / "limits.toml", groups=groups, limits=more, conflicts=[("c", "d")]).solve()
    assert {use.name for use in best.limits} == {
        "minutes",
        "load",
        "groups",
        "conflicts",
        "further conflicts",
        "items",
    }
    assert (len(best.selected), best.existing_ids) == (1, ["e"])


def test_jobs_take_conditions_by_column():
    def place(**given):
        return subsup.place(SITES, radius=1, unit="m", **given)

    assert sorted(place(max_items=2, spacing="501m").ids) == ["p", "r"]
    assert sorted(place(group=["side", "kind"], at_most={"side": 1, "kind": {"b": 1, "l": 1}}).ids) == [
        "q",
        "r",
    ]
    best = place(limits={"hours": 5}, existing="open", conflicts=[("p", "r")], start=["s"])
    assert (sorted(best.ids), best.existing_ids, best.details["covered_points"]) == (["q", "r"], ["t"], 3)
    with pytest.raises(ValueError, match="hours"):
        place(limits={"hours": 5})
    with pytest.raises(TypeError, match="budget or a target"):
        place(group="side", at_most={"n": 1})
    assert subsup.sample(np.eye(4), max_items=2, existing=[0]).value == pytest.approx(
        subsup.sample(np.eye(4), budget=3).value
    )


def test_what_cannot_honour_a_limit_refuses_it():
    with pytest.raises(TypeError, match="max_items"):
        subsup.Selector(max_items=2)
    with pytest.raises(ValueError, match="no existing members"):
        subsup.team(
            INPUTS / "answers.csv",
            INPUTS / "items.csv",
            budget=9,
            existing=["a"],
            prompt_tokens=1,
            reply_tokens=1,
        )
    distributed = pytest.importorskip("subsup.distributed")
    with pytest.raises(TypeError, match="existing"):
        distributed.maximize(np.eye(2), budget=1, existing=[0])


@pytest.mark.parametrize("name", ["include", "exclude", "existing"])
def test_numbers_that_are_also_ids_get_a_warning(name):
    sites = SITES.assign(site=[1, 2, 3, 4, 5])
    values = subsup.Modular(pd.Series([9.0, 8, 6, 3, 1], index=sites.site))
    for solve in (
        lambda items: subsup.place(sites, radius=1, budget=2, **{name: items}),
        lambda items: subsup.maximize(values, budget=2, **{name: items}),
    ):
        with pytest.warns(UserWarning, match=rf"{name}: numbers are taken as positions.*\['2'\]"):
            by_position = solve([2])
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert solve(["3"]) == solve(np.arange(5) == 2) == by_position
            solve([0, 2])


def test_an_earlier_result_names_the_existing_sites(tmp_path):
    first = subsup.place(SITES, radius=1, budget=2)
    (tmp_path / "first.json").write_text(first.to_json())
    second = subsup.place(SITES, radius=1, budget=2, existing=tmp_path / "first.json")
    assert sorted(second.existing_ids) == sorted(first.ids)
