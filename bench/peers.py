"""Times subsup's method="greedy" beside apricot and submodlib, from array to selection.

    python3 bench/peers.py [--case matrix] [--contender subsup]

Each contender has its own process, is warmed up on a small input, and then runs up to five times
within ten seconds; the fastest run counts. Peak memory is that of the process, input included. The
value of each selection is computed afresh with NumPy. apricot compiles its loops again in every fit,
so no warm-up can spare it that. Coverage is full of ties, which each library breaks in its own way, so
there the values differ a little, in either direction.
"""

from __future__ import annotations

import subprocess
import tempfile
from dataclasses import dataclass
from typing import Any

from environment import Environment, arguments

# Two selections are equally good if their values differ by less than this share.
EQUAL = 1e-4


@dataclass(frozen=True)
class Case:
    title: str
    target: float
    rivals: list[str]
    """The target is set against the fastest of these."""
    others: list[str]
    """Shown as well, though they are given other input than we are."""
    megabytes: float | None = None


CASES = {
    "matrix": Case("Facility location, similarities given", 20, ["apricot", "submodlib"], []),
    "vectors": Case("Facility location from vectors", 40, ["submodlib"], ["submodlib-cpp"], megabytes=1000),
    # apricot takes minutes here; ask for it with --contender.
    "coverage": Case("Coverage", 30, ["submodlib"], ["submodlib-sets"]),
    "features": Case("Feature-based, square root", 30, ["apricot", "apricot-lazy", "submodlib"], []),
}


def verdict(case: Case, runs: dict[str, dict[str, Any]]) -> str:
    rivals = [name for name in case.rivals if name in runs]
    if "subsup" not in runs or not rivals:
        return "no ratio: it needs subsup and a rival"
    fastest = min(rivals, key=lambda name: runs[name]["seconds"])
    ours, theirs = runs["subsup"], runs[fastest]
    ratio = theirs["seconds"] / ours["seconds"]
    share = ours["value"] / theirs["value"]
    claims = {
        f"{ratio:.1f} times as fast as {fastest}, for a target of {case.target:g}": ratio >= case.target,
        f"{share:.5f} of its value, for a target of {1 - EQUAL}": share >= 1 - EQUAL,
    }
    if case.megabytes is not None:
        claims[f"under {case.megabytes:g} MB"] = ours["megabytes"] < case.megabytes
    return "\n".join(f"{'met' if held else 'MISSED':8}{claim}" for claim, held in claims.items())


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--case", choices=CASES, action="append")
    parser.add_argument("--contender", action="append", help="such as subsup, apricot or submodlib")
    parser.add_argument("--timeout", type=float, default=600, help="seconds for each contender")
    options = parser.parse_args()
    environment = Environment(install=not options.no_install)
    print(environment.versions("subsup", "apricot-select", "submodlib-py"))
    for name in options.case or CASES:
        case, runs = CASES[name], {}
        with tempfile.TemporaryDirectory() as folder:
            size, known = environment.call("contenders", "prepare", name, folder, options.quick)
            print(f"\n{case.title}: {size}\n{'':16}{'seconds':>9}{'x subsup':>10}{'peak MB':>9}{'value':>15}")
            for contender in options.contender or ["subsup", *case.rivals, *case.others]:
                if contender not in known:
                    print(f"{contender:16}is none of {', '.join(known)}")
                    continue
                try:
                    run = environment.call(
                        "contenders", "measure", name, contender, folder, timeout=options.timeout
                    )
                except subprocess.TimeoutExpired:
                    print(f"{contender:16}not done after {options.timeout:g} s")
                    continue
                runs[contender] = run
                ratio = f"{run['seconds'] / runs['subsup']['seconds']:.1f}" if "subsup" in runs else ""
                figures = f"{run['seconds']:9.3f}{ratio:>10}{run['megabytes']:9.0f}{run['value']:15.3f}"
                print(f"{contender:16}{figures}", flush=True)
        print("a quick run: its figures mean nothing" if options.quick else verdict(case, runs))


if __name__ == "__main__":
    main()
