"""An object of each public class, and all that a caller can see of one."""

import itertools
import json
import pickle
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

import subsup
from subsup.distributed import ColumnCost

from . import INPUTS

IDS = list("abcde")
SETS = [[0], [1, 3], [4, 2, 0], [0, 1, 2, 3, 4]]
PRICES = [2.0, 1.0, 3.0, 1.5, 2.5]
WEIGHTS = [1.0, 2.0, 4.0]
VECTORS = np.array([[8, 1, 0], [1, 7, 2], [0, 3, 6], [5, 5, 1], [2, 0, 4]]) / 8
KERNEL = VECTORS @ VECTORS.T
LINKS = sparse.csr_array(VECTORS)
# pandas' own type for text would tie the pickles to one version of it.
FRAME = pd.DataFrame(VECTORS, pd.Index(IDS, dtype=object), pd.Index(["x", "y", "z"], dtype=object))


def objectives() -> dict[str, subsup.Objective]:
    facility, saturated = subsup.FacilityLocation, subsup.SaturatedCoverage
    return {
        "coverage": subsup.Coverage(VECTORS > 0.3, WEIGHTS),
        "coverage-sets": subsup.Coverage.from_sets(dict(zip(IDS, [[1], [1, 2], [3], [4], [2]], strict=True))),
        "facility": facility(FRAME, "gaussian", bandwidth=0.5, scale="exact", memory_limit=10**6),
        "facility-queries": facility(VECTORS, queries=VECTORS[:3], held=VECTORS[4:], weights=WEIGHTS),
        "facility-dense": facility.from_similarity(VECTORS.astype(np.float32), held=[0.5, 0, 0]),
        "facility-sparse": facility.from_similarity(LINKS, weights=WEIGHTS),
        "facility-distances": facility.from_distances(VECTORS),
        "feature-based": subsup.FeatureBased(VECTORS, "log1p", weights=WEIGHTS),
        "probabilistic": subsup.ProbabilisticCoverage(LINKS, WEIGHTS),
        "saturated": saturated(VECTORS, "dot", share=0.6),
        "saturated-caps": saturated.from_similarity(VECTORS, cap=[1, 1.5, 0.5], weights=WEIGHTS),
        "graph-cut": subsup.GraphCut(VECTORS, redundancy=0.25),
        "graph-cut-matrix": subsup.GraphCut.from_similarity(KERNEL),
        "log-determinant": subsup.LogDeterminant(VECTORS, "gaussian", noise=0.5),
        "log-determinant-kernel": subsup.LogDeterminant.from_kernel(KERNEL),
        "influence": subsup.Influence(np.eye(5, k=1), 0.5, samples=500, seed=3),
        "modular": subsup.Modular(PRICES),
        "mixture": 2 * subsup.FeatureBased(LINKS) + subsup.Modular(PRICES),
        "custom-objective": subsup.CustomObjective(len, 5, submodular=True),
    }


def costs() -> dict[str, subsup.Cost]:
    return {
        "count": subsup.Count(),
        "linear": subsup.Linear(FRAME["x"]),
        "coordination": subsup.Coordination(0.5),
        "power": subsup.Power(PRICES, 1.5, 0.25),
        "product": subsup.Product(PRICES, VECTORS[:, 0]),
        "pairwise": subsup.Pairwise(np.triu(KERNEL, 1)),
        "pairwise-pairs": subsup.Pairwise.from_pairs({(1, 3): 2.0, (0, 4): 0.5}, 5),
        "custom-cost": subsup.CustomCost(len, supermodular=True),
        "sum": subsup.Linear(PRICES) + subsup.Coordination(0.5),
    }


