"""Distances through each interface, against SciPy and brute force; and sparse vectors."""

import itertools
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

import subsup
from subsup import FacilityLocation

EXAMPLES = Path(__file__).parent.parent / "examples"
SITES, HOMES = EXAMPLES / "place/sites.csv", EXAMPLES / "place/homes.csv"


def kilometres(x, y):
    x, y = np.radians(x), np.radians(y)
    half = np.sin((x[:, None] - y[None]) / 2) ** 2
    share = half[..., 0] + np.outer(np.cos(x[:, 0]), np.cos(y[:, 0])) * half[..., 1]
    return 2 * 6371.0088 * np.arcsin(np.sqrt(share))


def pairwise(metric, x, y):
    return (
        kilometres(x, y) if metric == "haversine" else cdist(x, y, metric.replace("manhattan", "cityblock"))
    )


def least(distances, count, weights=1.0):
    sets = itertools.combinations(range(len(distances)), count)
    return min((distances[list(chosen)].min(axis=0) * weights).sum() for chosen in sets)


def command(*arguments):
    done = subprocess.run(
        [sys.executable, "-m", "subsup", *map(str, arguments)], capture_output=True, text=True
    )
    return done.stdout + done.stderr


def test_a_matrix_gives_the_least_distance(rng, tmp_path):
    distances, weights = rng.uniform(1, 9, (10, 15)), rng.random(15)
    objective = pickle.loads(pickle.dumps(FacilityLocation.from_distances(distances, weights=weights)))
    best = subsup.maximize(objective, budget=3)
    assert best.optimal
    assert best.distance == pytest.approx(least(distances, 3, weights), rel=1e-12)
    assert best.distance_bound == pytest.approx(best.distance)
    assert subsup.Problem(objective).evaluate(best.selected).distance == best.distance
    assert json.loads(best.to_json())["distance_bound"] == best.distance_bound
    assert "distance" in repr(best)
    best.report(tmp_path / "report.html")
    assert "has a shorter distance" in (tmp_path / "report.html").read_text()

    greedy = subsup.maximize(objective, budget=3, method="greedy")
    assert greedy.gap == pytest.approx(1 - greedy.distance_bound / greedy.distance)
    cheapest = subsup.Problem(objective).minimize_cost(best.distance)
    assert (cheapest.cost, cheapest.distance_target) == (3, best.distance)
    with pytest.raises(subsup.InfeasibleError, match="least distance") as error:
        subsup.Problem(objective).minimize_cost(0.5)
    assert error.value.reachable == pytest.approx(distances.min(axis=0) @ weights)


def test_other_results_have_no_distance(problem):
    best = problem.maximize(5)
    assert best.distance is best.distance_bound is None
    assert "distance" not in best.to_json()


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "cosine", "haversine"])
def test_each_metric_through_each_door(rng, metric):
    points = rng.uniform(-80, 80, (12, 2))
    expected = pytest.approx(least(pairwise(metric, points, points), 3))
    for best in [
        subsup.maximize(FacilityLocation(points, metric=metric), budget=3),
        subsup.Selector(3, metric=metric).fit(points).solution_,
        subsup.Selector(3, metric="precomputed").fit(pairwise(metric, points, points)).solution_,
        subsup.sample(points, metric=metric, budget=3),
    ]:
        assert (best.distance, best.optimal) == (expected, True)


@pytest.mark.parametrize("scale", ["auto", "sampled"])
def test_the_distance_is_exact_where_similarities_are_rounded(rng, scale):
    points = (1000 + rng.normal(size=(2100, 20))).astype(np.float32)
    best = subsup.maximize(
        FacilityLocation(points, metric="euclidean", scale=scale), budget=5, method="greedy"
    )
    assert best.distance == pytest.approx(cdist(points[best.selected], points).min(axis=0).sum(), rel=1e-13)


