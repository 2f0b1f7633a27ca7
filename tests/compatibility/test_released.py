"""What each release supported and stored still works. See docs/compatibility.md."""

import dataclasses
import json
import os
import pickle
import signal
import subprocess

import pandas as pd
import pytest
from jsonschema import Draft202012Validator

import subsup
import subsup.distributed
from compatibility import INPUTS, RELEASES, ROOT, breaks, command, pickles, python, read_list

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)


def read(path):
    return json.loads(path.read_bytes())


def each_file(pattern, keep=lambda path: True):
    paths = [path for release in RELEASES for path in sorted(release.glob(pattern)) if keep(path)]
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"{path.parts[-3]}-{path.name}")


def assert_keeps(now, then, place=""):
    """`now` has every field and value of `then`, and may have more fields."""
    if isinstance(then, dict):
        assert then.keys() <= now.keys(), f"{place} has lost {then.keys() - now.keys()}"
        for key in then:
            assert_keeps(now[key], then[key], f"{place}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), place
        for index, pair in enumerate(zip(now, then, strict=True)):
            assert_keeps(*pair, f"{place}[{index}]")
    else:
        # Similarities are computed in single precision, whose last bit depends on the processor.
        assert now == (pytest.approx(then, rel=1e-6) if isinstance(then, float) else then), place


def shape(data, place=""):
    """The place of each field in JSON data, and its type unless it is null."""
    yield place
    if isinstance(data, dict):
        for key, value in data.items():
            yield from shape(value, f"{place}.{key}")
    elif isinstance(data, list):
        for value in data:
            yield from shape(value, f"{place}[]")
    elif data is not None:
        yield f"{place}: {type(data).__name__}"


def test_offers_may_come_and_demands_may_go():
    recorded = {"f", "f takes x by name", "f requires x"}
    assert breaks(recorded, {"f", "f takes x by name", "f takes y by name", "g", "g requires z"}) == []
    assert breaks(recorded, {"f", "f requires y"}) == ["lost: f takes x by name", "new: f requires y"]


@each_release
def test_python_keeps_its_names_and_arguments(release):
    found = breaks(read_list(release / "python.txt"), python.listing())
    assert not found, "\n".join(found)


@each_release
def test_the_command_keeps_its_flags(release):
    assert not command.accepts("solve --no-such-flag")
    assert not command.accepts("solve --method=no-such-method")
    lost = sorted(line for line in read_list(release / "command.txt") if not command.holds(line))
    assert not lost, "\n".join(lost)


@each_release
def test_the_command_keeps_its_exit_statuses(release):
    statuses = read(release / "runs.json")["statuses"]
    assert {line: command.run(line).returncode for line in statuses} == statuses


def test_an_interrupt_before_any_answer_exits_with_130(tmp_path):
    os.mkfifo(pipe := tmp_path / "problem.toml")
    # Opening the pipe waits until the command is reading it.
    with subprocess.Popen([*command.COMMAND, "solve", pipe]) as process, pipe.open("w"):
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130


@each_file("results/*")
def test_the_same_run_writes_the_same_fields(path):
    done = command.run(read(path.parents[1] / "runs.json")["outputs"][path.name])
    assert done.returncode == 0, done.stderr
    if path.suffix == ".csv":
        columns = path.read_text(encoding="utf-8").splitlines()[0].split(",")
        assert done.stdout.splitlines()[0].split(",")[: len(columns)] == columns
        return
    now, then = json.loads(done.stdout), read(path)
    assert set(shape(then)) - set(shape(now)) == set()
    if then.get("method") == "evaluate":
        assert_keeps(now, {key: then[key] for key in then.keys() - {"notes", "evaluations"}})
    elif then.get("optimal"):
        goal = "cost" if then["budget"] is None else "value"
        assert_keeps(now, {key: then[key] for key in (goal, "budget", "target", "optimal")})


@each_file("results/*.json", lambda path: "selected" in read(path))
def test_a_stored_result_opens(path):
    then = read(path)
    Draft202012Validator(read(ROOT / "schemas/result.schema.json")).validate(then)
    # The jobs have no problem file, but all inputs have the same items.
    source = read(path.parents[1] / "runs.json")["outputs"][path.name].split()[1]
    own = source.endswith(".toml")
    arguments = ["evaluate", source if own else "target.toml", "--result", path, "--format=json"]
    now = json.loads(subprocess.check_output([*command.COMMAND, *arguments], cwd=INPUTS))
    kept = ["selected", "budget", "target", *(["value", "cost", "steps", "cost_parts"] if own else [])]
    assert_keeps(now, {key: then[key] for key in kept})


@each_file("pickles/*.pickle")
def test_a_pickle_opens_whole_and_works(path, monkeypatch, tmp_path):
    monkeypatch.chdir(INPUTS)
    then = read(path.with_name("views.json"))[path.stem]
    thing = pickle.loads(path.read_bytes())
    assert_keeps(pickles.view(thing), then)
    assert_keeps(pickles.view(pickle.loads(pickle.dumps(thing))), then)
    assert repr(thing)
    if dataclasses.is_dataclass(thing):
        assert dataclasses.replace(thing) == thing
    if hasattr(thing, "to_frame"):
        assert thing.to_frame()["item"].tolist() == then["selected"]
    if isinstance(thing, subsup.Solution):
        thing.report(report := tmp_path / "report.html")
        assert "<svg" in report.read_text(encoding="utf-8")
    if isinstance(thing, subsup.Selector):
        assert len(thing.fit(pickles.VECTORS).ranking_) > 0
    if path.stem == "problem-loaded":
        assert thing.solve().budget == 30
    if path.stem == "column-cost":
        pd.DataFrame({"x": [1.0], "minutes": [4.0]}).to_parquet(rows := tmp_path / "rows.parquet")
        assert subsup.distributed.maximize(rows, "feature-based", thing, 10).cost == 4**1.5 + 1
