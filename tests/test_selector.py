import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse
from sklearn.base import clone
from sklearn.datasets import load_wine
from sklearn.exceptions import NotFittedError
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


@pytest.mark.parametrize(
    "form",
    [np.array, pd.DataFrame, pl.DataFrame, sparse.csr_array, lambda X: pa.table(list(X.T), list("abc"))],
)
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


def test_a_share_is_of_the_rows_unless_there_are_costs(rng):
    X = rng.random((100, 4))
    sizes = [len(subsup.Selector(share, method="greedy").fit(X).ranking_) for share in (0.29, 0.001, 1.0)]
    assert sizes == [29, 1, 1]
    assert len(subsup.Selector(0.5, method="greedy").fit(X, sample_cost=np.full(100, 0.25)).ranking_) == 2
    with pytest.warns(UserWarning, match="not a share"):
        subsup.Selector(0.5).fit(X, sample_cost=np.ones(100))


@pytest.mark.parametrize("existing", [[0], np.array([True, False, False, False])])
def test_labelled_rows_are_built_on(existing):
    X = np.array([[1, 0], [1, 0], [1, 0], [0, 1]])
    assert subsup.Selector(1).fit_transform(X, existing=existing).tolist() == [[0, 1]]


@pytest.mark.parametrize("source", [np.random.default_rng, np.random.RandomState])
def test_a_generator_is_a_seed(source, rng):
    X = rng.random((50, 4))
    picks = [subsup.Selector(5, method="random", random_state=source(seed)).fit(X) for seed in (1, 1, 2)]
    assert picks[0].ranking_.tolist() == picks[1].ranking_.tolist() != picks[2].ranking_.tolist()


def test_set_output_and_an_unfitted_selector():
    X = np.diag([1.0, 9.0, 4.0])
    selector = clone(subsup.Selector(2, "feature-based").set_output(transform="pandas"))
    with pytest.raises(NotFittedError):
        selector.transform(X)
    assert selector.fit_transform(X)["x1"].to_dict() == {1: 9, 2: 0}
    pipeline = make_pipeline(selector.set_params(select="columns")).set_output(transform="polars")
    assert pipeline.fit_transform(pd.DataFrame(X, columns=list("abc"))).columns == ["b", "c"]


@pytest.mark.parametrize("form", [pa.table, pa.RecordBatch.from_pydict, pl.DataFrame])
def test_frames_with_a_column_of_vectors(form):
    X = form({"e": [[1.0, 0], [0, 9]], "u": [1, 2]})
    assert subsup.FeatureBased(X)([1]) == pytest.approx(3 + 2**0.5)
    chosen = subsup.Selector(1, "feature-based").fit_transform(X)
    assert (type(chosen), np.asarray(chosen["u"]).tolist()) == (type(X), [2])


def test_a_matrix_of_the_other_kind_is_doubted():
    distances = abs(np.arange(5.0)[:, None] - np.arange(5.0))
    with pytest.warns(UserWarning, match="looks like distances"):
        subsup.Selector(2, "precomputed").fit(distances)
    with pytest.warns(UserWarning, match="looks like similarities"):
        subsup.Selector(2, metric="precomputed").fit(np.exp(-distances))
    subsup.Selector(2, "precomputed").fit(np.exp(-distances))
    subsup.Selector(2, metric="precomputed").fit(distances)
