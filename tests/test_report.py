"""The HTML reports, opened in headless Chromium.

The command is $SUBSUP, or `subsup` on PATH.
"""

import html
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

SUBSUP = os.environ.get("SUBSUP", "subsup")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
EXAMPLES = Path(__file__).parent.parent / "examples"
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--enable-logging=stderr",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="chromium is not on PATH")


def browse(page):
    """The document as the browser built it, and the messages on its console."""
    profile = f"--user-data-dir={page.parent / 'profile'}"
    command = [CHROMIUM, *FLAGS, profile, "--dump-dom", page.as_uri()]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120)
    return run.stdout, [line for line in run.stderr.splitlines() if ":CONSOLE" in line]


def report(folder, *arguments):
    """Runs the command, checks what holds for every report, and returns the document and its text."""
    page = folder / "report.html"
    subprocess.run([SUBSUP, *map(str, arguments), "--report", page], capture_output=True, check=True)
    document, console = browse(page)
    assert console == []
    assert "<script" not in document
    assert not re.search(r"""(src|href)=(?!"data:|"#)|url\((?!#)|@import""", document)
    return document, " ".join(html.unescape(re.sub("<[^>]*>", " ", document)).split())


def example(folder, name, replacements):
    """A copy of an example in which some words are replaced."""
    for file in (EXAMPLES / name).iterdir():
        text = file.read_text(encoding="utf-8")
        for old, new in replacements.items():
            text = text.replace(old, new)
        (folder / file.name).write_text(text, encoding="utf-8")


def test_an_error_on_the_console_is_noticed(tmp_path):
    page = tmp_path / "faulty.html"
    page.write_text("<script>missing()</script>")
    assert "missing is not defined" in browse(page)[1][0]


def test_solve(tmp_path):
    markup = {
        "airport": "<script>",
        "calibration": "<img src>",
        "EUR": "</text><script>",
        'town"': '</title>"',
    }
    example(tmp_path, "sensors", markup)
    document, text = report(tmp_path, "solve", tmp_path / "problem.toml")
    assert '<td class="words">&lt;script&gt;</td>' in document
    assert "<img" not in document
    assert document.count("<svg") == 2
    for shown in [
        "Proved optimal",
        "32,510 residents",
        "Upper bound within the budget",
        "Best set so far",
        "<img src> 200 8.2%",
    ]:
        assert shown in text
    assert "Cost (</text><script>)" in text


def test_solve_for_a_target(tmp_path):
    problem = EXAMPLES / "sensors" / "problem.toml"
    _, text = report(tmp_path, "solve", problem, "--target", "99%", "--method", "greedy")
    assert re.search(r"At most [\d.]+% of the cost could be saved", text)
    assert "Lower bound on the cost" in text


def test_team(tmp_path):
    example(tmp_path, "team", {"finch": "<script>", "wren": "<img src>"})
    files = [tmp_path / "results.csv", "--prices", tmp_path / "prices.csv"]
    document, text = report(tmp_path, "team", *files, "--budget", 10)
    assert "<img" not in document
    for shown in ["Alone, <img src> gets 27 of 60", "<script> 65% 18 3 18", "96.7% right", "optimistic"]:
        assert shown in text


def test_place(tmp_path):
    example(tmp_path, "place", {"meadow": "<script>", "residents": "weight"})
    files = [tmp_path / "sites.csv", "--demand", tmp_path / "homes.csv"]
    document, text = report(tmp_path, "place", *files, "--radius", "1.5km", "--budget", 600)
    assert "<title>&lt;script&gt;</title>" in document
    marks = document.count('class="site"')
    assert f"Picked {marks} of 16" in text
    for kind in ["covered", "uncovered"]:
        assert re.search(f'<g class="{kind}"[^>]*>\\s*<circle', document)


def test_sample(tmp_path):
    example(tmp_path, "sample", {"t17": "<script>", "e1": "<img src>"})
    document, text = report(tmp_path, "sample", tmp_path / "tickets.csv", "--cost", "minutes", "--budget", 20)
    assert '<td class="words">&lt;script&gt;</td>' in document
    assert 'on 6 features from "<img src>"' in text
