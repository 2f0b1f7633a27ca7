"""The package as it is installed: its imports, its stubs and its examples."""

import doctest
import subprocess
import sys
from pathlib import Path

import subsup

ROOT = Path(__file__).parent.parent


def python(*arguments):
    run = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, cwd=ROOT, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
    return run.stdout


def test_only_numpy_is_imported():
    script = """
import sys, numpy
before = {name.split(".")[0] for name in sys.modules}
import subsup
repr(subsup.Selector(1).fit([[1, 2], [3, 4]]).solution_)
print(*{name.split(".")[0] for name in sys.modules} - before - sys.stdlib_module_names)
"""
    assert python("-c", script).split() == ["subsup"]


def test_the_stubs_match_the_native_module():
    assert "Success" in python("-m", "mypy.stubtest", "subsup._core", "--mypy-config-file", "pyproject.toml")


def test_the_docstring():
    assert tuple(doctest.testmod(subsup)) == (0, 5)
