"""The command at a terminal: the progress bar and Ctrl-C.

The command is $SUBSUP, or `subsup` on PATH.
"""

import json
import os
import random
import select
import signal
import subprocess
from contextlib import contextmanager

import pytest

pty = pytest.importorskip("pty")
SUBSUP = os.environ.get("SUBSUP", "subsup")


@pytest.fixture
def hard_problem(tmp_path):
    """Random coverage that `exact` cannot finish."""
    draw = random.Random(1)
    links = (f"{item},{target}\n" for item in range(600) for target in draw.sample(range(600), 30))
    (tmp_path / "links.csv").write_text("item,target\n" + "".join(links))
    (tmp_path / "problem.toml").write_text('budget = 20\n[objective]\nkind = "coverage"\nfile = "links.csv"')
    return tmp_path / "problem.toml"


@contextmanager
def at_a_terminal(*arguments, until):
    """Starts the command, and waits until it has shown this text."""
    screen, terminal = pty.openpty()
    environment = {**os.environ, "TERM": "xterm"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": terminal}
    with subprocess.Popen([SUBSUP, *arguments], env=environment, **pipes) as process:
        try:
            os.close(terminal)
            shown = b""
            while until not in shown:
                assert select.select([screen], [], [], 60)[0], shown
                shown += os.read(screen, 4096)
            yield process
        finally:
            process.kill()
            os.close(screen)


def test_ctrl_c_gives_the_best_answer_so_far(hard_problem):
    with at_a_terminal("solve", hard_problem, "--method=exact", "--format=json", until=b"gap") as process:
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate(timeout=60)[0])
    assert process.returncode == 0
    assert (answer["stop_reason"], answer["optimal"], len(answer["selected"])) == ("interrupted", False, 20)
    assert answer["value"] < answer["upper_bound"]


def test_ctrl_c_quits_while_there_is_no_answer():
    with at_a_terminal("solve", "-", until=b"reading") as process:
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=60) == 130


def test_no_progress_reaches_a_pipe(hard_problem):
    run = subprocess.run([SUBSUP, "solve", hard_problem, "--time-limit=1"], capture_output=True, check=True)
    assert (run.stderr, b"time was up" in run.stdout) == (b"", True)