def test_bad_input_is_named():
    points = np.ones((3, 2))
    with pytest.raises(ValueError, match="distances, row 0, column 1: -1 is negative"):
        FacilityLocation.from_distances([[0, -1]])
    with pytest.raises(TypeError, match="dense"):
        FacilityLocation.from_distances(sparse.csr_array(points))
    with pytest.raises(ValueError, match="not both"):
        FacilityLocation(points, "dot", metric="cosine")
    with pytest.raises(ValueError, match="euclidean"):
        FacilityLocation(points, metric="l2")
    with pytest.raises(ValueError, match="metric"):
        subsup.Selector(1, "graph-cut", metric="cosine").fit(points)
    with pytest.raises(ValueError, match="only facility location"):
        subsup.sample(points, budget=1, objective="graph-cut", metric="cosine")
    with pytest.raises(ValueError, match="not a share"):
        subsup.sample(points, target="90%", metric="euclidean")
    with pytest.raises(ValueError, match="no radius"):
        subsup.place(points, budget=1, objective="distance", radius=3)


def test_place_on_the_globe_and_on_a_plane(rng):
    sites, homes, people = rng.uniform(40, 41, (8, 2)), rng.uniform(40, 41, (20, 2)), rng.integers(1, 9, 20)
    for names, distances in (
        (["lat", "lon"], 1000 * kilometres(sites, homes)),
        (["x", "y"], cdist(sites, homes)),
    ):
        tables = pd.DataFrame(sites, columns=names), pd.DataFrame(homes, columns=names).assign(people=people)
        best = subsup.place(*tables, objective="distance", budget=2)
        assert (best.distance, best.optimal) == (pytest.approx(least(distances, 2, people)), True)
        assert best.details["mean_distance"] == pytest.approx(best.distance / people.sum())


def test_place_reaches_all_the_demand_that_a_table_lets_it():
    pairs = {"site": list("aabbb"), "point": list("pqpqr"), "distance": [1, 1, 50, 50, 50]}
    assert subsup.place(pairs, objective="distance", budget=1).ids == ["b"]
    assert subsup.place(pairs, objective="distance", budget=2).distance == 52
    assert "counts as 151 away" in repr(subsup.place(pairs, objective="distance", budget=1, exclude=["b"]))


def test_the_command_and_problem_files(rng, tmp_path):
    points = rng.random((9, 3))
    np.save(tmp_path / "points.npy", points)
    np.save(tmp_path / "distances.npy", cdist(points, points))
    file, result = tmp_path / "problem.toml", tmp_path / "result.json"
    expected = least(cdist(points, points), 2)
    for keys in 'distances = "distances.npy"', 'vectors = "points.npy"\nmetric = "euclidean"':
        file.write_text(f'format = 1\n[objective]\nkind = "facility-location"\n{keys}\n')
        assert json.loads(command("solve", file, "--budget", 2, "--format", "json"))[
            "distance"
        ] == pytest.approx(expected)
    assert "best distance" in command("solve", file, "--budget", 2, "--verbose")
    assert "shorter distance" in command("compare", file, "--budget", 2)
    command("solve", file, "--target", expected * 1.001, "--output", result)
    scored = json.loads(command("evaluate", file, "--result", result, "--format", "json"))
    assert (scored["cost"], scored["feasible"], scored["distance_target"]) == (2, True, expected * 1.001)
    assert "OVER the target" in command("evaluate", file, "--select", "0", "--target", expected)
    file.write_text(file.read_text() + 'similarity = "dot"\n')
    assert "`similarity` is not for distances" in command("solve", file, "--budget", 2)

    table = command("place", SITES, "--demand", HOMES, "--objective", "distance", "--budget", 600)
    assert all(words in table for words in ["Mean distance", "Proved optimal"])


@pytest.mark.parametrize("options", [{}, {"similarity": "dot"}, {"metric": "cosine"}, {"memory_limit": 0}])
def test_sparse_vectors_are_never_made_dense(rng, options):
    words = sparse.csr_array(rng.random((60, 200)) * (rng.random((60, 200)) < 0.05))
    # As a dense matrix this would take a terabyte.
    wide = sparse.csr_array((words.data, words.indices * 10**7, words.indptr), shape=(60, 2 * 10**9))
    best = subsup.maximize(pickle.loads(pickle.dumps(FacilityLocation(wide, **options))), budget=5)
    assert best.value == pytest.approx(FacilityLocation(words.toarray(), **options)(best.selected))
    assert subsup.sample(wide, budget=5, cost=np.ones(60), **options).value == pytest.approx(best.value)
    assert FacilityLocation(-words, **options)([0]) == FacilityLocation(-words.toarray(), **options)([0])
