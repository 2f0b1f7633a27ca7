"""On a real cluster of two worker processes, on loopback."""

import json
import os
import signal
from decimal import Decimal

import dask.array as da
import numpy as np
import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster
from scipy import sparse

import subsup
from subsup.distributed import ColumnCost, maximize

N = 3000
rng = np.random.default_rng(2)
CLUSTERED = rng.normal(size=(30, 16))[rng.integers(30, size=N)] + 0.5 * rng.normal(size=(N, 16))
UNCLUSTERED = rng.normal(size=(N, 16)).astype("f4")
FEATURES = rng.random((N, 20)) ** 8
LINKS = sparse.csr_array(rng.random((N, 2000)) < 0.02 * rng.random((N, 1)))
WEIGHTS, MINUTES = rng.random(2000), rng.uniform(1, 3, N)
COST = subsup.Linear(MINUTES) + subsup.Coordination(0.02)


@pytest.fixture(scope="module")
def client():
    addresses = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None, **addresses) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def chunked(data, rows=700):
    return da.from_array(data, chunks=(rows, -1), asarray=False)


def assert_true(found, problem):
    """The reported numbers are those of the whole problem, and nothing is claimed beyond them."""
    true = problem.evaluate(found.selected)
    assert (found.value, found.cost) == pytest.approx((true.value, true.cost))
    assert found.to_frame()[["item", "value", "cost"]].to_numpy() == pytest.approx(
        true.to_frame()[["item", "value", "cost"]].to_numpy(), rel=1e-5
    )
    assert found.cost <= found.budget * (1 + 1e-12)
    written = json.loads(found.to_json())
    assert (written["value"], written["items"]) == (pytest.approx(found.value), problem.items)
    assert written["selected"] == list(map(str, found.ids or found.selected))
    for claim in "upper_bound", "gap", "guarantee", "optimal":
        assert not getattr(found, claim)
        assert not written[claim]


@pytest.mark.parametrize(
    ("data", "name", "build", "params"),
    [
        (CLUSTERED, "facility-location", subsup.FacilityLocation, {"similarity": "gaussian"}),
        (UNCLUSTERED, "facility-location", subsup.FacilityLocation, {}),
        (FEATURES, "feature-based", subsup.FeatureBased, {"concave": "log1p"}),
        (LINKS, "coverage", subsup.Coverage, {"weights": WEIGHTS}),
    ],
    ids=["clustered", "unclustered", "features", "coverage"],
)
def test_it_comes_close_to_one_machine(client, data, name, build, params):
    settings = {"objective_params": params, "partitions": 6, "targets": 2500, "client": client}
    found = maximize(chunked(data), name, COST, 50, **settings)
    whole = subsup.Problem(build(data, **params), COST)
    assert_true(found, whole)
    assert found.value >= 0.98 * whole.maximize(50).value


def test_every_kind_of_cost_holds(client):
    clashes = sparse.triu(sparse.random(N, N, 0.02, random_state=0), 1)
    listed = [(b, a, 2.0) for a, b in rng.integers(N, size=(9000, 2)) if a != b]
    common = subsup.Pairwise(clashes) + subsup.Pairwise.from_pairs(listed * 2, N) + subsup.Count()
    common += subsup.Product(MINUTES / 50, MINUTES[::-1]) + subsup.Power(MINUTES, 1.1, scale=0.1)
    common += subsup.CustomCost(lambda chosen: sum(row % 3 for row in chosen), supermodular=True)
    cost = common + ColumnCost(subsup.Power, da.from_array(MINUTES, 999), exponent=1.2)
    found = maximize(
        chunked(FEATURES), "feature-based", cost, 200, client=client, partitions=5, method="greedy"
    )
    whole = subsup.Problem(subsup.FeatureBased(FEATURES), common + subsup.Power(MINUTES, 1.2))
    assert_true(found, whole)
    assert found.value >= 0.98 * whole.maximize(200, method="greedy").value


