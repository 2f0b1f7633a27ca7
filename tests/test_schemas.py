"""The JSON Schemas, judged by an independent validator.

The command is $SUBSUP, or `subsup` on PATH.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

# Before Python 3.11, pytest brings tomli.
tomllib = pytest.importorskip("tomllib" if sys.version_info >= (3, 11) else "tomli")
SUBSUP = os.environ.get("SUBSUP", "subsup")
ROOT = Path(__file__).parent.parent
STORED = ROOT / "crates/subsup-jobs/tests/data/format-1"
SENSORS = ROOT / "examples/sensors/problem.toml"


def validator(name):
    schema = json.loads((ROOT / f"schemas/{name}.schema.json").read_text(encoding="utf-8"))
    Draft202012Validator.check_schema(schema)
    return Draft202012Validator(schema)


@pytest.mark.parametrize("path", [SENSORS, STORED / "problem.toml"])
def test_problem_files_are_valid(path):
    validator("problem").validate(tomllib.loads(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("part", "valid"),
    [
        ({"kind": "modular", "column": "a", "weight": 2}, True),
        ({"kind": "facility-location", "vectors": {"file": "x", "sheet": 2}, "similarity": "dot"}, True),
        ({"kind": "modular", "column": "a", "wieght": 2}, False),
        ({"kind": "modular", "column": "a", "file": "x"}, False),
        ({"kind": "modular"}, False),
    ],
)
def test_keys_go_by_kind(part, valid):
    assert validator("problem").is_valid({"objective": {"kind": "mixture", "parts": [part]}}) == valid


def test_results_are_valid():
    validator("result").validate(json.loads((STORED / "result.json").read_text(encoding="utf-8")))
    for verb in [["solve"], ["solve", "--target=90%"], ["evaluate", "--select=park"]]:
        output = subprocess.check_output([SUBSUP, *verb, SENSORS, "--format=json"])
        validator("result").validate(json.loads(output))
