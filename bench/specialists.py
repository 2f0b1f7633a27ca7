"""Runs the default method beside the tools made for one problem: FasterPAM, and CFT for set cover.

    python3 bench/specialists.py [--case plane]

All data is synthetic. Scores are computed afresh with NumPy, and lower is better. "In its time" is
subsup's score with the specialist's seconds as its time limit, over the specialist's score.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from environment import Environment, arguments

# The number of points and of picks; for covers, of sets and of targets.
SIZES = {"few": (3000, 10), "plane": (6000, 200), "many": (12_000, 1000), "cover": (40_000, 500)}


@dataclass(frozen=True)
class Case:
    ours: Callable[..., Any]
    """Takes subsup's options, and returns its result."""
    theirs: Callable[[], Sequence[int]]
    score: Callable[[Sequence[int]], float]


def median(points: int, picks: int) -> Case:
    """Points in clusters of unequal size, with distances rounded to whole numbers."""
    import kmedoids
    import numpy as np
    from scipy.spatial.distance import cdist

    import subsup

    draw = np.random.default_rng(0)
    cluster = (60 * draw.random(points) ** 2).astype(int)
    spots = draw.uniform(0, 10_000, (60, 2))[cluster] + draw.normal(0, 500, (points, 2))
    distances = cdist(spots, spots).round().astype("f4")
    return Case(
        lambda **options: subsup.maximize(
            subsup.FacilityLocation.from_distances(distances), budget=picks, **options
        ),
        lambda: kmedoids.fasterpam(distances, picks, random_state=0).medoids,
        lambda chosen: float(distances[list(chosen)].min(0).sum(dtype="f8")),
    )


def cover(sets: int, targets: int) -> Case:
    """Sets of up to 12 nearby targets at a price of 1 or 2, like the duties of a train crew."""
    import numpy as np
    from pycft import SetCoverSolver
    from scipy.sparse import csr_array

    import subsup

    draw = np.random.default_rng(0)
    rows = [
        sorted({*((start + draw.integers(60, size=size)) % targets).tolist()})
        for start, size in zip(draw.integers(targets, size=sets), draw.integers(3, 13, sets), strict=True)
    ]
    prices = np.array([1.0 + (len(row) > 5) for row in rows])
    starts = np.cumsum([0, *map(len, rows)])
    links = csr_array((np.ones(starts[-1]), np.concatenate(rows), starts), shape=(sets, targets))

    def cft() -> Sequence[int]:
        solver = SetCoverSolver()
        for row, price in zip(rows, prices.tolist(), strict=True):
            solver.add_set(row, price)
        solver.solve(verbose=0)
        return list(solver.get_solution())

    return Case(
        lambda **options: subsup.minimize_cost(
            subsup.Coverage(links), subsup.Linear(prices), target="100%", **options
        ),
        cft,
        lambda chosen: float(prices[list(chosen)].sum()) if links[list(chosen)].sum(0).all() else np.inf,
    )


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def measure(name: str, quick: bool) -> str:
    """One line of the table."""
    case = (cover if name == "cover" else median)(
        *(max(size // (10 if quick else 1), 5) for size in SIZES[name])
    )
    (ours, seconds), (theirs, their_seconds) = timed(case.ours), timed(case.theirs)
    raced, their_score = case.ours(time_limit=their_seconds), case.score(theirs)
    own = f"{case.score(ours.selected):13,.0f}{ours.gap:8.2%}{seconds:9.2f}"
    race = case.score(raced.selected) / their_score
    return f"{name:7}{own}{their_score:13,.0f}{their_seconds:9.2f}{race:13.4f}"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--case", choices=SIZES, action="append")
    options = parser.parse_args()
    environment = Environment(install=not options.no_install)
    print(environment.versions("subsup", "kmedoids", "pycft"))
    print(f"{'':7}{'subsup':>13}{'gap':>8}{'seconds':>9}{'specialist':>13}{'seconds':>9}{'in its time':>13}")
    for name in options.case or SIZES:
        print(environment.call("specialists", "measure", name, options.quick), flush=True)


if __name__ == "__main__":
    main()
