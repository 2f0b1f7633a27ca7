"""Paths and data frames, as the loaders take them."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .. import _arrays, _frames

Table: TypeAlias = Any
"""A path; a pandas, Polars or Arrow table; or a mapping from the names of columns to their values."""

_Cells: TypeAlias = NDArray[Any] | list[str] | list[NDArray[np.float64]]
Input: TypeAlias = str | tuple[str, list[tuple[str, _Cells]]]


def is_table(data: Any) -> bool:
    return isinstance(data, str | os.PathLike | Mapping) or hasattr(data, "columns")


def as_input(name: str, data: Table) -> Input:
    if isinstance(data, str | os.PathLike):
        return os.fsdecode(data)
    if not is_table(data):
        raise TypeError(
            f"{name}: expected a path, a data frame or a dict of columns, not {type(data).__name__}"
        )
    if _frames.is_pandas(data):
        columns = [*_index(data), *data.items()]
    elif isinstance(data, Mapping):
        columns = list(data.items())
    else:
        columns = [(header, data[header]) for header in getattr(data, "column_names", data.columns)]
    return name, [(str(header), _cells(f"{name}[{header!r}]", values)) for header, values in columns]


def as_points(name: str, data: Table) -> tuple[Input, dict[str, str | None] | None]:
    """Sites or demand and, for a GeoDataFrame, the column of its active geometry and that column's system."""
    if _is_geometry(data):
        data = data.to_frame("geometry") if hasattr(data, "to_frame") else {"geometry": data}
    if not is_table(data):
        array = _arrays.dense(name, data)
        if array.shape[1] != 2:
            raise ValueError(f"{name}: an array of points has two columns, x and y, not {array.shape[1]}")
        data = {"x": array[:, 0], "y": array[:, 1]}
    columns = data.items() if _frames.is_pandas(data) or isinstance(data, Mapping) else []
    shapes = {header: values for header, values in columns if _is_geometry(values)}
    if not shapes:
        return as_input(name, data), None
    active = getattr(data, "_geometry_column_name", None)
    active = active if active in shapes else next(iter(shapes))
    crs = getattr(shapes[active], "array", shapes[active]).crs
    return as_input(name, data), {"column": str(active), "crs": None if crs is None else crs.to_wkt()}


def as_distances(name: str, data: Table) -> Input:
    """A table of distances, which may be a matrix: an array, or a frame whose index holds ids."""
    if not is_table(data):
        matrix = _arrays.dense(name, data)
        rows, columns = np.indices(matrix.shape).reshape(2, -1)
        return as_input(
            name, {"source_index": rows, "destination_index": columns, "distance": matrix.ravel()}
        )
    given = as_input(name, data)
    if _frames.is_pandas(data) and not isinstance(given, str) and not _index(data):
        # Without a header, the index names the rows of a matrix, and is passed over in a list of pairs.
        given[1].insert(0, ("", _cells(name, data.index.get_level_values(0))))
    return given


def names(given: Any) -> list[str] | None:
    """One name or several, as a list."""
    return None if given is None else [given] if isinstance(given, str) else list(map(str, given))


def _index(frame: Any) -> list[tuple[Any, Any]]:
    """The levels of a pandas index that are more than row numbers. One without a name is the ids."""
    index = frame.index
    if index.names == [None]:
        is_ids = index.dtype.kind not in "iu" and "id" not in frame.columns
        return [("id", index)] if is_ids else []
    return [
        (name, index.get_level_values(name)) for name in index.names if name and name not in frame.columns
    ]


def _is_geometry(values: Any) -> bool:
    return getattr(getattr(values, "dtype", None), "name", None) == "geometry"


def _cells(name: str, values: Any) -> _Cells:
    if _is_geometry(values):
        return ["" if cell is None else cell.wkb_hex for cell in np.asarray(values)]
    array = np.array(values, dtype=object) if isinstance(values, list | tuple) else np.asarray(values)
    if array.ndim not in (1, 2):
        raise ValueError(f"{name}: expected a value or a list of numbers for each row")
    first = next((cell for cell in array if not _frames.is_missing(cell)), None)
    if isinstance(first, list | tuple | np.ndarray):
        # Lists of anything but numbers, such as words, are text.
        with contextlib.suppress(TypeError, ValueError):
            lists = (np.nan if _frames.is_missing(cell) else cell for cell in _arrays.with_nan(array))
            return [np.require(np.atleast_1d(cell), np.float64, ["C", "A"]) for cell in lists]
        return [str(cell) for cell in array]
    if isinstance(first, bytes) and first[:1] in (b"\0", b"\1"):
        # WKB, as in GeoParquet that pandas, Polars or Arrow has read.
        return [cell.hex() if isinstance(cell, bytes) else "" for cell in array]
    if array.dtype == object:
        missing = [_frames.is_missing(cell) for cell in array]
        if any(
            isinstance(cell, float | np.floating) and not gap
            for cell, gap in zip(array, missing, strict=True)
        ):
            # As text, 1.250 could be read as a thousand and more.
            filled = np.array([np.nan if gap else cell for cell, gap in zip(array, missing, strict=True)])
            if filled.dtype.kind == "f":
                return filled.astype(np.float64)
        return ["" if gap else str(cell) for cell, gap in zip(array, missing, strict=True)]
    for kind in (np.bool_, np.int64, np.float64):
        if np.can_cast(array.dtype, kind) and array.dtype != np.uint64:
            return np.require(array, kind, ["C", "A"])
    return [str(cell) for cell in array]
