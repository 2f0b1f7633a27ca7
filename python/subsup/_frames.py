"""What kind of table the data is, and its labels. SciPy and frames' libraries are never imported."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from ._errors import warn

Data: TypeAlias = Any
"""A NumPy array, a list, a SciPy sparse matrix or array, or a pandas, Polars or Arrow table or column."""


def is_sparse(data: Data) -> bool:
    scipy = sys.modules.get("scipy.sparse")
    return scipy is not None and bool(scipy.issparse(data))


def is_pandas(data: Data) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(data, pandas.DataFrame | pandas.Series)


def is_polars(data: Data) -> bool:
    polars = sys.modules.get("polars")
    return polars is not None and isinstance(data, polars.DataFrame)


def is_arrow(data: Data) -> bool:
    arrow = sys.modules.get("pyarrow")
    return arrow is not None and isinstance(data, arrow.Table | arrow.RecordBatch)


def column_names(data: Data) -> list[Any]:
    """The names of a frame's columns, and none for other data."""
    return list(data.column_names if is_arrow(data) else getattr(data, "columns", ()))


def categories(data: Data) -> list[str]:
    """The names of the columns that a frame types as categories."""
    if is_pandas(data) or isinstance(data, Mapping):
        kinds = [(name, getattr(column, "dtype", None)) for name, column in data.items()]
    elif is_arrow(data):
        kinds = [(field.name, field.type) for field in data.schema]
    else:
        kinds = list(data.schema.items()) if is_polars(data) else []
    return [
        str(name) for name, kind in kinds if str(kind).lower().startswith(("categor", "enum", "dictionary"))
    ]


def is_missing(cell: Any) -> bool:
    is_nan = isinstance(cell, float | np.floating) and np.isnan(cell)
    return bool(cell is None or is_nan or type(cell).__name__ in ("NAType", "NaTType"))


def row_labels(data: Data) -> Sequence[Any] | None:
    """The index of a pandas frame or series, unless it only counts the rows."""
    if not is_pandas(data) or data.index.equals(sys.modules["pandas"].RangeIndex(len(data))):
        return None
    labels: Sequence[Any] = data.index
    return labels


def index_of(data: Data) -> Any:
    """The index of a pandas frame or series, and None for other data."""
    return data.index if is_pandas(data) else None


def columns_of(data: Data) -> Any:
    """The columns of a pandas frame, and None for other data."""
    return data.columns if is_pandas(data) and data.ndim == 2 else None


def check_order(name: str, index: Any, expected: Any) -> None:
    """Warns if two pandas indexes hold the same labels in different orders."""
    if index is None or expected is None or len(index) != len(expected) or index.equals(expected):
        return
    if set(index) == set(expected):
        warn(
            f"{name}: the pandas index has the labels of the objective's data in another order, but entries "
            "are matched by position; align them with .reindex(), or pass .to_numpy() if the order is right"
        )
