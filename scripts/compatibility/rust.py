"""The core crate's public items, one fact a line. As a program, it checks them against each release.

They are read from rustdoc's pages, which need no nightly compiler, leave out what is hidden, and name
each item by its public path.
"""

import html
import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from . import RELEASES, ROOT, breaks, read_list

# Traits that a type lacks, and those that stable Rust cannot name.
NO_PROMISE = re.compile(r" (!\w+|Freeze|UnsafeUnpin|StructuralPartialEq) for ")


def listing() -> set[str]:
    subprocess.run(["cargo", "doc", "--quiet", "--locked", "--no-deps", "-p", "subsup"], cwd=ROOT, check=True)
    metadata = subprocess.check_output(["cargo", "metadata", "--no-deps", "--format-version=1"], cwd=ROOT)
    return set(module("subsup", Path(json.loads(metadata)["target_directory"], "doc/subsup/index.html")))


def module(path: str, index: Path) -> Iterator[str]:
    for entry in re.findall(r"<dt\b.*?</dt>", index.read_text(encoding="utf-8")):
        kind, link, name = re.findall(r'<a class="(\w+)" href="([^"#]+)[^>]*>(.*?)</a>', entry)[-1]
        reexport = re.search(r'id="reexport\.(\w+)"', entry)
        inner, page = f"{path}::{reexport[1] if reexport else text(name)}", index.parent / link
        if kind == "mod":
            yield from module(inner, page)
        else:
            yield from (f"{inner} {fact}" for fact in item(kind, page.read_text(encoding="utf-8")))


def item(kind: str, page: str) -> Iterator[str]:
    declaration = text(re.findall(r'<pre class="rust item-decl">(.*?)</pre>', page, re.DOTALL)[0])
    if kind not in ("struct", "enum", "trait"):
        yield from signatures(declaration)
        return
    head = declaration.removeprefix("#[non_exhaustive] ").removeprefix("pub ")
    yield re.split(r" \{" if kind == "trait" else r" \{|\(|;", head)[0]

    parts = re.split(r'<h2 id="([\w-]+)" class="[^"]*section-header', page)
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    if kind == "trait":
        yield from trait(sections)
    else:
        yield from members(declaration, page)
    bounds = block = ""
    for header in headers(sections.get("implementations", "")):
        if header.startswith("impl"):
            # Only a block's bounds matter to a caller, so methods may move between blocks without any.
            bounds = f"{header}: " if ":" in header else ""
        else:
            yield from (bounds + signature for signature in signatures(header))
    for name in ("trait-implementations", "synthetic-implementations", "foreign-impls"):
        for header in headers(sections.get(name, "")):
            if header.startswith("type "):
                yield f"{block}: {header}"
            elif header.startswith("impl"):
                block = re.sub(r"^impl<'\w+>(.*)<'\w+>$", r"impl\1<'_>", header)
                if not NO_PROMISE.search(block):
                    yield block


def trait(sections: dict[str, str]) -> Iterator[str]:
    if "not dyn compatible" not in text(sections.get("dyn-compatibility", "")):
        yield "is dyn compatible"
    for name, section in sections.items():
        for header in headers(section) if name.startswith(("required-", "provided-")) else ():
            yield from signatures(header)
            if name.startswith("required-"):
                yield f"requires {header.split('(')[0]}"


def members(declaration: str, page: str) -> Iterator[str]:
    """Fields and variants. Where a caller may spell out all of them, their whole list is a fact too."""
    fields = re.findall(r'id="structfield\.(\w+)".*?<code>(.*?)</code>', page, re.DOTALL)
    variants = re.findall(r'id="variant\.(\w+)".*?class="code-header">(.*?)</h3>', page, re.DOTALL)
    yield from (f"field {text(code)}" for _, code in fields)
    for name, code in variants:
        yield f"variant {text(code).removeprefix('#[non_exhaustive] ')}"
        own = re.findall(rf'id="variant\.{name}\.field\.(\w+)".*?<code>(.*?)</code>', page, re.DOTALL)
        yield from (f"variant {name} field {text(code)}" for _, code in own)
        if f"#[non_exhaustive] {name}" not in declaration:
            yield f"variant {name} is exhaustive{names(own)}"
    if not re.search(r"^#\[non_exhaustive\]|private fields|variants omitted|[( ]_[,)]", declaration):
        yield f"is exhaustive{names(fields + variants)}"


def names(members: list[tuple[str, str]]) -> str:
    return f" with {', '.join(sorted(name for name, _ in members))}" if members else ""


def signatures(header: str) -> set[str]:
    """A signature without the names of its parameters. A `const fn` serves as a plain one too."""
    header = re.sub(r"(\(|, )(mut )?[a-z_]\w*: ", r"\1", header.removeprefix("pub "))
    return {header, header.replace("const fn ", "fn ")}


def headers(section: str) -> list[str]:
    return [text(code) for code in re.findall(r'class="code-header">(.*?)</h\d>', section, re.DOTALL)]


def text(markup: str) -> str:
    """Code on one line, however rustdoc wrapped it. Some versions put a type after a number, which goes."""
    markup = re.sub(r"<summary.*?</summary>|(?<=\d)([ui]size|[uif]\d+)$", "", markup)
    words = html.unescape(re.sub(r"<[^>]*>", "", re.sub(r"</?div[^>]*>", " ", markup))).split()
    return " ".join(words).replace("( ", "(").replace(", )", ")").removesuffix(" ⓘ").removesuffix(",")


if __name__ == "__main__":
    present = listing()
    found = [
        f"{old.name}: {line}" for old in RELEASES for line in breaks(read_list(old / "rust.txt"), present)
    ]
    sys.exit("\n".join(found) or 0)
