"""Each objective and cost against its formula, before and after pickling."""

import pickle

import numpy as np
import pytest
from scipy import sparse

import subsup as s

rng = np.random.default_rng(1)
N = 9
X, QUERIES, HELD = rng.normal(size=(N, 4)), rng.normal(size=(5, 4)), rng.normal(size=(2, 4))
M = rng.random((N, N)) * (rng.random((N, N)) < 0.6)
CSR, W, V = sparse.csr_array(M), rng.random(N), rng.random(N)
Q = np.triu(M, 1)
SETS = [[4], [0, 7], [8, 2, 5, 3], list(range(N))]


def cosine(a, b):
    return np.maximum(0, a @ b.T / np.outer(np.linalg.norm(a, axis=1), np.linalg.norm(b, axis=1)))


GAUSSIAN = np.exp(-((X[:, None] - X) ** 2).sum(2) / (2 * 1.5**2))
FLOOR = cosine(HELD, X).max(0)


def served(matrix, weights=1.0, floor=0.0):
    return lambda S: (weights * np.maximum(0, matrix[S].max(0) - floor)).sum()


def cut(matrix, redundancy):
    return lambda S: matrix[S].sum() - redundancy * matrix[np.ix_(S, S)].sum()


def information(kernel, noise):
    return lambda S: np.linalg.slogdet(np.eye(len(S)) + kernel[np.ix_(S, S)] / noise)[1]


def pairs(S):
    return Q[np.ix_(S, S)].sum()


def root(S):
    return len(S) ** 0.5


FUNCTIONS = [
    (s.Coverage(CSR), lambda S: M[S].any(0).sum()),
    (s.Coverage(M, W), lambda S: W @ M[S].any(0)),
    (s.Coverage.from_sets(map(np.flatnonzero, M), dict(enumerate(W))), lambda S: W @ M[S].any(0)),
    (s.FacilityLocation(X), served(cosine(X, X))),
    (s.FacilityLocation(X, scale="exact", memory_limit=0), served(cosine(X, X))),
    (s.FacilityLocation(X, "dot", weights=W), served(X @ X.T, W)),
    (s.FacilityLocation(X, "gaussian", bandwidth=1.5), served(GAUSSIAN)),
    (s.FacilityLocation(X, queries=QUERIES), served(cosine(X, QUERIES))),
    (s.FacilityLocation(X, held=HELD), served(cosine(X, X), floor=FLOOR)),
    (s.FacilityLocation.from_similarity(M[:, :4]), served(M[:, :4])),
    (s.FacilityLocation.from_similarity(CSR, weights=W, held=V), served(M, W, V)),
    (s.FeatureBased(M), lambda S: np.sqrt(M[S].sum(0)).sum()),
    (s.FeatureBased(CSR, "log1p", weights=W), lambda S: W @ np.log1p(M[S].sum(0))),
    (s.FeatureBased(M, concave="saturating"), lambda S: (1 - 1 / (1 + M[S].sum(0))).sum()),
    (s.ProbabilisticCoverage(M), lambda S: (1 - (1 - M[S]).prod(0)).sum()),
    (s.ProbabilisticCoverage(CSR, W), lambda S: W @ (1 - (1 - M[S]).prod(0))),
    (s.SaturatedCoverage.from_similarity(M), lambda S: np.minimum(M[S].sum(0), 0.1 * M.sum(0)).sum()),
    (s.SaturatedCoverage.from_similarity(CSR, cap=V, weights=W), lambda S: W @ np.minimum(M[S].sum(0), V)),
    (s.SaturatedCoverage(X, cap=1), lambda S: np.minimum(cosine(X, X)[S].sum(0), 1).sum()),
    (s.GraphCut(X, "gaussian", bandwidth=1.5), cut(GAUSSIAN, 0.5)),
    (s.GraphCut.from_similarity(M + M.T, redundancy=0.2), cut(M + M.T, 0.2)),
    (s.GraphCut.from_similarity(CSR + CSR.T), cut(M + M.T, 0.5)),
    (s.LogDeterminant(X, "dot", noise=0.5), information(X @ X.T, 0.5)),
    (s.LogDeterminant.from_kernel(GAUSSIAN), information(GAUSSIAN, 1)),
    (s.Modular(W), lambda S: W[S].sum()),
    (np.float64(2) * (s.Modular(W) + s.Coverage(M) * 3), lambda S: 2 * W[S].sum() + 6 * M[S].any(0).sum()),
    (s.CustomObjective(root, N), root),
    (s.Count(), len),
    (s.Linear(W), lambda S: W[S].sum()),
    (s.Coordination(0.5), lambda S: len(S) * (len(S) - 1) / 4),
    (s.Power(W, 1.5, scale=2), lambda S: 2 * W[S].sum() ** 1.5),
    (s.Product(W, V), lambda S: W[S].sum() * V[S].sum()),
    (s.Pairwise(Q + Q.T), pairs),
    (s.Pairwise(sparse.coo_array(Q)), pairs),
    (s.Pairwise.from_pairs({(a, b): Q[a, b] for a, b in np.argwhere(Q)}, N), pairs),
    (s.Pairwise.from_pairs([], N), lambda S: 0),
    (sum([s.Linear(W), s.Count(), s.CustomCost(root)]), lambda S: W[S].sum() + len(S) + root(S)),
]