def test_parquet_files(client, tmp_path):
    targets = [LINKS[[row]].indices.astype(int) * 10**12 for row in range(N)]
    table = pd.DataFrame({"name": [f"row {row}" for row in range(N)], "minutes": MINUTES, "targets": targets})
    table["vector"] = list(UNCLUSTERED)
    for part in range(12):
        table[250 * part : 250 * (part + 1)].to_parquet(tmp_path / f"part-{part}.parquet", row_group_size=100)
    cost = ColumnCost(subsup.Linear, "minutes") + subsup.Coordination(0.02)
    settings = {"client": client, "partitions": 3, "method": "greedy", "id": "name"}

    found = maximize(tmp_path, "facility-location", cost, 30, columns="vector", **settings)
    assert_true(found, subsup.Problem(subsup.FacilityLocation(UNCLUSTERED), COST))
    assert found.ids == [f"row {row}" for row in found.selected]
    found = maximize(f"{tmp_path}/part-*", "coverage", cost, 30, columns="targets", **settings)
    assert_true(found, subsup.Problem(subsup.Coverage(LINKS), COST))
    with pytest.raises(ValueError, match="say with columns="):
        maximize(tmp_path, budget=1, client=client)

    table = pd.DataFrame(FEATURES, index=rng.permutation(N)).add_prefix("x").assign(minutes=MINUTES)
    table.to_parquet(tmp_path / "wide")
    found = maximize(tmp_path / "wide", "feature-based", cost, 30, client=client, method="greedy")
    assert_true(found, subsup.Problem(subsup.FeatureBased(FEATURES), COST))


def test_faults_name_the_row_of_the_whole(client, tmp_path):
    flawed = FEATURES.copy()
    flawed[2345, 7] = -1
    with pytest.raises(ValueError, match=r"data, row 2345, column 7: -1\.0 is negative"):
        maximize(chunked(flawed), "feature-based", budget=5, client=client)
    pd.DataFrame({"x": [1.0, 2.0, None]}).to_parquet(tmp_path / "holes.parquet")
    with pytest.raises(ValueError, match=r"holes\.parquet, row 2, column 'x': it is empty"):
        maximize(tmp_path, budget=5, client=client)
    with pytest.raises(ValueError, match="no column 'y' among x"):
        maximize(tmp_path, budget=5, columns="y", client=client)
    pd.DataFrame({"key": [7, 8], "x": [1.0, 2.0]}).to_parquet(tmp_path / "keyed.parquet")
    with pytest.warns(UserWarning, match="key will count as data"):
        maximize(tmp_path / "keyed.parquet", budget=1, client=client)
    with pytest.raises(ValueError, match="cost: a column has the shape"):
        maximize(chunked(FEATURES[:9]), cost=COST, budget=5, client=client)


def test_more_parts_than_rows_and_no_room(client):
    few = chunked(np.diag([1.0, 4, 9]), 2)
    assert maximize(few, "feature-based", budget=2, partitions=20, client=client).selected == [2, 1]
    assert maximize(few, budget=0, partitions=2, client=client).selected == []


def test_its_own_cluster_stays_on_loopback_and_agrees_with_two_workers(client):
    def linear(minutes):
        links = psutil.Process().net_connections()
        assert {link.laddr.ip for link in links if link.status == psutil.CONN_LISTEN} == {"127.0.0.1"}
        assert os.getpid() == here
        return subsup.Linear(minutes)

    here = os.getpid()
    settings = {"budget": 30, "partitions": 5, "targets": 1000, "method": "greedy", "seed": 3}
    on_two = maximize(chunked(UNCLUSTERED), cost=subsup.Linear(MINUTES), client=client, **settings)
    on_own = maximize(chunked(UNCLUSTERED, 411), cost=ColumnCost(linear, MINUTES), **settings)
    assert on_own.selected == on_two.selected
    settings["seed"] = 4
    assert maximize(chunked(UNCLUSTERED), cost=subsup.Linear(MINUTES), client=client, **settings) != on_two


def test_a_worker_killed_midway_changes_nothing(client, tmp_path):
    def linear_or_die(minutes):
        """Only a merge has so few rows. The first worker to get that far dies, with the parts it holds."""
        if len(minutes) < 200 and not (tmp_path / "victim").exists():
            (tmp_path / "victim").write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return subsup.Linear(minutes)

    settings = {"budget": 30, "partitions": 8, "method": "greedy", "client": client}
    calm = maximize(chunked(CLUSTERED), cost=subsup.Linear(MINUTES), **settings)
    workers = set(client.run(os.getpid).values())
    assert maximize(chunked(CLUSTERED), cost=ColumnCost(linear_or_die, MINUTES), **settings) == calm
    victim = int((tmp_path / "victim").read_text())
    assert victim in workers - set(client.run(os.getpid).values())


def test_decimals_and_booleans_count_and_other_columns_are_named(client, tmp_path):
    frame = pd.DataFrame({"d": [Decimal("6.25"), Decimal("0.25")], "on": [True, False], "x": [4.0, 1.0]})
    frame.assign(day=pd.Timestamp("2020-01-01")).to_parquet(tmp_path / "x.parquet")
    with pytest.warns(UserWarning, match="day will be left out"):
        assert maximize(tmp_path / "x.parquet", "feature-based", budget=1, client=client).value == 5.5
