"""Who serves whom, in Python."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import subsup


def test_points_have_their_sites_also_in_a_pickle():
    sites = {"id": ["a", "b"], "x": [0, 1000], "y": [0, 0]}
    homes = {"id": ["p", "q", "r"], "x": [3, 1000, 500], "y": [4, 2, 0]}
    best = pickle.loads(pickle.dumps(subsup.place(sites, homes, radius=10, unit="m", budget=2)))
    assert best.assignments == {"point": ["p", "q", "r"], "site": ["a", "b", None], "distance": [5, 2, None]}
    assert best.details["loads"] == {"a": 1, "b": 1}


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_rows_have_their_representatives(rng, form):
    data = rng.random((300, 20)) * (rng.random((300, 20)) < 0.5)
    best = subsup.sample(form(data), budget=5, method="greedy")
    assert pickle.loads(pickle.dumps(best)).assignments is None
    units = data / np.linalg.norm(data, axis=1, keepdims=True)
    cosines = units @ units[best.selected].T
    assert best.assignments["row"] == list(range(300))
    assert best.assignments["representative"] == [best.selected[at] for at in cosines.argmax(axis=1)]
    assert best.assignments["similarity"] == pytest.approx(cosines.max(axis=1))
    assert pickle.loads(pickle.dumps(best)).assignments == best.assignments


def test_an_objective_that_compares_no_rows_has_none(rng):
    assert subsup.sample(rng.random((9, 4)), objective="feature-based", budget=2).assignments is None


def test_a_matrix_goes_by_its_index_or_by_order():
    times = np.array([[5, 9], [np.nan, 7], [70, np.inf]])
    sites = {"id": [1, 0]}
    frame = pd.DataFrame(times.T, index=[1, 0], columns=["p", "q", "r"]).iloc[::-1]
    for distances in (times, frame):
        best = subsup.place(sites, distances=distances, radius=15, budget=1)
        assert (best.ids, best.assignments["distance"]) == (["0"], [9, 7, None])