@pytest.mark.parametrize(("function", "formula"), FUNCTIONS, ids=[repr(pair[0]) for pair in FUNCTIONS])
def test_formula(function, formula):
    for copy in function, pickle.loads(pickle.dumps(function)):
        assert type(copy) is type(function)
        assert copy([]) == 0
        assert [copy(chosen) for chosen in SETS] == pytest.approx([formula(chosen) for chosen in SETS])


@pytest.mark.parametrize(("probability", "spread"), [(0.5, 1.75), ("edges", 1.28), ("in-degree", 3)])
def test_influence_along_a_chain(probability, spread):
    chain = s.Influence([[0, 0.2, 0], [0, 0, 0.4], [0, 0, 0]], probability, samples=30_000)
    assert chain([0]) == pytest.approx(spread, abs=0.03)
    assert pickle.loads(pickle.dumps(chain))([0]) == chain([0])
    assert "sample" in s.maximize(chain, budget=1).notes[0]


def test_a_pickle_holds_the_vectors_and_not_their_similarities():
    vectors = rng.random((500, 2))
    assert len(pickle.dumps(s.FacilityLocation(vectors))) < 2 * vectors.nbytes


def test_reprs():
    assert repr(s.Power(W, 1.5) + s.Coordination(2)) == "Power(9 items, 1.5, 1) + Coordination(2)"
    assert repr(2 * s.Modular(W) + s.Coverage(M)) == "2 * Modular(9 items) + 1 * Coverage(9 items)"


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: s.Power(W, 0.5), "exponent: 0.5 is below 1"),
        (lambda: s.Linear(W) + s.Linear([1]), "one part has 1 items, and another 9"),
        (lambda: s.Modular(W) + s.Modular([1]), "mixture"),
        (lambda: -1 * s.Modular(W), "negative"),
        (lambda: s.Pairwise(M), "row 0"),
        (lambda: s.Pairwise.from_pairs([(0, 1.5, 2)], N), "pairs, row 0, column 1: there is no item 1.5"),
        (lambda: s.FacilityLocation(X, "euclid"), "none of cosine, dot, gaussian"),
        (lambda: s.FacilityLocation(X, bandwidth=1), "bandwidth"),
        (lambda: s.FeatureBased(M, "log"), "none of sqrt, log1p, saturating"),
        (lambda: s.GraphCut(X, redundancy=2), "redundancy"),
        (lambda: s.SaturatedCoverage(X, share=0.1, cap=1), "not both"),
        (lambda: s.Coverage([[0, 1], [2, 3]]), "row 1, column 0: .*from_sets"),
        (lambda: s.Coverage([{0}, {1}]), "from_sets"),
        (lambda: s.Coverage.from_sets(["ab"]), "sets, row 0"),
        (lambda: s.Coverage.from_sets([["a"]], {}), "none for the target 'a'"),
        (lambda: s.Modular(W)([9]), "no item 9 among 9"),
        (lambda: s.Linear(W)([1, 1]), "listed twice"),
    ],
)
def test_refusals(attempt, message):
    with pytest.raises(ValueError, match=message):
        attempt()
