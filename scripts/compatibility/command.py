"""The command's verbs, flags, choices and defaults, and some runs with their statuses and output."""

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

from subsup.__main__ import main

from . import INPUTS

# What `--help` and the messages do not list. Each is recorded wherever the command takes it.
HIDDEN_FLAGS = ["--latitude", "--longitude", "--method", "--price", "--scorer"]
HIDDEN_CHOICES = [
    "geojson",
    "JSON",
    ".",
    ",",
    "meter",
    "meters",
    "metre",
    "metres",
    "kilometer",
    "kilometers",
]
HIDDEN_CHOICES += ["debate", "best", "single", "vote", "agree", "verify", "cascade"]
HIDDEN_CHOICES += ["kilometre", "kilometres", "mile", "miles", "foot", "feet", "yard", "yards"]
# A flag that has no list of choices is recorded with each of these forms that it takes.
FORMS = ["1", "0.5", "50%", "north=1", "2km", "1GiB"]

TEAM = "team answers.csv --prices items.csv --prompt-tokens 200 --reply-tokens 100"
PLACE = "place items.csv --demand points.csv --radius 2km"
SAMPLE = "sample items.csv --columns e*"
RUNS = {
    "solve-budget.json": "solve every-key.toml",
    "solve-target.json": "solve target.toml",
    "solve-greedy.json": "solve target.toml --budget 4 --method greedy --overflow",
    "solve-limits.json": "solve limits.toml",
    "solve-distances.json": "solve distances.toml",
    "solve-euclidean.json": "solve euclidean.toml",
    "solve-manhattan.json": "solve manhattan.toml",
    "solve-haversine.json": "solve haversine.toml",
    "evaluate-every-key.json": "evaluate every-key.toml --select a,b,c,d,e",
    "evaluate-target.json": "evaluate target.toml --select d,a",
    "evaluate-sampled.json": "evaluate sampled.toml --select 0,2",
    "frontier.json": "frontier target.toml --budget 4",
    "compare.json": "compare target.toml --budget 4 --methods auto,greedy",
    "check.json": "check target.toml",
    "team.json": f"{TEAM} --budget 10 --holdout 25%",
    "team-best.json": f"{TEAM} --budget 10 --protocol best --checker",
    "team-frontier.json": f"{TEAM} --budget 10 --lead a --frontier",
    "team-survey.json": f"{TEAM} --protocol best --checker --frontier",
    "place.json": f"{PLACE} --budget 6",
    "place-distance.json": "place items.csv --demand points.csv --objective distance --budget 6",
    "place.geojson": f"{PLACE} --budget 6",
    "sample.json": f"{SAMPLE} --budget 2",
    "solve.csv": "solve target.toml",
    "frontier.csv": "frontier target.toml",
    "compare.csv": "compare target.toml --methods auto,greedy",
    "team.csv": f"{TEAM} --budget 10",
    "place.csv": f"{PLACE} --budget 6",
    "sample.csv": f"{SAMPLE} --budget 2",
}
STATUSES = [
    "--version",
    "evaluate target.toml --select a,b --budget 1",
    "solve target.toml --target 1000",
    "solve target.toml --budget 1 --include a",
    "solve target.toml --budget 9 --group side --at-least 3",
    "solve limits.toml --limit minutes=0",
    "solve target.toml --budget 9 --method bisection",
    "solve target.toml --include nobody",
    "solve target.toml --no-such-flag",
    "solve missing.toml",
]
COMMAND = [sys.executable, "-m", "subsup"]


def run(line: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*COMMAND, *line.split()], cwd=INPUTS, capture_output=True, encoding="utf-8")


def parse(line: str) -> tuple[bool, str]:
    """Whether the command takes these arguments, and then its help, or else its complaint.

    The parser stops at a final `--help`, after it has checked all before it. So nothing is run, and
    one process serves for a thousand lines.
    """
    with tempfile.TemporaryFile() as output, patch("sys.argv", ["subsup", *line.split(), "--help"]):
        saved = {stream: os.dup(stream) for stream in (1, 2)}
        try:
            for stream in saved:
                os.dup2(output.fileno(), stream)
            status = main()
        finally:
            for stream, original in saved.items():
                os.dup2(original, stream)
                os.close(original)
        output.seek(0)
        return status == 0, output.read().decode()


def accepts(line: str) -> bool:
    return parse(line)[0]


def entries(verb: str) -> dict[str, str]:
    """Each flag in a verb's help, with what it says about it."""
    found = re.findall(r"^ +(?:(-\w), )?(--[\w-]+)(.*(?:\n(?: {9}.*)?$)*)", parse(verb)[1], re.MULTILINE)
    return {flag: " ".join(about.split()) for *flags, about in found for flag in flags if flag}


def defaults(verb: str) -> Iterator[str]:
    for flag, about in entries(verb).items():
        for default in re.findall(r"\[default: (\S+)\]", about):
            yield f"{verb} {flag} defaults to {default}"


def holds(line: str) -> bool:
    return line in defaults(line.split()[0]) if " defaults to " in line else accepts(line)


def listing() -> set[str]:
    """Beginnings of command lines that the parser takes, and the defaults."""
    verbs = re.findall(r"^  (?!help)(\w+)  ", parse("")[1], re.MULTILINE)
    lines = {*verbs, *(line for verb in verbs for line in defaults(verb))}
    for verb in ["", *verbs]:
        for flag, about in (dict.fromkeys(HIDDEN_FLAGS, "") | entries(verb)).items():
            start = f"{verb} {flag}".strip()
            if flag in ("-h", "-V"):
                lines.add(start)
                continue
            takes_any_text, complaint = parse(f"{start}=nonsense")
            named = re.findall(r"[a-z][\w-]*", f"{about} {complaint}")
            values = ["text"] if takes_any_text else {*named, *HIDDEN_CHOICES, *FORMS}
            lines.update(filter(accepts, [start, *(f"{start}={value}" for value in values)]))
    return lines


def record(folder: Path) -> None:
    folder.mkdir()
    runs = {name: f"{line} --format {name.split('.')[1]}" for name, line in RUNS.items()}
    for name, line in runs.items():
        done = run(line)
        assert done.returncode == 0, f"{line}\n{done.stderr}"
        (folder / name).write_text(done.stdout, encoding="utf-8")
    index = {"outputs": runs, "statuses": {line: run(line).returncode for line in STATUSES}}
    (folder.parent / "runs.json").write_text(json.dumps(index, indent=2) + "\n", encoding="utf-8")
