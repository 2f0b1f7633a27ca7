import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from sklearn.datasets import load_wine
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

import subsup

NOT_A_TYPE_ERROR = {"check_dtype_object": "a cell that is not a number is a ValueError that names it"}
ONE_ROW_FOR_EACH = [
    "check_transformer_general",
    "check_transformer_data_not_an_array",
    "check_transformer_preserve_dtypes",
    "check_methods_sample_order_invariance",
    "check_methods_subset_invariance",
    "check_fit_idempotent",
    "check_pipeline_consistency",
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("select", ["rows", "columns"])
def test_the_estimator_checks(select):
    excused = dict.fromkeys(
        ONE_ROW_FOR_EACH if select == "rows" else [], "it returns some of the rows of fit"
    )
    selector = subsup.Selector(2, select=select, method="greedy")
    results = check_estimator(selector, expected_failed_checks=excused | NOT_A_TYPE_ERROR, on_fail=None)
    assert [(r["check_name"], r["exception"]) for r in results if r["status"] == "failed"] == []
    assert sum(result["status"] == "passed" for result in results) > 30


def test_it_chooses_what_maximize_does(rng):
    X, minutes = rng.random((30, 4)), rng.uniform(1, 2, 30)
    settings = {
        "objective_params": {"concave": "log1p"},
        "cost": subsup.Coordination(0.1),
        "method": "greedy",
    }
    selector = subsup.Selector(8, "feature-based", **settings).fit(X, sample_cost=minutes)
    cost = subsup.Linear(minutes) + subsup.Coordination(0.1)
    expected = subsup.maximize(subsup.FeatureBased(X, "log1p"), cost, 8, method="greedy")
    assert selector.ranking_.tolist() == expected.selected
    assert selector.gains_.sum() == pytest.approx(expected.value)
    assert selector.solution_ == expected


@pytest.mark.parametrize("form", [np.array, pd.DataFrame, pl.DataFrame, sparse.csr_array])
@pytest.mark.parametrize("select", ["rows", "columns"])
def test_transform_keeps_the_form(form, select):
    X = form(np.diag([1.0, 9.0, 4.0]))
    chosen = subsup.Selector(2, "feature-based", select=select).fit_transform(X)
    assert type(chosen) is type(X)
    numbers = chosen.toarray() if sparse.issparse(chosen) else np.asarray(chosen)
    assert (numbers if select == "rows" else numbers.T).tolist() == [[0, 9, 0], [0, 0, 4]]


def test_labels_follow_their_rows():
    selector = subsup.Selector(1, subsup.FeatureBased)
    _, labels = selector.fit_transform([[1], [3], [2]], ["a", "b", "c"])
    assert labels.tolist() == ["b"]
    with pytest.raises(ValueError, match="X has 2 rows, but the choice was among 3"):
        selector.transform([[1], [3]])
    assert repr(subsup.Selector(5, method="greedy")) == "Selector(budget=5, method='greedy')"


def test_in_a_grid_search():
    X, y = load_wine(return_X_y=True, as_frame=True)
    pipeline = make_pipeline(subsup.Selector(select="columns", objective="log-determinant"), GaussianNB())
    search = GridSearchCV(pipeline, {"selector__budget": [1, 8]}, cv=3).fit(X, y)
    assert search.best_params_ == {"selector__budget": 8}
    assert len(set(search.best_estimator_[0].get_feature_names_out()) & set(X.columns)) == 8
