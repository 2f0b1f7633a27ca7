"""Records what a release supports, and holds the present code against it. See docs/compatibility.md."""

from collections.abc import Set
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RELEASED = ROOT / "tests/released"
INPUTS = RELEASED / "inputs"
RELEASES = sorted(RELEASED.glob("[0-9]*"))


def read_list(path: Path) -> set[str]:
    return set(path.read_text(encoding="utf-8").splitlines())


def write_list(path: Path, lines: Set[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in sorted(lines)), encoding="utf-8")


def breaks(recorded: Set[str], present: Set[str]) -> list[str]:
    """How the present interface fails a program that was written against the recorded one.

    A line `X requires Y` is a demand on the caller: it may go, but a recorded X may not gain one.
    Any other line is an offer to the caller: it may come, but not go.
    """
    owners = {line.split()[0] for line in recorded}
    lost = [f"lost: {line}" for line in recorded - present if " requires " not in line]
    demands = [line for line in present - recorded if " requires " in line]
    return sorted(lost + [f"new: {line}" for line in demands if line.split()[0] in owners])
