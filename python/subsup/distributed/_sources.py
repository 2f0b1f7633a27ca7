"""Dask arrays and Parquet files as blocks of rows, read and checked on the workers."""

from __future__ import annotations

import glob
import itertools
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dask.array as da
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.dataset
from dask import delayed
from dask.utils import natural_sort_key
from numpy.typing import NDArray
from scipy import sparse

from .. import _arrays, _frames
from .._errors import warn
from ._rows import Rows, Task

# Row groups are read together until they have this many rows.
_LEAST_BLOCK = 50_000
# The width of a matrix made from lists of targets, of which the highest is not known.
_ANY_TARGET = 2**63 - 1


@dataclass(frozen=True)
class Reading:
    """What the objective asks of its data."""

    signed: bool
    """Whether it takes dense vectors of any sign, and not amounts."""
    listed: bool
    """Whether a Parquet list holds the numbers of targets, and not a vector."""


def read(
    data: Any, reading: Reading, columns: str | Sequence[str] | None, id: str | None, extras: list[Any]
) -> tuple[list[Task], int]:
    """The blocks of `data` with the `extras` that the cost needs, and the number of rows."""
    names = [extra for extra in extras if isinstance(extra, str)]
    if isinstance(data, da.Array | np.ndarray):
        if columns is not None or id is not None or names:
            raise ValueError("only Parquet files have named columns; give the cost arrays of its own")
        loaded, sizes = _array_blocks(da.asarray(data))
    else:
        loaded, sizes = _parquet_blocks(data, reading, columns, id, names)
    if not sum(sizes):
        raise ValueError("data: it has no rows")
    aligned = [[extra] * len(sizes) if isinstance(extra, str) else _aligned(extra, sizes) for extra in extras]
    starts = itertools.accumulate(sizes, initial=0)
    tasks = zip(loaded, starts, *aligned, strict=False)
    return [delayed(_rows)(block, start, reading, id, own) for block, start, *own in tasks], sum(sizes)


@dataclass(frozen=True)
class _Block:
    matrix: Any
    named: dict[str, NDArray[Any]]
    origin: str = "data"
    start: int | None = None
    """The number of its first row in its own file."""


def _array_blocks(array: Any) -> tuple[list[Task], list[int]]:
    if array.ndim != 2:
        raise ValueError(f"data: expected a row for each item, not an array of shape {array.shape}")
    if np.isnan(array.shape).any():
        raise ValueError("data: its size is not known; call compute_chunk_sizes() on it first")
    array = array.rechunk({1: -1})
    return [delayed(_Block)(chunk, {}) for chunk in array.to_delayed().ravel()], list(array.chunks[0])


def _aligned(column: Any, sizes: list[int]) -> list[Task]:
    if not isinstance(column, da.Array):
        column = da.from_array(_arrays.vector("cost", column), chunks=-1)
    if column.shape != (sum(sizes),):
        raise ValueError(f"cost: a column has the shape {column.shape}, and there are {sum(sizes)} rows")
    return list(column.rechunk((tuple(sizes),)).to_delayed())


def _parquet_blocks(
    data: Any, reading: Reading, columns: str | Sequence[str] | None, id: str | None, names: list[str]
) -> tuple[list[Task], list[int]]:
    named = list(dict.fromkeys(names if id is None else [*names, id]))
    chosen = [columns] if isinstance(columns, str) else None if columns is None else list(columns)
    blocks, sizes = [], []
    for file in _files(data):
        chosen = chosen or _default_columns(file.path, file.physical_schema, named, reading)
        for name in (name for name in chosen + named if name not in file.physical_schema.names):
            raise ValueError(f"{file.path}: no column {name!r} among {', '.join(file.physical_schema.names)}")
        start, groups = 0, []
        for group in file.row_groups:
            groups.append(group)
            size = sum(member.num_rows for member in groups)
            if size >= _LEAST_BLOCK or (size and group.id == file.num_row_groups - 1):
                piece = file.subset(row_group_ids=[member.id for member in groups])
                blocks.append(delayed(_load)(piece, start, chosen, named, reading))
                sizes.append(size)
                start, groups = start + size, []
    return blocks, sizes


def _files(data: Any) -> Iterator[Any]:
    """The Parquet files that paths, folders and patterns name; part-2 comes before part-10."""
    paths = data if isinstance(data, list | tuple) else [data]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise TypeError(f"data: expected a Dask array or paths of Parquet files, not {type(data).__name__}")
    for path in map(os.fspath, paths):
        if "://" in path:
            matches = [path]
        else:
            found = [path] if Path(path).exists() else glob.glob(path, recursive=True)  # noqa: PTH207
            matches = [str(Path(match).absolute()) for match in found]
        if not matches:
            raise FileNotFoundError(f"{path}: no such file or folder")
        files = (file for match in matches for file in pyarrow.dataset.dataset(match).get_fragments())
        yield from sorted(files, key=lambda file: natural_sort_key(file.path))


def _is_list(kind: Any) -> bool:
    return bool(pa.types.is_list(kind) or pa.types.is_large_list(kind) or pa.types.is_fixed_size_list(kind))


def _is_whole(kind: Any) -> bool:
    return bool(pa.types.is_integer(kind) or (pa.types.is_decimal(kind) and kind.scale <= 0))


def _is_fraction(kind: Any) -> bool:
    return bool(pa.types.is_floating(kind) or (pa.types.is_decimal(kind) and kind.scale > 0))


