"""Problem files, JSON, the report and the command."""

import json
import pickle
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import subsup

SENSORS = Path(__file__).parent.parent / "examples/sensors/problem.toml"


def command(*arguments):
    script = Path(sys.executable).with_name("subsup")
    return subprocess.run([script, *arguments], capture_output=True, text=True, check=False)


def test_python_and_the_command_write_the_same(tmp_path):
    run = command("solve", SENSORS, "--format", "json", "--report", tmp_path / "command.html")
    found = pickle.loads(pickle.dumps(subsup.load(SENSORS))).solve()
    assert (run.returncode, run.stdout) == (0, found.to_json())
    assert json.loads(run.stdout)["selected"] == found.ids
    found.report(tmp_path / "python.html")
    # Only the chart of the search holds times.
    pages = [(tmp_path / name).read_text() for name in ("python.html", "command.html")]
    ours, theirs = (re.sub('(?s)<section id="search">.*?</section>', "", page) for page in pages)
    assert ours == theirs


def test_the_commands_exit_status():
    assert command("solve", SENSORS, "--target", "1e9").returncode == 1
    missing = command("solve", "missing.toml")
    assert (missing.returncode, "missing.toml" in missing.stderr) == (2, True)


def test_conditions_on_a_loaded_problem():
    first, *_ = subsup.load(SENSORS).solve().ids
    problem = subsup.load(SENSORS, exclude=[first])
    assert first in problem.ids
    assert first not in problem.solve().ids
    assert problem.maximize(0).ids == []


def test_faults_in_files(tmp_path):
    path = tmp_path / "problem.toml"
    with pytest.raises(FileNotFoundError, match=r"problem\.toml"):
        subsup.load(path)
    path.write_text('budgte = 1\n[objective]\nkind = "coverage"\nfile = "links.csv"\n')
    with pytest.raises(ValueError, match=r"line 1.*budget"):
        subsup.load(path)
    path.write_text('[objective]\nkind = "coverage"\nfile = "links.csv"\n')
    (tmp_path / "links.csv").write_bytes("item,target\ncafé,1\n".encode("cp1252"))
    with pytest.warns(UserWarning, match=r"links\.csv") as caught:
        problem = subsup.load(path)
    assert caught[0].filename == __file__
    with pytest.raises(ValueError, match="no budget or target"):
        problem.solve()
    with pytest.raises(ValueError, match=r"links\.csv"):
        problem.maximize(1).report(tmp_path / "links.csv")


def test_arrays_give_json_and_a_report_even_after_pickling(tmp_path):
    values = subsup.Modular(pd.Series([1, 5, 3], index=["a", "<script>", "a"]))
    found = subsup.maximize(values, subsup.Linear([1, 1, 1]) + subsup.Coordination(2), 4)
    for copy in found, pickle.loads(pickle.dumps(found)):
        written = json.loads(copy.to_json())
        assert (written["format"], written["selected"], written["total_value"]) == (1, ["<script>", "a"], 9)
        assert written["cost_parts"] == [{"name": "linear", "cost": 2}, {"name": "coordination", "cost": 2}]
        copy.report(tmp_path / "report.html", title="My picks")
        page = (tmp_path / "report.html").read_text()
        assert "My picks" in page
        assert "&lt;script&gt;" in page
    assert json.loads(subsup.maximize(subsup.Modular([1, 2]), budget=1).to_json())["selected"] == ["1"]


def test_a_solution_pickles_without_its_problem():
    found = subsup.maximize(subsup.CustomObjective(lambda chosen: sum(chosen), 4), budget=1)
    assert pickle.loads(pickle.dumps(found)).to_json() == found.to_json()


POINTS = pd.DataFrame({"a": [0.1, 0.9, 0.4, 0.7, 0.2, 0.5], "b": [0.3, 0.2, 0.8, 0.6, 0.1, 0.9]})


def sampled(path, *options):
    run = command("sample", path, "--budget", "2", "--method", "greedy", "--format", "json", *options)
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)["value"], run.stdout + run.stderr


def test_an_index_a_partition_key_and_a_duration_are_no_features(tmp_path):
    POINTS.to_parquet(tmp_path / "plain.parquet")
    POINTS.assign(n=[5, 3, 1, 0, 2, 4]).set_index("n").to_parquet(tmp_path / "index.parquet")
    POINTS.assign(n=pd.to_timedelta(range(6), unit="D")).to_parquet(tmp_path / "time.parquet")
    POINTS.assign(n=[0, 0, 0, 1, 1, 1]).to_parquet(tmp_path / "parts", partition_cols=["n"])
    plain, _ = sampled(tmp_path / "plain.parquet")
    for name in ["index.parquet", "time.parquet", "parts"]:
        assert sampled(tmp_path / name)[0] == plain
    assert sampled(tmp_path / "parts", "--columns", "a,b,n")[0] != plain


@pytest.mark.parametrize("values", [[0, 1, 2], ["x", "y", "z"]])
def test_categories_in_parquet(tmp_path, values):
    frame = POINTS.assign(k=pd.Categorical(values * 2))
    frame.to_parquet(tmp_path / "k.parquet")
    assert sampled(tmp_path / "k.parquet")[0] == subsup.sample(frame, budget=2, method="greedy").value


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_rows_keep_times_and_durations(tmp_path, unit):
    frame = POINTS.assign(
        nested=[{"p": "x", "q": ["y"]}] * 6,
        at=pd.date_range("2020-01-01", periods=6, tz="Europe/Paris"),
        took=pd.to_timedelta([0, 1, -1, 1500, 90_061_001, -86_400_000], unit=unit).as_unit(unit),
    )
    frame.to_parquet(tmp_path / "t.parquet")
    command("sample", tmp_path / "t.parquet", "--budget", "6", "--rows", tmp_path / "rows.csv")
    rows, frame = pd.read_csv(tmp_path / "rows.csv").sort_values("a"), frame.sort_values("a")
    assert list(pd.to_datetime(rows["at"])) == list(frame["at"])
    assert list(rows["took"]) == [took.isoformat() for took in frame["took"]]


def test_what_pandas_writes_for_missing(tmp_path):
    (tmp_path / "na.csv").write_text(POINTS.to_csv(index=False) + "<NA>,1\n1,NaT\n")
    POINTS.to_csv(tmp_path / "full.csv", index=False)
    assert sampled(tmp_path / "na.csv", "--missing", "skip")[0] == sampled(tmp_path / "full.csv")[0]


@pytest.mark.parametrize("length", [2, 16])
def test_a_short_list_displaces_numbers_with_a_warning(tmp_path, length):
    POINTS.assign(box=[[a] + [0.5] * (length - 1) for a in POINTS.a]).to_parquet(tmp_path / "box.parquet")
    assert ("short lists" in sampled(tmp_path / "box.parquet")[1]) == (length == 2)
