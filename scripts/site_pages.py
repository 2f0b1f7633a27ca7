"""A hook for MkDocs: the pages at the top of the repository join the site, and links follow them."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
OUTSIDE = {"index.md": ROOT / "README.md", "contributing.md": ROOT / "CONTRIBUTING.md"}


def on_files(files: Files, config: Any) -> Files:
    for name, source in OUTSIDE.items():
        files.append(File.generated(config, name, content=source.read_text(encoding="utf-8")))
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """Points each link at its page in the site. A link to any other file becomes its text."""
    shown = DOCS / page.file.src_uri
    source = OUTSIDE.get(page.file.src_uri, shown)
    moved = {path: DOCS / name for name, path in OUTSIDE.items()}

    def relink(link: re.Match[str]) -> str:
        target = (source.parent / link["path"]).resolve()
        target = moved.get(target, target)
        if DOCS not in target.parents:
            return link["text"]
        return f"[{link['text']}]({Path(os.path.relpath(target, shown.parent)).as_posix()}{link['anchor']})"

    return re.sub(r"\[(?P<text>[^\]]*)\]\((?!https?:)(?P<path>[^)#]+)(?P<anchor>[^)]*)\)", relink, markdown)