def _is_number(kind: Any) -> bool:
    return _is_whole(kind) or _is_fraction(kind) or bool(pa.types.is_boolean(kind))


def _default_columns(path: str, schema: Any, taken: list[str], reading: Reading) -> list[str]:
    """The one column of lists, or else all columns of numbers that serve nothing else."""
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    free = {column.name: column.type for column in schema if column.name not in [*taken, *index]}
    lists = [name for name, kind in free.items() if _is_list(kind)]
    numbers = [name for name, kind in free.items() if _is_number(kind)]
    if len(lists) > 1 or not (lists or numbers):
        raise ValueError(f"{path}: say with columns= which of {', '.join(schema.names)} to use")
    has_fractions = any(map(_is_fraction, free.values()))
    if lists:
        if has_fractions and not reading.listed and _is_whole(free[lists[0]].value_type):
            warn(f"{path}: only {lists[0]} will count as data; if it holds token ids, give columns=")
        return lists
    if has_fractions and (whole := [name for name in numbers if _is_whole(free[name])]):
        warn(f"{path}: {', '.join(whole)} will count as data; to leave out ids or labels, give columns=")
    if others := [name for name in free if name not in numbers and name.lower() not in ("id", "name")]:
        warn(f"{path}: {', '.join(others)} will be left out, since only numbers can be used; see columns=")
    return numbers


def _load(piece: Any, start: int, chosen: list[str], named: list[str], reading: Reading) -> _Block:
    table = piece.to_table(columns=list(dict.fromkeys(chosen + named)))

    def refuse(name: str, flaws: NDArray[np.bool_], cause: str) -> None:
        for row in np.flatnonzero(flaws)[:1]:
            raise ValueError(f"{piece.path}, row {start + row}, column {name!r}: {cause}")

    for name in table.column_names:
        refuse(name, table[name].is_null().to_numpy(), "it is empty")
    parts = []
    for name in chosen:
        column, listed = table[name], _is_list(table[name].type)
        cells = pc.list_flatten(column) if listed else column
        if not _is_number(cells.type) or (listed and reading.listed and not _is_whole(cells.type)):
            wanted = "whole numbers of targets" if listed and reading.listed else "numbers"
            raise ValueError(f"{piece.path}, column {name!r}: expected {wanted}, not {column.type}")
        if pa.types.is_decimal(cells.type):
            cells = cells.cast(pa.int64() if listed and reading.listed else pa.float64())
        lengths = pc.list_value_length(column).to_numpy() if listed else np.ones(len(table), int)
        if listed and reading.listed:
            if len(chosen) > 1:
                raise ValueError(f"columns: {name!r} lists targets, so it must be the only one")
            targets, starts = cells.fill_null(0).to_numpy().astype(np.int64), np.append(0, np.cumsum(lengths))
            flawed = np.flatnonzero(cells.is_null().to_numpy() | (targets < 0) | (targets >= _ANY_TARGET))
            owners = np.searchsorted(starts, flawed, side="right") - 1
            refuse(name, np.bincount(owners) > 0, "a target is empty, negative or too large")
            links = np.ones(len(targets), bool), targets, starts
            parts.append(sparse.csr_array(links, shape=(len(table), _ANY_TARGET)))
        else:
            refuse(name, lengths != lengths[0], f"its length is not {lengths[0]}, as in the rows before")
            parts.append(cells.to_numpy().reshape(len(table), -1))
    matrix = parts[0] if len(parts) == 1 else np.hstack(parts)
    return _Block(matrix, {name: table[name].to_numpy() for name in named}, piece.path, start)


def _rows(block: _Block, start: int, reading: Reading, id: str | None, extras: list[Any]) -> Rows:
    first = start if block.start is None else block.start
    if _frames.is_sparse(block.matrix) and not reading.signed:
        matrix = sparse.csr_array(block.matrix)
        for at in _flaws(matrix.data, signed=False):
            row = int(np.searchsorted(matrix.indptr, at[0], side="right")) - 1
            raise _refusal(block.origin, first + row, matrix.indices[at], matrix.data[at])
    else:
        # Flags are an eighth the size of the numbers that they would become.
        flags = reading.listed and getattr(block.matrix, "dtype", None) == np.dtype(bool)
        matrix = block.matrix if flags else _arrays.dense(block.origin, block.matrix)
        for at in _flaws(matrix, reading.signed):
            raise _refusal(block.origin, first + at[0], at[1], matrix[at])
    columns = []
    for extra in extras:
        origin, name, row = (
            (block.origin, repr(extra), first) if isinstance(extra, str) else ("cost", 0, start)
        )
        columns.append(_arrays.vector(f"{origin}, column {name}", block.named[extra] if name else extra))
        for at in _flaws(columns[-1], signed=False):
            raise _refusal(origin, row + at[0], name, columns[-1][at])
    numbers = np.arange(start, start + matrix.shape[0], dtype=np.int64)
    return Rows(numbers, matrix, columns, None if id is None else block.named[id])


def _flaws(numbers: NDArray[Any], signed: bool) -> list[tuple[int, ...]]:
    """The place of the first number that the core would refuse. It would name a row of a part."""
    sound = np.isfinite(numbers) if signed else np.isfinite(numbers) & (numbers >= 0)
    return [] if sound.all() else [tuple(np.argwhere(~sound)[0])]


def _refusal(origin: str, row: Any, column: Any, number: Any) -> ValueError:
    cause = "is negative" if np.isfinite(number) else "is not a finite number"
    return ValueError(f"{origin}, row {row}, column {column}: {number} {cause}")
