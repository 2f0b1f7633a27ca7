"""Every `sh` and `python` block of the README and the manual runs, and every link leads somewhere."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import subsup

ROOT = Path(__file__).parent.parent
PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def run(command, folder):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "MPLBACKEND": "agg"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, f"{command[-1]}\n{done.stderr}"
    return done.stdout


@pytest.fixture
def checkout(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    return tmp_path


@each_page
def test_snippets_run(page, checkout):
    for block in blocks(page, "sh"):
        run(["bash", "-euo", "pipefail", "-c", block], checkout)
    run([sys.executable, "-c", "\n".join(blocks(page, "python"))], checkout)


@each_page
def test_links_resolve(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)$", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", line).lower().replace(" ", "-") for line in headings]


def test_the_reference_has_every_public_name():
    listed = re.findall(r"^::: subsup\.(\w+)$", (ROOT / "docs/api.md").read_text(), re.MULTILINE)
    assert {name for name in subsup.__all__ if not name.startswith("_")} <= set(listed)


def test_the_readme_shows_real_output(checkout):
    readme = ROOT / "README.md"
    arguments = re.search(r"cargo run --release -- (.*)", readme.read_text())[1].split()
    assert run(["subsup", *arguments], checkout) == blocks(readme, "text")[0]


def test_the_readme_shows_a_real_chart(checkout):
    chart = run(["subsup", "solve", "examples/sensors/problem.toml", "--format", "svg"], checkout)
    assert chart == (ROOT / "docs/sensors.svg").read_text()
