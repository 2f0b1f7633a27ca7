"""The graph of tasks, and the cluster that runs it."""

from __future__ import annotations

import itertools
import json
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, replace
from typing import Any, Literal

import numpy as np
from dask import delayed
from distributed import Client, LocalCluster, default_client

from .. import _scalars
from .._costs import Cost
from .._objectives.targets import Modular
from .._problem import Problem
from .._results import Solution
from .._settings import Method
from . import _tree
from ._costs import ColumnCost, pricing
from ._rows import Rows, Task, batches, deal
from ._sources import Reading, read

_PART_ROWS = 10_000
_FAN_IN = 4
_PARAMS = {
    "facility-location": {"similarity", "bandwidth"},
    "feature-based": {"concave", "weights"},
    "coverage": {"weights"},
}


def maximize(
    data: Any,
    objective: Literal["facility-location", "feature-based", "coverage"] = "facility-location",
    cost: Cost | ColumnCost | None = None,
    budget: float | None = None,
    *,
    objective_params: dict[str, Any] | None = None,
    columns: str | Sequence[str] | None = None,
    id: str | None = None,
    client: Client | None = None,
    partitions: int | None = None,
    targets: int = 50_000,
    method: Method = "auto",
    seed: int = 0,
) -> Solution:
    """A valuable set of the rows of `data` that costs at most `budget`.

    The rows are dealt into parts at random. Greedy chooses from each part, and then from the choices
    of four at a time, up a tree. The value is the true one, on all rows; no bound is proved. The same
    data, seed and partitions give the same set on any number of workers.

    Args:
        data: A Dask array with a row for each item, dense or of SciPy sparse chunks; or Parquet files,
            as a path, a folder, a pattern or a list of these.
        objective: Its kind.
        cost: Any `Cost` on all the rows, any `ColumnCost`, or their sum. By default each row costs 1.
        budget: The most that the set may cost.
        objective_params: `similarity` and `bandwidth`, or `concave` and `weights`, as on one machine.
        columns: The Parquet columns that make a row. By default the one column of lists, or else all
            other columns of numbers. For coverage, a list holds the numbers of the row's targets.
        id: A Parquet column that names the rows, for `Solution.ids`.
        client: By default the current one; without one, a cluster on this machine for this call.
        partitions: By default, one for each 10,000 rows. A part should hold many times more rows than
            fit the budget.
        targets: For facility location, how many rows stand for all when choices are merged.
        method: For the last merge.
        seed: Seeds every random choice.
    """
    if objective not in _PARAMS:
        raise ValueError(f"objective: {objective!r} is none of {', '.join(_PARAMS)}")
    params = dict(objective_params or {})
    for name in params.keys() - _PARAMS[objective]:
        raise ValueError(f"objective_params: {name!r} is none of {', '.join(sorted(_PARAMS[objective]))}")
    budget, targets = _scalars.number("budget", budget), _scalars.whole("targets", targets, 1)
    seed = _scalars.seed_of(seed or 0)
    # The core refuses a bad budget, method or seed now, and not after all the other work.
    Problem(Modular([])).maximize(budget, method=method, seed=seed)

    prices, extras = pricing(cost)
    job = _tree.Job(objective, params, prices, budget, method, seed, targets)
    reading = Reading(signed=job.serves_rows, listed=objective == "coverage")
    blocks, count = read(data, reading, columns, id, extras)
    for size in prices.sizes - {count}:
        raise ValueError(f"cost: there are {size} entries for {count} rows")
    parts = (
        math.ceil(count / _PART_ROWS) if partitions is None else _scalars.whole("partitions", partitions, 1)
    )

    with _connected(client) as client:
        if params.get("similarity") == "gaussian" and params.get("bandwidth") is None:
            job = replace(job, params={**params, "bandwidth": _bandwidth(client, blocks)})
        # As a task of its own, the job is sent once. Nothing is scattered, so Dask can redo any loss.
        shared = delayed(job, traverse=False)
        chosen, found, evaluations = client.compute(_tournament(deal(blocks, parts, seed), shared)).result()
        scored = (
            _rescored(found, client, blocks, chosen, shared) if job.serves_rows and len(chosen) else found
        )

    note = f"chosen from {parts:,} random parts of {count:,} rows; the value is on all rows, with no bound"
    # What the last merge proved holds among its own candidates only.
    facts: dict[str, Any] = {"upper_bound": None, "gap": None, "optimal": False, "guarantee": None}
    facts |= {"method": "distributed", "stop_reason": "effort", "evaluations": evaluations, "notes": [note]}
    numbers, ids = chosen.numbers.tolist(), None if chosen.ids is None else chosen.ids.tolist()
    steps = [replace(step, item=number) for step, number in zip(scored.steps, numbers, strict=True)]
    written = (
        json.loads(found.to_json()) | facts | {"value": scored.value, "total_value": None, "items": count}
    )
    written["selected"] = list(map(str, numbers))
    written["steps"] = [asdict(step) | {"item": str(step.item)} for step in steps]
    whole = replace(scored, selected=numbers, ids=ids, steps=steps, stats=None, **facts)
    return whole._backed_by(json.dumps(written))


@contextmanager
def _connected(client: Client | None) -> Iterator[Client]:
    try:
        client = client or default_client()
    except ValueError:
        client = None
    if client is not None:
        yield client
        return
    # The core lets go of the GIL and has threads of its own, so more processes would only add copies.
    # Dask serves health checks even without a dashboard: they too stay on loopback.
    with (
        LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            processes=False,
            protocol="tcp",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address="127.0.0.1:0",
        ) as cluster,
        Client(cluster, set_as_default=False) as own,
    ):
        yield own


def _tournament(parts: list[Task], job: Task) -> Task:
    level = [delayed(_tree.enter)(part, job) for part in parts]
    while len(level) > 1:
        narrowed = [delayed(_tree.narrow)(shortlist, job) for shortlist in level]
        level = [delayed(_tree.merge)(branches, job) for branches in batches(narrowed, _FAN_IN)]
    return delayed(_tree.conclude)(level[0], job)


def _rescored(found: Solution, client: Client, blocks: list[Task], chosen: Rows, job: Task) -> Solution:
    """Facility location is a sum over the targets, so the gains in each block add up."""
    shared = delayed(chosen, traverse=False)
    level = [delayed(_tree.gains)(block, shared, job) for block in blocks]
    while len(level) > 1:
        level = [delayed(sum)(bundle) for bundle in batches(level, 16)]
    gains = client.compute(level[0]).result().tolist()
    running = zip(found.steps, gains, itertools.accumulate(gains), strict=True)
    steps = [replace(step, gain=gain, value=value) for step, gain, value in running]
    return replace(found, steps=steps, value=steps[-1].value)


def _bandwidth(client: Client, blocks: list[Task]) -> float:
    """The default of one machine, so that all parts measure alike."""
    moments = client.gather(client.compute([delayed(_tree.moments)(block) for block in blocks]))
    counts, means, spreads = map(np.array, zip(*moments, strict=True))
    between = counts @ ((means - counts @ means / counts.sum()) ** 2).sum(axis=1)
    return math.sqrt((spreads.sum() + between) / counts.sum() / 2) or 1.0