def specimens() -> dict[str, Any]:
    objective, cost = subsup.FeatureBased(FRAME), costs()["sum"]
    groups = subsup.Groups(list("nnsss"), at_least={"n": 1}, at_most=2)
    problem = subsup.Problem(objective, cost)
    selector = subsup.Selector(2, "graph-cut", objective_params={"redundancy": 0.25}, random_state=1)
    items, points, budget = INPUTS / "items.csv", INPUTS / "points.csv", 6
    tokens: dict[str, Any] = {"prompt_tokens": 200, "reply_tokens": 100}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        jobs = {
            "team": subsup.team(INPUTS / "answers.csv", items, budget=10, holdout=0.25, **tokens),
            "place": subsup.place(items, points, radius="2km", budget=budget),
            "sample": subsup.sample(items, columns="e*", budget=2),
            "team-best": subsup.team(INPUTS / "answers.csv", items, budget=10, protocol="best", **tokens),
            "place-distance": subsup.place(items, points, objective="distance", max_items=2, existing=["e"]),
        }
    return {
        **objectives(),
        **costs(),
        **jobs,
        "column-cost": ColumnCost(subsup.Power, "minutes", exponent=1.5) + subsup.Count(),
        "groups": groups,
        "problem": subsup.Problem(objective, cost, include=["c"], exclude=[3], groups=groups),
        "limit": subsup.Limit(cost, at_most=9, name="load"),
        "solution-limits": subsup.load(INPUTS / "limits.toml").solve(),
        "problem-limits": subsup.Problem(
            objective, cost, max_items=2, limits=subsup.Limit(cost, 9), conflicts=[(0, 1)], existing=[4]
        ),
        "problem-loaded": subsup.load(INPUTS / "every-key.toml", exclude=["b"]),
        "solution-budget": problem.maximize(budget),
        "solution-target": problem.minimize_cost("80%"),
        "solution-overflow": subsup.maximize(subsup.Modular(PRICES), cost, 4, method="greedy", overflow=True),
        "solution-bisection": problem.minimize_cost(3, method="bisection"),
        "evaluation": problem.evaluate(["d", "a"]),
        "frontier": problem.frontier(budget=budget),
        "curvature": problem.curvature(),
        "check": subsup.Problem(subsup.CustomObjective(max, 5), subsup.CustomCost(max)).check(),
        "progress": subsup.Progress(stage="improving", done=0.5, gap=0.25),
        "selector": selector,
        "selector-rows": subsup.Selector(budget, cost=cost, method="greedy").fit(VECTORS),
        "selector-columns": subsup.Selector(2, select="columns").fit(FRAME),
        "error-infeasible": raised(problem.minimize_cost, 100),
        "error-not-fitted": raised(selector.transform, VECTORS),
    }


def raised(function: Any, argument: Any) -> ValueError:
    try:
        function(argument)
    except ValueError as error:
        return error
    raise AssertionError(f"{function} raised nothing")


def view(thing: Any) -> Any:
    """The attributes of `thing` and its answers to some questions, as JSON data."""
    if isinstance(thing, np.ndarray | np.generic):
        return thing.tolist()
    if isinstance(thing, list | tuple):
        return [view(each) for each in thing]
    if isinstance(thing, dict):
        return {key: view(value) for key, value in thing.items()}
    if isinstance(thing, str | int | float | None):
        return thing
    names = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}
    # A job's `problem` is documented to stay behind, and a cost may be its own one part.
    public = (name for name in names - {"problem", "parts"} if not name.startswith("_"))
    seen = {name: getattr(thing, name) for name in sorted(public)}
    seen = {
        name: value for name, value in seen.items() if isinstance(value, subsup.Cost) or not callable(value)
    }
    classes = {kind.__name__: True for kind in type(thing).__mro__[:-1] if not kind.__name__.startswith("_")}
    return view({"is": classes, **seen, **answers(thing)})


def answers(thing: Any) -> dict[str, Any]:
    """Only questions with one right answer, which a better search cannot change."""
    match thing:
        case subsup.Objective():
            best = subsup.maximize(thing, budget=2, method="exact")
            return {"values": list(map(thing, SETS)), "ids": subsup.Problem(thing).ids, "best": best.value}
        case subsup.Cost():
            best = subsup.maximize(subsup.Modular(PRICES), thing, 4, method="exact")
            return {"parts": [list(map(part, SETS)) for part in thing.parts], "best": best.value}
        case subsup.Groups():
            return answers(subsup.Problem(subsup.Modular(PRICES), groups=thing))
        case subsup.Problem():
            sets = [chosen for size in range(6) for chosen in itertools.combinations(range(5), size)]
            allowed = [str(chosen) for chosen in sets if thing.evaluate(chosen).admissible]
            whole = thing.evaluate(range(5))
            best = thing.maximize(0.7 * whole.cost, method="exact")
            return {"allowed": allowed, "value": whole.value, "cost": whole.cost, "best": best.value}
        case subsup.Solution():
            return {"to_json": json.loads(thing.to_json())}
        case subsup.Selector() if hasattr(thing, "ranking_"):
            return {"transform": np.asarray(thing.transform(FRAME))}
    return {}


class Pickler(pickle.Pickler):
    """Keeps the paths of the recording machine out of a pickle."""

    def reducer_override(self, thing: Any) -> Any:
        # Importing Dask makes errors pickle with their tracebacks.
        if isinstance(thing, Exception):
            return thing.__reduce__()
        # A loaded problem holds the absolute path of its file.
        return (Path, (str(thing.relative_to(INPUTS)),)) if isinstance(thing, Path) else NotImplemented


def record(folder: Path) -> None:
    folder.mkdir()
    views = []
    for name, specimen in specimens().items():
        views.append(f"{json.dumps(name)}: {json.dumps(view(specimen))}")
        with (folder / f"{name}.pickle").open("wb") as file:
            Pickler(file).dump(specimen)
    (folder / "views.json").write_text("{\n" + ",\n".join(views) + "\n}\n", encoding="utf-8")
