"""What `sample` makes of missing values, categories and truth values in arrays and frames."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import subsup

GAPS = [None, [1.0, 0.5], [None, 2.0], [1.25, 0.5], [5.0, 9.0], [1.5, 0.5]]
NANS = np.array([[None, None], *GAPS[1:]], dtype=float)
OPTIONS = {"budget": 2, "similarity": "gaussian"}


def saved(folder):
    np.save(folder / "x.npy", NANS)
    return folder / "x.npy"


@pytest.mark.parametrize(
    "form",
    [
        saved,
        lambda _: GAPS,
        lambda _: NANS,
        lambda _: np.ma.masked_invalid(NANS),
        lambda _: sparse.csr_array(NANS),
        lambda _: pd.DataFrame(NANS).astype("Float64"),
        lambda _: pd.DataFrame({"e": GAPS}),
        lambda _: pl.DataFrame({"e": GAPS}),
        lambda _: pa.table({"e": GAPS}),
    ],
)
def test_missing_values_in_every_form(form, tmp_path):
    data = form(tmp_path)
    with pytest.raises(ValueError, match='missing="skip"'):
        subsup.sample(data, **OPTIONS)
    found = subsup.sample(data, missing="skip", **OPTIONS)
    assert sorted(found.selected) == [3, 4]
    assert found.value == pytest.approx(subsup.sample(NANS[[1, 3, 4, 5]], **OPTIONS).value)
    filled = subsup.sample(np.where(np.isnan(NANS), np.nanmean(NANS, axis=0), NANS), **OPTIONS)
    assert subsup.sample(data, missing="mean", **OPTIONS).value == pytest.approx(filled.value)


@pytest.mark.parametrize(
    "objective", ["facility-location", "feature-based", "saturated-coverage", "graph-cut", "log-determinant"]
)
@pytest.mark.parametrize("flaw", [np.nan, np.inf])
def test_no_objective_takes_what_is_not_finite(objective, flaw):
    with pytest.raises(ValueError, match="row 2, column 1"):
        subsup.sample([[1, 2, 1, 2], [2, 1, 2, 1], [1, flaw, 1, 1]], budget=1, objective=objective)


@pytest.mark.parametrize("form", [pd.DataFrame, pl.from_pandas, pa.table])
def test_categories_and_truth_values_count(form):
    frame = pd.DataFrame(
        {"c": pd.Categorical(list("aabc")), "on": [True, False, True, True], "u": [0.5, 1, 0, 1]}
    )
    expected = subsup.sample(pd.get_dummies(frame).to_numpy(float), **OPTIONS)
    assert subsup.sample(form(frame), **OPTIONS).value == pytest.approx(expected.value)


def test_lists_of_words_are_no_obstacle():
    frame = pd.DataFrame({"e": [[0.5, 1], [1, 0.5]], "tokens": [["a", "b"], ["c"]]})
    assert subsup.sample(frame, **OPTIONS).value == pytest.approx(2)


def test_skipped_rows_on_the_sampled_path(rng):
    X = rng.normal(size=(10, 8))[rng.integers(10, size=300)] + 0.3 * rng.normal(size=(300, 8))
    X[::4, 0] = np.nan
    options = {"budget": 10, "scale": "sampled", "method": "greedy"}
    found = subsup.sample(X, missing="skip", **options)
    assert all(row % 4 for row in found.selected)
    assert found.value == pytest.approx(subsup.sample(X[~np.isnan(X[:, 0])], **options).value, rel=0.01)
