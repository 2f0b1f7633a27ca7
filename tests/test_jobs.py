"""`team`, `place` and `sample`, from files, data frames and arrays."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import subsup

EXAMPLES = Path(__file__).parent.parent / "examples"
RESULTS, PRICES = EXAMPLES / "team/results.csv", EXAMPLES / "team/prices.csv"
SITES, HOMES = EXAMPLES / "place/sites.csv", EXAMPLES / "place/homes.csv"
TICKETS = EXAMPLES / "sample/tickets.csv"


def test_a_team_from_files_and_from_frames():
    team = subsup.team(RESULTS, PRICES, budget=10)
    results, prices = pd.read_csv(RESULTS), pd.read_csv(PRICES, index_col="agent")
    assert subsup.team([results[:100], results[100:]], prices, budget=10) == team
    right = results.pivot(index="question", columns="agent", values="correct")
    assert team.value == pytest.approx(right[team.ids].any(axis=1).mean())
    assert team.details["lead"] == team.ids[0]
    assert json.loads(team.to_json())["rescued"] == team.details["rescued"] > 0
    assert json.loads(team.to_json())["notes"] == team.notes
    assert "optimistic" in repr(team)
    assert "best single" in repr(team)
    assert team.problem.evaluate(team.ids).cost == pytest.approx(team.cost)


def test_a_protocol_with_a_cost_for_each_attempt(tmp_path):
    results = pd.read_csv(RESULTS).merge(pd.read_csv(PRICES))
    tokens = results.input_tokens * results.input_price + results.output_tokens * results.output_price
    attempts = results[["agent", "question", "answer", "correct"]].assign(cost=tokens / 1e6)
    team = subsup.team(attempts, protocol="agree", budget=10)
    assert team.ids == subsup.team(RESULTS, PRICES, protocol="agree", budget=10).ids
    table = attempts.pivot(index="question", columns="agent")
    first, second, third = team.ids
    agreed = table.answer[first] == table.answer[second]
    assert team.value == pytest.approx(table.correct[first].where(agreed, table.correct[third]).mean())
    bills = table.cost[first] + table.cost[second] + table.cost[third] * ~agreed
    assert team.cost == pytest.approx(1000 * bills.mean())
    assert team.details["expected_accuracy"] < team.value
    assert "how to run" in repr(team)
    assert pickle.loads(pickle.dumps(team)).details == team.details
    team.report(tmp_path / "team.html")
    assert "Accuracy against the bill" in (tmp_path / "team.html").read_text(encoding="utf-8")
    assert subsup.team(attempts, protocol="best", checker=True, budget=10).details["protocol"] == "cascade"


def test_a_wide_table_with_gaps_and_conditions():
    results = {"a": [True, False, False, None], "b": [0, 1, 0, 1], "c": [0.0, 0.0, 1.0, 1.0], "d": [1] * 4}
    prices = {"agent": list("abc"), "input_price": [1.125] * 3, "output_price": [2] * 3, "lab": list("xxy")}
    debate = {"prompt_tokens": 100, "reply_tokens": 50, "lead": "a"}
    with pytest.warns(UserWarning, match='want of a price: "d"'):
        team = subsup.team(results, prices, budget=99, group="lab", at_most={"x": 1}, **debate)
    assert (team.ids, team.details["incomplete_questions"]) == (["a", "c"], 1)
    del results["d"]
    with pytest.raises(subsup.InfeasibleError):
        subsup.team(results, prices, target="90%", exclude=["b"], **debate)


def test_sites_from_files_and_from_frames(tmp_path):
    best = subsup.place(SITES, HOMES, radius="1.5km", budget=600)
    assert subsup.place(pd.read_csv(SITES), pd.read_csv(HOMES), radius=1.5, unit="km", budget=600) == best
    assert [site["id"] for site in best.geojson["features"]] == best.ids
    assert best.problem.frontier().points[-1].step.value > best.value
    best.report(tmp_path / "map.html")
    assert "uncovered demand" in (tmp_path / "map.html").read_text(encoding="utf-8")
    assert pickle.loads(pickle.dumps(best)) == best


def test_points_in_an_array():
    best = subsup.place(np.array([[0, 0], [3, 4], [6, 8], [50, 50]]), radius=5, budget=1)
    assert (best.selected, best.ids, best.value) == ([1], None, 3)


def test_every_form_of_features_gives_the_same_rows(tmp_path):
    tickets = pd.read_csv(TICKETS)
    features, minutes = tickets.filter(regex=r"^e\d"), tickets["minutes"]
    expected = subsup.maximize(
        subsup.FacilityLocation(features.to_numpy()), subsup.Linear(minutes), budget=20
    )
    np.save(tmp_path / "x.npy", features.to_numpy())
    lists = pd.DataFrame({"minutes": minutes, "embedding": list(features.to_numpy()), "year": 2024})
    for data, options in [
        (TICKETS, {"cost": "minutes", "ignore": "topic"}),
        (tickets.set_index("id"), {"cost": minutes, "columns": "e*"}),
        (features.to_numpy(), {"cost": minutes}),
        (tmp_path / "x.npy", {"items": TICKETS, "cost": "minutes"}),
        (lists, {"cost": "minutes"}),
    ]:
        assert subsup.sample(data, budget=20, **options).selected == expected.selected


def test_the_chosen_rows_are_written(tmp_path):
    best = subsup.sample(TICKETS, columns="e*", budget=5, group="topic", at_most=1, rows=tmp_path / "few.csv")
    few = pd.read_csv(tmp_path / "few.csv")
    assert few.equals(pd.read_csv(TICKETS).iloc[best.selected].reset_index(drop=True))
    assert few["topic"].nunique() == 5
    with pytest.raises(ValueError, match="input"):
        subsup.sample(tmp_path / "few.csv", columns="e*", budget=1, rows=tmp_path / "few.csv")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"radius": "5km"}, TypeError, "budget or a target"),
        ({"radius": "5km", "budget": 1}, ValueError, 'sites, row 2, column "lat": 120'),
        ({"radius": "5 furlongs", "budget": 1}, ValueError, "radius: .*furlongs"),
        ({"radius": "5km", "budget": 1, "fade": "slowly"}, ValueError, "fade: .*linear"),
        ({"radius": "5km", "budget": 1, "sead": 1}, TypeError, "did you mean 'seed'"),
    ],
)
def test_bad_input_is_named(options, error, message):
    with pytest.raises(error, match=message):
        subsup.place({"lat": [0, 120], "lon": [0, 0]}, **options)


@pytest.mark.parametrize(
    ("job", "files", "options"),
    [
        (subsup.team, [RESULTS, PRICES], {"budget": 10}),
        (subsup.place, [SITES, HOMES], {"budget": 600, "radius": "1.5km"}),
        (subsup.sample, [TICKETS], {"budget": 20, "cost": "minutes", "ignore": "topic"}),
    ],
)
def test_parquet_and_arrow_give_what_csv_does(job, files, options, tmp_path):
    parquet = pytest.importorskip("pyarrow.parquet")
    copies = [tmp_path / f"{file.stem}.parquet" for file in files]
    for file, copy in zip(files, copies, strict=True):
        pd.read_csv(file).to_parquet(copy)
    assert (
        job(*copies, **options) == job(*files, **options) == job(*map(parquet.read_table, copies), **options)
    )


def test_peers_need_the_local_view():
    with pytest.raises(ValueError, match='view="local"'):
        subsup.team(RESULTS, PRICES, budget=10, peers=2)
