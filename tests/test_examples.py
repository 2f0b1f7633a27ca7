"""Each example runs, and shows what it claims."""

import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parent.parent / "examples/python"
RESULTS = {
    "debate": "team",
    "features": "chosen",
    "labelling": "batch",
    "sensors": "network",
    "summary": "summary",
}


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.py")))
def test_example(name, capsys):
    found = runpy.run_path(EXAMPLES / f"{name}.py")[RESULTS[name]]
    assert len(found.selected) > 1
    assert found.cost <= found.budget if found.budget else found.value >= found.target
    assert repr(found) in capsys.readouterr().out
