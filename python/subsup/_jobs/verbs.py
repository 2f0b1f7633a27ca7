"""`team`, `place` and `sample`, with the options of the command's verbs."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .. import _arrays, _core, _frames
from .._scalars import as_json
from .answer import JobOptions, JobSolution, Request
from .inputs import Input, Table, as_distances, as_input, as_points, is_table, names

if TYPE_CHECKING:
    from typing_extensions import Unpack


def team(
    results: Table | Iterable[Table],
    prices: Table | None = None,
    *,
    budget: float | None = None,
    target: float | str | None = None,
    protocol: Literal["debate", "best", "single", "vote", "agree", "verify", "cascade"] = "debate",
    checker: bool = False,
    lead: str | None = None,
    rounds: int = 2,
    openness: float = 1.0,
    view: Literal["global", "local"] = "global",
    peers: int | None = None,
    bill_history: bool = False,
    holdout: float | None = None,
    prompt_tokens: float | None = None,
    reply_tokens: float | None = None,
    unanswered: Literal["drop", "wrong"] = "drop",
    metric: str | Iterable[str] | None = None,
    filter: str | Iterable[str] | None = None,
    pass_mark: float | None = None,
    **options: Unpack[JobOptions],
) -> JobSolution:
    """Which language models to ask, and how.

    The value is the accuracy on the given questions, from 0 to 1, and for a debate a ceiling. Under the other
    protocols, `details["expected_accuracy"]` is what to expect on new questions.

    Args:
        results: One or several tables (agent, question, correct, answer; or a column for each agent),
            Inspect AI logs, lm-evaluation-harness samples, or folders of logs. A table is a path, a data
            frame or a dict of columns.
        prices: A table (agent, input_price, output_price in USD per million tokens), or LiteLLM's JSON.
            Results with a column `cost` need none, except for a debate.
        budget: The whole bill in USD per 1,000 questions.
        target: An accuracy, such as 0.9 or "90%".
        protocol: How the answers become one. "best" takes whichever of "single", "vote" and "agree" is
            expected to do best.
        checker: Whether you can check an answer, so that "best" may also take "verify" or "cascade".
        lead: The agent whose last answer counts in a debate; by default the best one.
        rounds: The rounds of debate after the first answers.
        openness: The chance that a wrong agent turns right in a round in which it hears a right answer.
        view: Whether an agent hears the whole team, or `peers` agents (5 by default) drawn at random.
        bill_history: Whether to bill the replies of all earlier rounds again in each round.
        holdout: The share of the questions that is kept out of the choice, to score the team on.
        prompt_tokens, reply_tokens: Lengths, in place of what the results say.
        unanswered: What to do with a question that not every agent answered.
        metric, filter: Which scorer, metric or column and which filter count; by default the first.
        pass_mark: The least score that is right; by default any above a half.

    Keyword Args:
        group: The column that names each item's group, or several; here of the prices.
        at_least, at_most: A limit for each group, or a dict of limits by group or by grouping's column.
        limits: The most that each of some columns may add up to, such as {"input_price": 5}.
        conflicts, start: As for `Problem`, or the path of a table of pairs and of a JSON result.
        reading: Any of "encoding", "delimiter", "decimal", "sheet" and "header_row".

    `include`, `exclude`, `min_items`, `max_items` and the other options are those of `maximize`.
    """
    own, request = _own_options(locals(), "results", "prices"), Request(budget, target, options)
    tables = [as_input("results", table) for table in ([results] if is_table(results) else results)]
    priced = None if prices is None else as_input("prices", prices)
    given = as_json(**own | {"metric": names(metric), "filter": names(filter), "seed": request.seed})
    return request.solve(_core.Job.team(tables, priced, given))


def place(
    sites: Table,
    demand: Table | None = None,
    *,
    budget: float | None = None,
    target: float | str | None = None,
    objective: Literal["coverage", "distance"] = "coverage",
    radius: float | str | None = None,
    distances: Table | None = None,
    unit: str | None = None,
    crs: Any = None,
    demand_crs: Any = None,
    layer: str | None = None,
    demand_layer: str | None = None,
    distances_layer: str | None = None,
    fade: Literal["none", "linear", "gaussian"] = "none",
    weight: str | None = None,
    price: str | None = None,
    radius_column: str | None = None,
    per_pair: float | None = None,
    interference: float | None = None,
    within: float | str | None = None,
    spacing: float | str | None = None,
    id: str | None = None,
    demand_id: str | None = None,
    lat: str | None = None,
    lon: str | None = None,
    x: str | None = None,
    y: str | None = None,
    geometry: str | None = None,
    distance: str | None = None,
    **options: Unpack[JobOptions],
) -> JobSolution:
    """Which sites cover the most demand, or lie nearest to it.

    Args:
        sites: A table with latitude and longitude or x and y, a GeoDataFrame or a path of geodata, an
            array of x and y, or a table of distances (site, point, distance).
        demand: The points to be covered; by default the sites themselves.
        objective: "distance" makes the demand's total distance to its nearest site least (p-median). It
            takes no radius, and a target is then the most that this distance may be.
        radius: How far a site reaches, such as "5km".
        distances: A table or matrix of distances, to use in place of the positions.
        unit: The unit of x and y, of distances and of bare numbers; by default "m".
        crs, demand_crs: The coordinate system of input that states none, and of the demand alone: an EPSG
            code, a PROJ string, a `pyproj.CRS`, or "none" for a plane.
        layer, demand_layer, distances_layer: Which layer to read from a file that has several.
        fade: How coverage fades with distance.
        weight, price: The columns of the points' weights and the sites' prices; "none" for 1 each.
        radius_column: The column with each site's own radius.
        per_pair: A charge for each pair of chosen sites.
        interference: A charge for each pair of chosen sites that are closer than `within`.
        spacing: The least distance from a chosen site to another, or to an existing one.
        id, demand_id, lat, lon, x, y, geometry, distance: Columns that do not have a usual name.

    Keyword Args:
        existing: The sites that are there already: their ids as text, their positions, a mask, a column of
            truth values, "COLUMN=VALUE", or the path of an earlier JSON result.

    The other options are as for `team`.
    """
    own, request = _own_options(locals(), "sites", "demand", "distances"), Request(budget, target, options)
    texts = ("radius", "within", "spacing", "crs", "demand_crs")
    own |= {name: str(own[name]) for name in texts if own[name] is not None}
    candidates, site_frame = as_points("sites", sites)
    points, demand_frame = (None, None) if demand is None else as_points("demand", demand)
    region = as_json(**own, has_existing=request.has_existing, frames=[site_frame, demand_frame])
    pairs = None if distances is None else as_distances("distances", distances)
    return request.solve(_core.Job.place(candidates, points, pairs, region))


def sample(
    data: Table | _frames.Data,
    *,
    budget: float | None = None,
    target: float | str | None = None,
    objective: Literal[
        "facility-location", "feature-based", "saturated-coverage", "graph-cut", "log-determinant"
    ] = "facility-location",
    similarity: Literal["cosine", "dot", "gaussian"] | None = None,
    metric: Literal["euclidean", "manhattan", "cosine", "haversine"] | None = None,
    bandwidth: float | None = None,
    columns: str | Iterable[str] | None = None,
    ignore: str | Iterable[str] | None = None,
    scaling: Literal["none", "standard", "range"] = "none",
    missing: Literal["skip", "mean"] | None = None,
    id: str | None = None,
    items: Table | None = None,
    cost: str | _frames.Data | None = None,
    power: float | None = None,
    per_pair: float | None = None,
    scale: Literal["auto", "exact", "sampled"] = "auto",
    memory_limit: int | None = None,
    rows: str | os.PathLike[str] | None = None,
    **options: Unpack[JobOptions],
) -> JobSolution:
    """Which rows represent a table of features or embeddings.

    `selected` holds their positions, and `ids` their ids as text.

    Args:
        data: A table whose columns hold numbers or lists of them, an .npy file, or an array. An array is
            not copied unless it is rescaled.
        objective: What a set of rows is worth.
        similarity, bandwidth: How two rows are compared; by default by cosine.
        metric: A distance in place of the similarity, which makes facility location k-medoids.
        columns: The features, where "e*" takes all that begin so; by default lists, or else numbers,
            truth values and a frame's categories. Text that is named here is read as categories.
        ignore: Columns that are no features.
        scaling: Rescales each feature to a mean of 0 and a deviation of 1, or to run from 0 to 1.
        missing: Leaves out the rows in which a feature is missing, or fills in the feature's mean. All rows
            keep their positions.
        id: The column that names the rows; "none" numbers them.
        items: A table with the ids, costs and groups of the rows of `data`, in the same order.
        cost: The column with what each row costs, or those numbers; by default 1 each.
        power: Raises the sum of the costs to this power.
        per_pair: A charge for each pair of chosen rows.
        scale, memory_limit: As for `FacilityLocation`.
        rows: A file to write the chosen rows of a table to, with all their columns as they were.

    Keyword Args:
        existing: The rows that are labelled already, in any form that `place` takes.

    The other options are as for `team`.
    """
    own, request = _own_options(locals(), "data", "items", "rows"), Request(budget, target, options)
    if id is None and items is None and _frames.is_pandas(data) and data.index.name is not None:
        id = str(data.index.name)
    source: Input | _arrays.Dense | _arrays.Csr
    by_product = bandwidth is None and (metric or similarity) in (None, "cosine", "dot")
    is_plain = by_product and (objective, scaling) == ("facility-location", "none")
    if is_plain and _arrays.stays_sparse(data) and not np.isnan(data.tocsr().data).any():
        source = _arrays.links("data", data)
    else:
        source = as_input("data", data) if is_table(data) else _arrays.dense("data", _arrays.with_nan(data))
    item_table = None if items is None else as_input("items", items)
    if cost is not None and not isinstance(cost, str):
        table = item_table
        if table is None and isinstance(source, tuple) and not isinstance(source, _arrays.Csr):
            table = source
        if table is None:
            table = item_table = ("cost", [])
        if isinstance(table, str):
            raise TypeError("cost: with a file of items, name one of its columns")
        # A name that no column of the user's is likely to have.
        table[1].append(("cost of each row", _arrays.vector("cost", cost)))
        cost = "cost of each row"
    own.update(columns=names(columns), ignore=names(ignore), id=id, cost=cost, reserved=request.columns)
    own.update(categories=_frames.categories(data))
    existing = options.get("existing")
    own.update(existing=[existing] if isinstance(existing, str) else None, has_existing=request.has_existing)
    return request.solve(_core.Job.sample(source, item_table, as_json(**own)), rows)


def _own_options(arguments: dict[str, Any], *inputs: str) -> dict[str, Any]:
    """The arguments that are fields of the job's options in Rust: all but its `inputs`, goal and search."""
    others = {*inputs, "budget", "target", "options"}
    own = {name: value for name, value in arguments.items() if name not in others}
    return own | {"reading": dict(arguments["options"].get("reading") or {})}
