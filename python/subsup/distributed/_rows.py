"""Some rows of the data, and how they are dealt into random parts."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from dask import delayed
from numpy.typing import NDArray
from scipy import sparse

Task: TypeAlias = Any
"""A `dask.delayed` result."""

# A block is dealt to at most this many others at a time, so that tasks grow as n log n and not as n².
_MOST_HANDS = 16


@dataclass(frozen=True)
class Rows:
    """Rows with all that is known of them, in the order of their numbers."""

    numbers: NDArray[np.int64]
    matrix: Any
    """A NumPy array or a SciPy CSR array."""
    columns: list[NDArray[np.float64]]
    """What the cost needs."""
    ids: NDArray[Any] | None

    def __len__(self) -> int:
        return len(self.numbers)

    def __sizeof__(self) -> int:
        """Dask spills to disk by this."""
        matrix = [self.matrix.data, self.matrix.indices] if sparse.issparse(self.matrix) else [self.matrix]
        return sum(array.nbytes for array in (self.numbers, *matrix, *self.columns))

    def take(self, at: NDArray[np.intp] | Sequence[int]) -> Rows:
        at = np.asarray(at, dtype=np.intp)
        ids = None if self.ids is None else self.ids[at]
        return Rows(self.numbers[at], self.matrix[at], [column[at] for column in self.columns], ids)

    def lots(self, seed: int, purpose: int) -> NDArray[np.uint64]:
        """A random number for each row, which depends on its number and not on where it is stored."""
        # This is SplitMix64, whose k-th output needs none of those before it.
        start = np.random.SeedSequence([seed, purpose]).generate_state(1, np.uint64)
        lots = start + self.numbers.astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB):
            lots = (lots ^ (lots >> np.uint64(shift))) * np.uint64(factor)
        return np.asarray(lots ^ (lots >> np.uint64(31)))


def join(pieces: Sequence[Rows]) -> Rows:
    matrices = [piece.matrix for piece in pieces]
    is_sparse = any(map(sparse.issparse, matrices))
    whole = Rows(
        np.concatenate([piece.numbers for piece in pieces]),
        sparse.vstack(list(map(sparse.csr_array, matrices)), "csr")
        if is_sparse
        else np.concatenate(matrices),
        [np.concatenate(parts) for parts in zip(*(piece.columns for piece in pieces), strict=True)],
        None if pieces[0].ids is None else np.concatenate([piece.ids for piece in pieces]),
    )
    return whole.take(np.argsort(whole.numbers, kind="stable"))


def deal(blocks: list[Task], parts: int, seed: int) -> list[Task]:
    """Sends each row of `blocks` to one of `parts` parts at random."""

    def route(pieces: list[Task], first: int, end: int) -> list[Task]:
        hands = min(_MOST_HANDS, end - first)
        edges = [first + (end - first) * hand // hands for hand in range(hands + 1)]
        shares = [delayed(_split, nout=hands)(piece, edges, parts, seed) for piece in pieces]
        dealt = []
        for hand, (low, high) in enumerate(itertools.pairwise(edges)):
            own = [share[hand] for share in shares]
            if high - low == 1:
                dealt.append(delayed(join)(own))
            else:
                dealt += route([delayed(join)(bundle) for bundle in batches(own, hands)], low, high)
        return dealt

    return route(blocks, 0, parts)


def _split(rows: Rows, edges: list[int], parts: int, seed: int) -> list[Rows]:
    part = rows.lots(seed, 0) % np.uint64(parts)
    return [
        rows.take(np.flatnonzero((low <= part) & (part < high))) for low, high in itertools.pairwise(edges)
    ]


def batches(tasks: list[Task], size: int) -> list[list[Task]]:
    return [tasks[start : start + size] for start in range(0, len(tasks), size)]
