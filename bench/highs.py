"""Races subsup against the MILP solver HiGHS on transmitters for cities, under compounding costs or limits.

    python3 bench/highs.py [CITIES.csv] [--case clash]

The cities are synthetic, unless a file with the columns Population, State, lat and lon is given, such as
us-cities-top-1k.csv of plotly/datasets. Each time runs from the arrays to the answer, and each answer is
scored afresh with NumPy.

to 99.5%    HiGHS: when it first held such a set, in a run that goes on to prove the optimum.
            subsup: the whole of the shortest run that gives one, with time limits that double from 1 ms.
2% gap      A run of each that is asked to prove (bound - value) / bound <= 2%.
"""

from __future__ import annotations

from pathlib import Path

from environment import Environment, arguments

CASES = {
    "pairs-300": {"reach": 200, "per_pair": 1, "budget": 300},
    "pairs-1500": {"reach": 200, "per_pair": 1, "budget": 1500},
    "pairs-short": {"reach": 100, "per_pair": 2, "budget": 800},
    "power": {"reach": 150, "exponent": 1.5, "budget": 15_000},
    "clash": {"reach": 200, "clash_reach": 300, "clash": 20, "budget": 300},
    "limits-few": {"reach": 200, "budget": 250, "sites": 12, "a_state": 1, "spacing": 300},
    "limits-some": {"reach": 150, "budget": 650, "sites": 30, "a_state": 2, "spacing": 250},
    "limits-many": {"reach": 100, "budget": 1300, "sites": 60, "a_state": 3, "spacing": 180},
}
TARGET = 10


def race(times: list[float | None], limit: float) -> tuple[str, float | None]:
    """Both times and their ratio, in which a time beyond the limit counts as the limit."""
    ours, theirs = times
    cells = [f">{limit:g}" if seconds is None else f"{seconds:.3f}" for seconds in times]
    ratio = None if ours is None and theirs is None else (theirs or limit) / (ours or limit)
    sign = ">" if theirs is None else "<" if ours is None else ""
    cells.append("-" if ratio is None else f"{sign}{ratio:.1f}")
    return "".join(f"{cell:>9}" for cell in cells), ratio


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("cities", nargs="?", type=lambda path: str(Path(path).resolve()))
    parser.add_argument("--case", choices=CASES, action="append")
    parser.add_argument("--seed", type=int, default=0, help="of the synthetic cities")
    parser.add_argument("--limit", type=float, default=30, help="seconds for each run")
    options = parser.parse_args()
    environment = Environment(install=not options.no_install)
    print(environment.versions("subsup", "highspy"))
    print(f"{'':27}{'seconds to 99.5%':>27}{'seconds to a 2% gap':>27}")
    print(f"{'':12}{'optimum':>14} " + f"{'subsup':>9}{'HiGHS':>9}{'ratio':>9}" * 2)
    ratios: dict[str, dict[str, float | None]] = {"99.5%": {}, "a 2% gap": {}}
    for name in options.case or CASES:
        source = options.cities, options.seed, 100 if options.quick else None
        run = environment.call("milp", "measure", source, CASES[name], options.limit)
        near, ratios["99.5%"][name] = race(run["near"], options.limit)
        proof, ratios["a 2% gap"][name] = race(run["proof"], options.limit)
        print(f"{name:12}{run['best']:14,.0f}{' ' if run['proved'] else '*'}{near}{proof}", flush=True)
    print("* not proved within the limit: the best that either found")
    for goal, cases in ratios.items():
        wins = [name for name, ratio in cases.items() if ratio is not None and ratio < 1]
        print(f"HiGHS is first to {goal} on: {', '.join(wins) or 'no case'}")
    missed = [name for name, ratio in ratios["99.5%"].items() if (ratio or 0) < TARGET]
    verdict = f"the target of {TARGET} times sooner is " + (
        f"MISSED on {', '.join(missed)}" if missed else "met"
    )
    print("a quick run: its figures mean nothing" if options.quick else verdict)


if __name__ == "__main__":
    main()
