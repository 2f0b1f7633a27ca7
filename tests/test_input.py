"""Every form of array gives the same numbers, large ones are not copied, and bad cells are named."""

import datetime
import gc
import tracemalloc
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

import subsup

M = np.array([[3, 0, 1, 0], [0, 2, 0, 0], [0, 0, 0, 0], [1, 4, 0, 5], [2, 0, 2, 0]])
facility = subsup.FacilityLocation.from_similarity


def unaligned(array):
    return np.frombuffer(b"\0" + array.astype(float).tobytes(), float, offset=1).reshape(array.shape)


FORMS = {
    **{dtype: M.astype(dtype) for dtype in ["i1", "u2", "i8", "u8", "f2", "f4", ">f8", "g", "O"]},
    "columns first": np.asfortranarray(M, float),
    "strided": np.repeat(M, 2, axis=1).astype(float)[:, ::2],
    "reversed": M[::-1].astype(float)[::-1],
    "unaligned": unaligned(M),
    "masked": np.ma.array(M),
    "lists": M.tolist(),
    "generator": None,
    "decimals": [[Decimal(int(x)) for x in row] for row in M],
    "pandas": pd.DataFrame(M).astype({0: "Int64", 1: "float32"}),
    "pandas vectors": pd.Series(list(M)),
    "polars": pl.DataFrame(M).cast({"column_0": pl.Float32}),
    "polars lists": pl.DataFrame({"embedding": M.tolist()}),
    "polars arrays": pl.Series(M),
    "numpy matrix": sparse.csr_matrix(M).todense(),
    **{
        form: sparse.coo_array(M).asformat(form) for form in ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"]
    },
    "csr matrix": sparse.csr_matrix(M, dtype="f4"),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_a_matrix(form):
    def data():
        return iter(M.tolist()) if form == "generator" else FORMS[form]

    assert facility(data())([0, 3]) == 13
    assert subsup.FeatureBased(data())([1, 4]) == pytest.approx(3 * 2**0.5)
    assert subsup.FacilityLocation(data(), "dot")([1]) == 12
    if not isinstance(data(), list):
        assert subsup.Coverage(data())([0, 1]) == 3


@pytest.mark.parametrize("form", [list, tuple, iter, np.array, pd.Series, pd.DataFrame, pl.Series])
def test_forms_of_a_vector(form):
    assert subsup.Linear(form([1, 2, 4]))([0, 2]) == 5


def test_explicit_zeros_are_not_links_and_repeats_add_up():
    matrix = sparse.csr_array(([0.0, 1, 2, 3, 0], [0, 2, 1, 1, 2], [0, 2, 2, 5]), shape=(3, 3))
    assert [subsup.Coverage(matrix)([row]) for row in range(3)] == [1, 0, 1]
    assert [facility(matrix)([row]) for row in range(3)] == [1, 0, 5]
    assert matrix.data.tolist() == [0, 1, 2, 3, 0]


def test_wide_indices():
    matrix = sparse.csr_array(M)
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int64), matrix.indptr.astype(np.int64)
    assert subsup.Coverage(matrix)([3]) == 3


def allocated(build):
    tracemalloc.start()
    try:
        build()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_arrays_and_memory_maps_are_not_copied(dtype, rng, tmp_path):
    # Large enough that what other threads allocate meanwhile does not count.
    matrix = rng.random((1200, 1200)).astype(dtype)
    np.save(tmp_path / "matrix.npy", matrix)
    mapped = np.load(tmp_path / "matrix.npy", mmap_mode="r")
    for build in facility, subsup.FeatureBased, subsup.FacilityLocation:
        assert allocated(lambda build=build: (build(matrix), build(mapped))) < matrix.nbytes / 10
    assert allocated(lambda: facility(matrix.T)) >= matrix.nbytes


def test_the_core_reads_the_array_itself():
    matrix = np.ones((2, 2))
    objective = subsup.FeatureBased(matrix)
    matrix[0] = 0.25
    assert objective([0]) == 1


def test_sparse_indices_are_not_copied(rng):
    matrix = sparse.csr_array(rng.random((500, 500)))
    assert matrix.indices.dtype == np.int32
    assert allocated(lambda: (subsup.Coverage(matrix), facility(matrix))) < matrix.indices.nbytes / 10


