"""Selection in scikit-learn's idiom, without a need for scikit-learn."""

from __future__ import annotations

import importlib
import inspect
import math
import sys
from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _frames, _scalars
from ._costs import Cost, Count, Linear
from ._errors import warn
from ._frames import Data
from ._items import Items
from ._objectives.base import Objective
from ._objectives.similarity import FacilityLocation, GraphCut, LogDeterminant, Metric, SaturatedCoverage
from ._objectives.targets import Coverage, FeatureBased, ProbabilisticCoverage
from ._problem import maximize
from ._settings import Method

_OBJECTIVES: dict[str, Callable[..., Objective]] = {
    "facility-location": FacilityLocation,
    "precomputed": FacilityLocation.from_similarity,
    "coverage": Coverage,
    "feature-based": FeatureBased,
    "graph-cut": GraphCut,
    "log-determinant": LogDeterminant,
    "probabilistic-coverage": ProbabilisticCoverage,
    "saturated-coverage": SaturatedCoverage,
}


class _NotFittedError(ValueError, AttributeError):
    """Has the bases of scikit-learn's own, and stands in for it where that is not in use."""


class Selector:
    """Chooses rows of X, or columns, under a budget.

    Args:
        budget: The most that the selection may cost. With no costs, a number of rows, or below 1 a
            share of them, rounded down to at least one. Fewer are chosen if no other adds value.
        objective: The name of an objective, or a function from the data to an `Objective`.
            "precomputed" is facility location on a matrix of similarities.
        objective_params: Keyword arguments for it, such as `{"similarity": "gaussian"}`.
        metric: For facility location, a distance in place of the similarity, which makes it k-medoids.
            With "precomputed", X is a matrix of distances.
        cost: A `Cost`, to which any `sample_cost` is added.
        select: With "columns" it is a feature selector, fit for a `Pipeline`.
        method, time_limit, random_state: As `method`, `time_limit` and `seed` of `maximize`.

    Attributes:
        ranking_: The numbers of the chosen rows or columns.
        gains_: What each adds to those before it.
        solution_: The whole `Solution`, with its bound.
    """

    metric: Metric | Literal["precomputed"] | None = None  # for pickles that were written without one

    def __init__(
        self,
        budget: float = 10,
        objective: str | Callable[..., Objective] = "facility-location",
        *,
        objective_params: dict[str, Any] | None = None,
        metric: Metric | Literal["precomputed"] | None = None,
        cost: Cost | None = None,
        select: Literal["rows", "columns"] = "rows",
        method: Method = "auto",
        time_limit: float | None = None,
        random_state: int | np.random.Generator | np.random.RandomState | None = None,
    ) -> None:
        self.budget = budget
        self.objective = objective
        self.objective_params = objective_params
        self.metric = metric
        self.cost = cost
        self.select = select
        self.method = method
        self.time_limit = time_limit
        self.random_state = random_state

    def fit(
        self, X: Data, y: Data = None, sample_cost: Data = None, *, existing: Items | None = None
    ) -> Selector:
        """Chooses from X. `sample_cost` is a price for each row, or column; `y` is not used.

        `existing` gives the rows that are labelled already, as positions or a mask. They cost nothing, and
        the choice is of those that add most to them.
        """
        if self.select not in ("rows", "columns"):
            raise ValueError(f"select: {self.select!r} is neither 'rows' nor 'columns'")
        build = _OBJECTIVES.get(self.objective) if isinstance(self.objective, str) else self.objective
        if build is None:
            raise ValueError(f"objective: {self.objective!r} is none of {', '.join(_OBJECTIVES)}")
        if self.metric is not None and build is not FacilityLocation:
            raise ValueError('metric: only the objective "facility-location" takes one')
        if self.metric == "precomputed":
            build = FacilityLocation.from_distances
        elif self.metric is not None:
            build = partial(build, metric=self.metric)
        data = _checked(X)
        if "precomputed" in (self.objective, self.metric):
            _doubt_matrix(data, is_distances=self.metric == "precomputed")
        objective = build(data if self.select == "rows" else data.T, **(self.objective_params or {}))
        cost = self.cost
        if sample_cost is not None:
            cost = Linear(sample_cost) if cost is None else Linear(sample_cost) + cost
        budget = _scalars.number("budget", self.budget)
        if 0 < budget < 1 and (cost is None or isinstance(cost, Count)):
            # 0.29 * 100 is just below 29.
            budget = max(1, math.floor(round(budget * objective.items, 6)))
        seed = self.random_state or 0
        found = maximize(
            objective,
            cost,
            budget,
            existing=existing,
            method=self.method,
            time_limit=self.time_limit,
            seed=seed,
        )
        if 0 < budget < 1 and not found.selected:
            warn(f"budget: nothing was chosen for {budget:g}; with costs it is an amount, and not a share")
        # A fitted selector must not keep the matrix of similarities alive.
        self.solution_ = found._backed_by(found.to_json())
        self.ranking_ = np.array(self.solution_.selected, dtype=np.intp)
        self.gains_ = np.array([step.gain for step in self.solution_.steps])
        self.n_samples_fit_, self.n_features_in_ = data.shape
        vars(self).pop("feature_names_in_", None)
        if (names := _column_names(X)) is not None and len(names) == self.n_features_in_:
            self.feature_names_in_ = names
        return self

    def transform(self, X: Data, y: Data = None) -> Any:
        """The chosen rows of X, in the order of `ranking_`; or its chosen columns, in their own order.

        A frame stays a frame; see also `set_output`. When rows are chosen and `y` is given, it is a pair.
        """
        self._require_fit()
        data = _checked(X)
        rows, columns = data.shape
        if columns != self.n_features_in_:
            expected = f"{type(self).__name__} is expecting {self.n_features_in_} features as input"
            raise ValueError(f"X has {columns} features, but {expected}")
        self._check_names(_column_names(X))
        # A column that holds vectors cannot be cut, nor given the names of its entries.
        is_flat = isinstance(X, np.ndarray) or len(_frames.column_names(X)) == columns
        is_whole = self.select == "rows" and self._output() == "default" and hasattr(X, "columns")
        source = X if is_flat or is_whole else data
        if self.select == "columns":
            return self._contain(_take(source, self.get_support(indices=True), axis=1))
        for name, count in (("X", rows), ("y", rows if y is None else np.shape(y)[0])):
            if count != self.n_samples_fit_:
                raise ValueError(f"{name} has {count} rows, but the choice was among {self.n_samples_fit_}")
        chosen = self._contain(_take(source, self.ranking_, axis=0))
        return chosen if y is None else (chosen, _take(y, self.ranking_, axis=0))

    def fit_transform(
        self, X: Data, y: Data = None, sample_cost: Data = None, *, existing: Items | None = None
    ) -> Any:
        """`fit`, then `transform`."""
        return self.fit(X, y, sample_cost, existing=existing).transform(X, y)

    def set_output(self, *, transform: Literal["default", "pandas", "polars"] | None = None) -> Selector:
        """Makes `transform` give a frame of that library. The default is scikit-learn's `set_config`."""
        if transform not in (None, "default", "pandas", "polars"):
            raise ValueError(f"transform: {transform!r} is none of default, pandas, polars")
        if transform is not None:
            self._sklearn_output_config = {"transform": transform}  # the name that `clone` copies
        return self

    def get_support(self, indices: bool = False) -> NDArray[Any]:
        """A mask of the chosen rows or columns, or their numbers in ascending order."""
        self._require_fit()
        mask = np.zeros(self.n_samples_fit_ if self.select == "rows" else self.n_features_in_, dtype=bool)
        mask[self.ranking_] = True
        return np.flatnonzero(mask) if indices else mask

    def get_feature_names_out(self, input_features: Data = None) -> NDArray[np.object_]:
        """The names of the columns that `transform` gives."""
        self._require_fit()
        if input_features is None:
            unnamed = [f"x{column}" for column in range(self.n_features_in_)]
            input_features = getattr(self, "feature_names_in_", unnamed)
        names = np.asarray(input_features, dtype=object)
        if len(names) != self.n_features_in_:
            raise ValueError(f"input_features should have length equal to {self.n_features_in_}")
        self._check_names(names)
        return names if self.select == "rows" else names[self.get_support()]

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The arguments of the constructor."""
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> Selector:
        """Changes arguments of the constructor."""
        for name in params.keys() - self.get_params().keys():
            raise ValueError(f"Invalid parameter {name!r}; the valid ones are {list(self.get_params())}")
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        defaults = inspect.signature(type(self)).parameters
        given = {name: repr(value) for name, value in self.get_params().items()}
        changed = [f"{name}={text}" for name, text in given.items() if text != repr(defaults[name].default)]
        return f"{type(self).__name__}({', '.join(changed)})"

    def __sklearn_tags__(self) -> Any:
        """Only scikit-learn calls this, so it is there to import."""
        from sklearn.utils import InputTags, Tags, TargetTags, TransformerTags

        return Tags(
            estimator_type=None,
            target_tags=TargetTags(required=False),
            transformer_tags=TransformerTags(preserves_dtype=["float64", "float32"]),
            input_tags=InputTags(sparse=True, pairwise="precomputed" in (self.objective, self.metric)),
        )

    def _require_fit(self) -> None:
        if not hasattr(self, "ranking_"):
            error = getattr(sys.modules.get("sklearn.exceptions"), "NotFittedError", _NotFittedError)
            raise error(f"this {type(self).__name__} is not fitted yet; call fit first")

    def _output(self) -> str:
        sklearn = sys.modules.get("sklearn")
        usual = "default" if sklearn is None else sklearn.get_config().get("transform_output", "default")
        return str(getattr(self, "_sklearn_output_config", {}).get("transform", usual))

    def _contain(self, chosen: Data) -> Any:
        """What was chosen, in the kind of frame that `set_output` asks for."""
        output = self._output()
        if output == "default":
            return chosen
        if _frames.is_sparse(chosen):
            raise ValueError(f'{output} output takes no sparse data; use set_output(transform="default")')
        library, names = importlib.import_module(output), list(self.get_feature_names_out())
        if output == "polars":
            is_frame = _frames.is_polars(chosen)
            return chosen if is_frame else library.DataFrame(np.asarray(chosen), schema=names, orient="row")
        if _frames.is_pandas(chosen):
            return chosen.set_axis(names, axis=1)
        index = self.ranking_ if self.select == "rows" else None
        return library.DataFrame(np.asarray(chosen), index=index, columns=names)

    def _check_names(self, names: NDArray[np.object_] | None) -> None:
        known = getattr(self, "feature_names_in_", None)
        if names is not None and known is not None and not np.array_equal(names, known):
            raise ValueError("The feature names should match those that were passed during fit.")


def _checked(X: Data) -> Any:
    """X as a matrix of finite numbers that is not empty."""
    if _frames.is_sparse(X):
        data = X.tocsr()
    else:
        data = _arrays.dense("X", X)
        # A sum is one pass and no copy; the search is only for the message.
        with np.errstate(over="ignore", invalid="ignore"):
            suspect = not np.isfinite(data.sum())
        for row, column in np.argwhere(~np.isfinite(data))[:1] if suspect else ():
            raise ValueError(f"X, row {row}, column {column}: NaN and infinity are not allowed")
    for count, things in zip(data.shape, ("sample(s)", "feature(s)"), strict=False):
        if count == 0:
            raise ValueError(f"X has 0 {things} (shape={data.shape}) while a minimum of 1 is required.")
    return data


def _doubt_matrix(matrix: Any, is_distances: bool) -> None:
    """Warns if the diagonal of a square matrix says that it is of the other kind. Its first rows decide."""
    if matrix.shape[0] != matrix.shape[1] or matrix.shape[0] < 2:
        return
    corner = _arrays.dense("X", matrix[:200, :200])
    own, others = corner.diagonal(), corner[~np.eye(len(corner), dtype=bool)].reshape(len(corner), -1)
    if is_distances and (own > others.mean(axis=1)).all():
        warn(
            "X looks like similarities, since its diagonal is large, but is read as distances; "
            'for similarities use objective="precomputed" and no metric'
        )
    # A graph of neighbours has no diagonal either, but most of its other entries are 0 too.
    elif not is_distances and own.max() <= 1e-3 * others.mean() and np.mean(others > 0) > 0.5:
        warn(
            "X looks like distances, since its diagonal is 0, but is read as similarities; "
            'for distances use metric="precomputed" in place of objective="precomputed"'
        )


def _column_names(X: Data) -> NDArray[np.object_] | None:
    names = _frames.column_names(X)
    return np.array(names, dtype=object) if names and all(isinstance(name, str) for name in names) else None


def _take(data: Data, positions: NDArray[np.intp], axis: int) -> Any:
    if _frames.is_pandas(data):
        return data.take(positions, axis=axis)
    if _frames.is_arrow(data):
        return data.take(positions) if axis == 0 else data.select(positions.tolist())
    if _frames.is_sparse(data):
        data = data.tocsr()
    elif not hasattr(data, "shape"):
        data = np.asarray(data)
    return data[positions] if axis == 0 else data[:, positions]
