"""Records the installed package and this checkout's core crate as a release."""

import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import subsup

from . import INPUTS, RELEASED, ROOT, command, pickles, python, rust, write_list


def unused_words() -> list[str]:
    """The keys, kinds and choices of the problem file's schema that no stored problem file has."""
    words: set[str] = set()

    def collect(node: dict[str, object]) -> dict[str, object]:
        for part in (node.get("properties"), node.get("enum"), [node.get("const")]):
            if isinstance(part, dict | list):
                words.update(word for word in part if isinstance(word, str))
        return node

    json.loads((ROOT / "schemas/problem.schema.json").read_bytes(), object_hook=collect)
    stored = "".join(path.read_text(encoding="utf-8") for path in INPUTS.glob("*.toml"))
    return sorted(words - {key or text for key, text in re.findall(r'(\w+)(?= =|\])|"(.*?)"', stored)})


def main() -> None:
    release = RELEASED / subsup.__version__
    if release.exists():
        sys.exit(f"{release.name} is recorded already, and a record never changes")
    if unused := unused_words():
        sys.exit(f"add a problem file to {INPUTS}, and to command.RUNS, that uses: {', '.join(unused)}")
    with tempfile.TemporaryDirectory() as name:
        draft = Path(name, "release")
        draft.mkdir()
        write_list(draft / "rust.txt", rust.listing())
        write_list(draft / "python.txt", python.listing())
        write_list(draft / "command.txt", command.listing())
        command.record(draft / "results")
        pickles.record(draft / "pickles")
        shutil.move(draft, release)


if __name__ == "__main__":
    main()