def test_an_objective_keeps_its_array_alive():
    problem = subsup.Problem(facility(np.full((300, 300), 2.0)))
    gc.collect()
    others = [np.zeros((300, 300)) for _ in range(5)]
    assert problem.evaluate([0]).value == 600 + others[0].sum()


@pytest.mark.parametrize("bad", [np.nan, np.inf, -1.0])
@pytest.mark.parametrize(
    "form", [np.array, np.asfortranarray, sparse.csr_array, sparse.csc_array, pd.DataFrame]
)
@pytest.mark.parametrize("build", [facility, subsup.Coverage, subsup.FeatureBased])
def test_a_bad_number_is_named(build, form, bad):
    matrix = M.astype(float)
    matrix[3, 2] = bad
    with pytest.raises(ValueError, match="row 3, column 2"):
        build(form(matrix))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ([[1, 2], [3, "4"]], "row 1, column 1: '4' is not a number"),
        ([[1, 2], [None, 4]], "row 1, column 0: None is not a number"),
        ([[1, 2], [3, np.nan]], "vectors, row 1, column 1: NaN is not a finite number"),
        ([[1, 2], [3]], "row 1: it has 1 entries, and row 0 has 2"),
        (pd.Series([[1, 2], [3]]), "row 1: it has 1 entries, and row 0 has 2"),
        ([1, 2], r"shape \(2,\)"),
        (np.ones((2, 2, 2)), r"shape \(2, 2, 2\)"),
        (np.ones((2, 2), complex), "Complex"),
        (np.ones((2, 2), "M8[s]"), "not a number"),
        (np.ma.masked_equal(M, 4), "row 3, column 1: the entry is masked"),
        (pd.DataFrame({"x": [1, 2], "zip": ["007", "8"]}), r"row 0, column 1 \('zip'\)"),
        (pd.DataFrame({"x": [1, 2], "y": pd.array([1, None])}), "row 1, column 1"),
        (pl.DataFrame({"x": [1, 2], "zip": ["007", "8"]}), r"row 0, column 1 \('zip'\)"),
        (pl.DataFrame({"x": [1, 2], "y": [1, None]}), "row 1, column 1"),
        (pl.DataFrame({"x": [1.0], "day": [datetime.date(2020, 1, 1)]}), "column 'day'"),
    ],
)
def test_what_is_not_a_matrix_of_numbers(data, message):
    with pytest.raises(ValueError, match=message):
        subsup.FacilityLocation(data)


def test_a_bad_price_is_named():
    with pytest.raises(ValueError, match="prices, row 1: -2 is negative"):
        subsup.Linear([1, -2])
    with pytest.raises(TypeError, match="prices: expected an array of numbers, not dict"):
        subsup.Linear({0: 1})


def test_no_items():
    for objective in facility([]), subsup.Coverage(sparse.csr_array((0, 3))), subsup.Modular([]):
        assert subsup.maximize(objective, budget=3).selected == []


def test_a_mask_of_integers_is_not_read_as_row_numbers():
    values = subsup.Modular([1, 2, 3, 4])
    for condition in ["include", "exclude"]:
        with pytest.raises(ValueError, match=f"{condition}: .* booleans.* row numbers"):
            subsup.maximize(values, budget=4, **{condition: np.array([0, 0, 1, 1])})
    assert subsup.maximize(values, budget=1, exclude=np.array([0, 0, 1, 1], bool)).selected == [1]
    assert subsup.maximize(subsup.Modular([1, 2]), budget=2, exclude=[0, 1]).selected == []


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("labels", [list("abcde"), range(5)])
def test_the_same_labels_in_another_order_get_a_warning(labels):
    frame = pd.DataFrame(M, index=labels, columns=list("wxyz"))
    prices, weights = pd.Series(range(5), index=labels), pd.Series(range(4), index=frame.columns)
    subsup.Problem(subsup.Coverage(frame, weights), subsup.Linear(prices))
    subsup.Problem(subsup.Coverage(frame), subsup.Linear(prices[::-1].to_numpy()))
    with pytest.warns(UserWarning, match="cost: .* another order"):
        subsup.Problem(2 * subsup.Coverage(frame), subsup.Count() + subsup.Linear(prices[::-1]))
    with pytest.warns(UserWarning, match="weights: .* another order"):
        subsup.Coverage(frame, weights[::-1])
    with pytest.warns(UserWarning, match="weights: .* another order"):
        subsup.FacilityLocation(frame + 1, weights=prices[::-1])
