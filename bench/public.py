"""Runs greedy and the default method on classic instances whose optima are published.

    python3 bench/public.py FOLDER

FOLDER holds the files, at any depth and perhaps packed by xz: those of Beasley's OR-Library as NAME.txt, and
those of Reinelt's TSPLIB as NAME.tsp. Cases whose file is not there are named and left out. Scores are
computed afresh with NumPy, and the time runs from the arrays to the answer.
"""

from __future__ import annotations

import lzma
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from environment import Environment, arguments
from specialists import timed

# The file, the number of medians where the file does not give it, and the optimum. Those of the points are
# from Duran-Mateluna, Ales and Elloumi (EJOR 2023); those of scpnrg1 and scpnrh1 are only the best known.
CASES = [
    ("pmed15.txt", None, 1729),
    ("pmed30.txt", None, 1989),
    ("pmed36.txt", None, 9934),
    ("rl1304.tsp", 200, 268_573),
    ("pcb3038.tsp", 100, 351_500),
    ("rl5934.tsp", 1000, 558_167),
    ("usa13509.tsp", 100, 108_002_205),
    ("usa13509.tsp", 1000, 29_268_216),
    ("scp41.txt", None, 429),
    ("scp49.txt", None, 641),
    ("scpa1.txt", None, 253),
    ("rail507.txt", None, 174),
    ("scpnrg1.txt", None, 176),
    ("scpnrh1.txt", None, 63),
]

# What solves a case by the method of this name, and what scores a set.
Case = tuple[Callable[[Any], Any], Callable[[Sequence[int]], float]]


def median(text: str, picks: int | None) -> Case:
    """Points with distances rounded down, or without `picks` a graph in which an edge's last length holds."""
    import numpy as np
    from scipy.sparse.csgraph import shortest_path
    from scipy.spatial.distance import cdist

    import subsup

    if picks is None:
        (nodes, _, picks), *edges = np.array(text.split(), dtype=int).reshape(-1, 3).tolist()
        lengths = np.zeros((nodes, nodes))
        for a, b, length in edges:
            lengths[a - 1, b - 1] = lengths[b - 1, a - 1] = length
        distances = shortest_path(lengths).astype("f4")
    else:
        numbers = text.partition("NODE_COORD_SECTION")[2].replace("EOF", "").split()
        spots = np.array(numbers, dtype=float).reshape(-1, 3)[:, 1:]
        distances = np.floor(cdist(spots, spots)).astype("f4")
    return (
        lambda method: subsup.maximize(
            subsup.FacilityLocation.from_distances(distances), budget=picks, method=method
        ),
        lambda chosen: float(distances[list(chosen)].min(0).sum(dtype="f8")),
    )


def cover(text: str, by_set: bool) -> Case:
    """A file lists the prices and then each target's sets, or else `by_set` each set's price and targets."""
    import numpy as np
    from scipy.sparse import csr_array

    import subsup

    numbers = map(int, text.split())

    def take(count: int) -> list[int]:
        return [next(numbers) for _ in range(count)]

    targets, sets = take(2)
    if by_set:
        listed = [(next(numbers), take(next(numbers))) for _ in range(sets)]
        prices = np.array([price for price, _ in listed], dtype=float)
        pairs = [(row, target - 1) for row, (_, own) in enumerate(listed) for target in own]
    else:
        prices = np.array(take(sets), dtype=float)
        pairs = [(row - 1, target) for target in range(targets) for row in take(next(numbers))]
    links = csr_array((np.ones(len(pairs)), np.array(pairs).T), shape=(sets, targets))
    return (
        lambda method: subsup.minimize_cost(
            subsup.Coverage(links), subsup.Linear(prices), target="100%", method=method
        ),
        lambda chosen: float(prices[list(chosen)].sum()) if links[list(chosen)].sum(0).all() else np.inf,
    )


def measure(file: str, picks: int | None, optimum: int) -> str:
    """One line of the table."""
    path = Path(file)
    text = (lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()).decode()
    is_cover = path.name.startswith(("scp", "rail"))
    solve, score = cover(text, path.name.startswith("rail")) if is_cover else median(text, picks)
    greedy, (auto, seconds) = solve("greedy"), timed(lambda: solve("auto"))
    if (auto.lower_bound if is_cover else auto.distance_bound) > optimum:
        raise RuntimeError("a bound lies above the optimum")
    losses = "".join(f"{score(found.selected) / optimum - 1:9.2%}" for found in (greedy, auto))
    gap = "proved" if auto.optimal else f"{auto.gap:.3%}"
    return f"{path.name.split('.')[0]:10}{len(auto.selected):6}{losses}{gap:>9}{seconds:9.2f}"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    environment = Environment(install=not options.no_install)
    print(f"{'':16}{'over the optimum':>18}")
    print(f"{'':10}{'picks':>6}{'greedy':>9}{'default':>9}{'gap':>9}{'seconds':>9}")
    for name, picks, optimum in CASES[: 1 if options.quick else None]:
        file = next(options.folder.resolve().rglob(f"{name}*"), None)
        line = environment.call("public", "measure", str(file), picks, optimum) if file else f"no {name}"
        print(line, flush=True)


if __name__ == "__main__":
    main()
