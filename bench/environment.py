"""The environment of the Python benchmarks: the rivals from PyPI, and a release build of this checkout."""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import venv
from pathlib import Path
from typing import Any

BENCH = Path(__file__).resolve().parent
RIVALS = ["apricot-select", "submodlib-py", "highspy", "kmedoids", "pycft", "scikit-learn"]


def arguments(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--quick", action="store_true", help="small sizes, only to see that it runs")
    parser.add_argument("--no-install", action="store_true", help="use bench/.venv as it is")
    return parser


class Environment:
    """bench/.venv, in which each measurement has a process of its own."""

    def __init__(self, *, install: bool) -> None:
        home = BENCH / ".venv"
        self.python = home / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
        if install or not self.python.exists():
            print("installing into bench/.venv; the first release build takes minutes", file=sys.stderr)
            if not self.python.exists():
                venv.create(home, with_pip=True)
            pip = [str(self.python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
            subprocess.run([*pip, *RIVALS], check=True)
            subprocess.run([*pip, "--force-reinstall", "--no-deps", str(BENCH.parent)], check=True)

    def call(self, module: str, function: str, *values: Any, timeout: float | None = None) -> Any:
        """Calls a function of a module in bench/. Its arguments and its result travel as JSON."""
        result = f"{module}.{function}(*json.load(sys.stdin))"
        code = f"import json, sys, {module}; print('\\n' + json.dumps({result}))"
        command = [str(self.python), "-W", "ignore", "-c", code]
        output = subprocess.check_output(
            command, input=json.dumps(values), text=True, cwd=BENCH, timeout=timeout
        )
        return json.loads(output.splitlines()[-1])

    def versions(self, *packages: str) -> str:
        return ", ".join(f"{name} {self.call('importlib.metadata', 'version', name)}" for name in packages)
