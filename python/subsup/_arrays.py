"""Users' data as the plain arrays that the core borrows."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._frames import Data, check_order, column_names, index_of, is_arrow, is_missing, is_polars, is_sparse
from ._scalars import MOST_ITEMS, whole

Floats: TypeAlias = NDArray[np.float64]
Dense: TypeAlias = NDArray[np.floating[Any]]
Indices: TypeAlias = NDArray[np.uintp]

# Below this many entries, small integers become f64, for which the core keeps more digits.
_LARGE = 1 << 22
# The share of entries up to which sparse vectors are compared faster than dense ones.
_SPARSE = 0.1


class Csr(NamedTuple):
    """Compressed rows: row i links to `targets[starts[i]:starts[i + 1]]`. No values means all are 1."""

    columns: int
    starts: Indices
    targets: NDArray[np.uint32]
    values: Floats | None


def with_nan(data: Data) -> Data:
    """Rows of numbers, with NaN wherever a value, or a whole row, is marked as missing in another way."""
    if np.ma.is_masked(data):
        return data.astype(np.float64).filled(np.nan)
    if is_sparse(data):
        return data
    if not isinstance(data, list | tuple):
        if not hasattr(data, "__array__") or (array := np.asarray(data)).dtype != object or not array.ndim:
            return data
        data = array
    filled = [row for row in data if not is_missing(row)]
    if not filled or not all(isinstance(row, list | tuple | np.ndarray) for row in filled):
        return data

    def cells(row: Any) -> Any:
        is_plain = row.dtype != object if isinstance(row, np.ndarray) else set(map(type, row)) <= {float, int}
        return row if is_plain else [np.nan if is_missing(cell) else cell for cell in row]

    return [[np.nan] * len(filled[0]) if is_missing(row) else cells(row) for row in data]


def weights(data: Data, targets: Any) -> Floats | None:
    """A weight for each target, if there are any. `targets` is their pandas index, or None."""
    check_order("weights", index_of(data), targets)
    return optional_vector("weights", data)


def vector(name: str, data: Data) -> Floats:
    """One number for each row. A table of one column will do."""
    array = _numeric(name, data)
    if array.ndim == 2 and array.shape[1] == 1:
        array = array[:, 0]
    if array.ndim != 1:
        raise ValueError(f"{name}: expected a list of numbers, not an array of shape {array.shape}")
    return _lendable(array, np.float64)


def optional_vector(name: str, data: Data) -> Floats | None:
    return None if data is None else vector(name, data)


def dense(name: str, data: Data) -> Dense:
    """A matrix of f32 or f64 in row order: `data` itself where it is one."""
    array = _matrix(name, data)
    single = np.can_cast(array.dtype, np.float32) and (array.dtype.kind == "f" or array.size > _LARGE)
    return _lendable(array, np.float32 if single else np.float64)


def table(name: str, data: Data) -> Dense | Csr:
    """A matrix that stays sparse if it is."""
    return links(name, data) if is_sparse(data) else dense(name, data)


def stays_sparse(data: Data) -> bool:
    """Whether `data` is sparse, with no negative entry and so few others that a dense product is slower."""
    if not is_sparse(data) or data.ndim != 2 or data.dtype.kind not in "biuf":
        return False
    return bool(data.nnz <= _SPARSE * data.shape[0] * data.shape[1] and not (data.tocsr().data < 0).any())


def links(name: str, data: Data, *, values: bool = True) -> Csr:
    """The entries of a matrix that are not 0, with or without their values."""
    if not is_sparse(data):
        array = _matrix(name, data)
        present = array != 0
        starts = np.concatenate([[0], np.cumsum(np.count_nonzero(present, axis=1))])
        return _csr(name, array.shape[1], starts, np.nonzero(present)[1], array[present], values)
    if data.ndim != 2 or data.dtype.kind not in "biuf":
        raise ValueError(f"{name}: expected a matrix of real numbers, not {data.dtype} of shape {data.shape}")
    matrix = data.tocsr()
    # SciPy adds up an entry that is stored twice, which changes its value but not that it is a link.
    if values and not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    end = matrix.indptr[-1]
    return _csr(name, matrix.shape[1], matrix.indptr, matrix.indices[:end], matrix.data[:end], values)


def indices(name: str, items: Any, count: int | None) -> Indices:
    """Positions among `count` items, from whole numbers or a mask."""
    if isinstance(items, str | bytes) or not isinstance(items, Iterable):
        raise TypeError(f"{name}: expected a list of row numbers, not {items!r}")
    array = np.asarray(items if hasattr(items, "__array__") else list(items))
    if array.dtype == bool and array.ndim == 1:
        if count not in (None, len(array)):
            raise ValueError(f"{name}: the mask has {len(array)} entries for {count} items")
        array = np.flatnonzero(array)
    if array.size and (array.dtype.kind not in "iu" or array.ndim != 1):
        raise ValueError(f"{name}: expected a list of row numbers, not {array.dtype} of shape {array.shape}")
    if len(array) == count and np.isin(array, (0, 1)).all() and len(np.unique(array)) < len(array):
        raise ValueError(
            f"{name}: a 0 or 1 for each item looks like a mask; pass booleans, as with .astype(bool), "
            "or row numbers"
        )
    for item in array[(array < 0) | (array >= (MOST_ITEMS if count is None else count))][:1]:
        raise ValueError(f"{name}: there is no item {item}" + (f" among {count}" if count else ""))
    return _lendable(array.ravel(), np.uintp)


def distinct(name: str, items: Any, count: int | None) -> Indices:
    positions = indices(name, items, count)
    if len(np.unique(positions)) < len(positions):
        raise ValueError(f"{name}: an item is listed twice")
    return positions


def _lendable(array: NDArray[Any], dtype: Any) -> NDArray[Any]:
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])


def _csr(
    name: str, columns: int, starts: NDArray[Any], targets: NDArray[Any], entries: NDArray[Any], values: bool
) -> Csr:
    whole(f"{name}, columns", columns)
    if not _all_positive(entries):
        for at in np.flatnonzero(~((entries >= 0) & (entries < np.inf)))[:1]:
            cause = "is negative" if entries[at] < 0 else "is not a finite number"
            row = np.searchsorted(starts, at, side="right") - 1
            raise ValueError(f"{name}, row {row}, column {targets[at]}: {entries[at]} {cause}")
        kept = np.flatnonzero(entries)
        starts, targets, entries = np.searchsorted(kept, starts), targets[kept], entries[kept]
    if targets.dtype == np.int32:
        targets = targets.view(np.uint32)
    numbers = _lendable(entries, np.float64) if values else None
    return Csr(columns, _lendable(starts, np.uintp), _lendable(targets, np.uint32), numbers)


def _all_positive(entries: NDArray[Any]) -> bool:
    if entries.dtype.kind == "f":
        return _core.all_positive(_lendable(entries, np.float32 if entries.itemsize <= 4 else np.float64))
    return bool(entries.min(initial=1) > 0)


def _matrix(name: str, data: Data) -> NDArray[Any]:
    array = _numeric(name, data)
    if array.shape == (0,):
        return array.reshape(0, 0)
    if array.ndim != 2:
        hint = ". Reshape your data with .reshape(-1, 1) for one column" if array.ndim == 1 else ""
        raise ValueError(f"{name}: expected a row for each item, not an array of shape {array.shape}{hint}")
    return array


def _numeric(name: str, data: Data) -> NDArray[Any]:
    """`data` as an array of real numbers, of any type and shape."""
    if is_sparse(data):
        data = data.toarray()
    elif isinstance(data, str | bytes | Set | Mapping) or data is None:
        raise TypeError(f"{name}: expected an array of numbers, not {type(data).__name__}")
    elif isinstance(data, Iterator):
        data = list(data)
    if np.ma.is_masked(data):
        raise ValueError(f"{_place(name, data, np.argwhere(data.mask)[0])}: the entry is masked")
    _refuse_dates(name, data)
    if _needs_columns(data):
        columns = data.columns if is_arrow(data) else data.get_columns()
        names = (f"{name}, column {header!r}" for header in column_names(data))
        return np.column_stack(list(map(_numeric, names, columns)))
    try:
        array = np.asarray(data)
    except ValueError:
        raise _ragged(name, data) from None
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind == "c":
        raise ValueError(f"{name}: Complex data not supported; take its real part or its size")
    if array.dtype.kind in "mM":
        raise ValueError(f"{name}: {array.dtype} is not a number; convert it to a unit of your choice")
    # One text in a list has turned all its numbers into text.
    cells = np.asarray(data, dtype=object) if isinstance(data, list | tuple) else array
    if cells.ndim == 1 and cells.size and isinstance(cells[0], list | tuple | np.ndarray):
        return _numeric(name, _rows_of_one_length(name, cells))
    if cells.ndim == 2 and cells.shape[1] == 1 and cells.size and isinstance(cells[0, 0], list | np.ndarray):
        return _numeric(name, _rows_of_one_length(name, cells[:, 0]))
    if not all(map(_is_real, set(map(type, cells.flat)))):
        at, cell = next((at, cell) for at, cell in np.ndenumerate(cells) if not _is_real(type(cell)))
        raise ValueError(f"{_place(name, data, at)}: {cell!r} is not a number")
    return cells.astype(np.float64)


def _is_real(kind: type) -> bool:
    return issubclass(kind, numbers.Number | np.bool_) and not issubclass(kind, complex | np.timedelta64)


def _needs_columns(data: Data) -> bool:
    """Whether a frame is converted column by column, since its library would not make one matrix of it."""
    if is_arrow(data):
        return bool(data.num_columns)
    return is_polars(data) and any(kind.is_nested() for kind in data.dtypes)


def _refuse_dates(name: str, data: Data) -> None:
    """Polars would hand over dates and durations beside other columns as bare numbers."""
    if is_polars(data):
        for column, kind in data.schema.items():
            if kind.is_temporal():
                raise ValueError(f"{name}, column {column!r}: {kind} is not a number")


def _rows_of_one_length(name: str, rows: NDArray[Any]) -> NDArray[Any]:
    """A column that holds a vector in each cell, as embeddings often come."""
    try:
        return np.stack(list(rows))
    except ValueError:
        raise _ragged(name, rows) from None


def _ragged(name: str, rows: Any) -> ValueError:
    sizes = [len(row) if hasattr(row, "__len__") else 1 for row in rows]
    for row, size in enumerate(sizes):
        if size != sizes[0]:
            return ValueError(f"{name}, row {row}: it has {size} entries, and row 0 has {sizes[0]}")
    return ValueError(f"{name}: expected rows of numbers, all of one length")


def _place(name: str, data: Data, at: Sequence[int]) -> str:
    words = [name, *(f"{axis} {index}" for axis, index in zip(("row", "column"), at, strict=False))]
    named = len(at) == 2 and hasattr(data, "columns")
    return ", ".join(words) + (f" ({data.columns[int(at[1])]!r})" if named else "")
