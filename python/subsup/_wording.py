"""The loaders' messages name the command's flags. Here they come to name what a caller in Python writes."""

from __future__ import annotations

import functools
import inspect
import json
import re

_READING = ("encoding", "delimiter", "decimal", "sheet", "header_row")

# The user's own text. A quote inside it is not escaped, so only one before a space or a mark ends it.
_QUOTED = r'(?<![^\s(=])".*?"(?![^\s,;:.)?])'
_FLAG = r"(?<![^\s(])--(?P<name>[a-z]+(?:-[a-z]+)*)(?![\w/-]|\.\w)"
_WORD = rf'{_QUOTED}|(?!--)[^\s"(]*[^\s",;:.()]'
_NEXT = rf"(?:(?= (?P<word>{_WORD})(?P<after> (?:or )?--|.|$)))?"
_PIECE = re.compile(rf"{_QUOTED}|\(option `(?P<key>\w+)`, or --[a-z-]+\)|{_FLAG}{_NEXT}")
# Where a message gives a key of the problem file and then its flag.
_ASIDE = re.compile(rf"({_QUOTED})|, or --[a-z-]+(?=\))| \(--[a-z-]+\)|, as in --[^;]*")
_NUMBER = re.compile(r"-?(0|[1-9]\d*)(\.\d+)?")


@functools.cache
def _arguments() -> dict[str, str]:
    """The annotation of each argument of a job. A flag that is none of them belongs to another program."""
    from ._jobs import answer, verbs

    known = dict.fromkeys([*answer.JobOptions.__optional_keys__, *_READING], "")
    for job in (verbs.team, verbs.place, verbs.sample):
        for name, argument in inspect.signature(job).parameters.items():
            known[name] = known.get(name, "") + argument.annotation
    return known


def reword(message: str, in_problem_file: bool = False) -> str:
    """`--missing skip` becomes `missing="skip"`, or else the key of a problem file. Quoted text stays."""
    if in_problem_file:
        message = _ASIDE.sub(lambda aside: aside[1] or "", message)
    parts, done, in_run = [], 0, False
    for piece in _PIECE.finditer(message):
        name = (piece["key"] or piece["name"] or "").replace("-", "_")
        name = "limits" if name == "limit" else name
        if piece.start() < done or not (piece["key"] or name in _arguments()):
            continue
        before = message[done : piece.start()]
        follows = in_run and before == " "
        value = piece["word"] if _is_value(name, piece["word"], piece["after"], follows) else None
        written = f"`{name}`" if in_problem_file else _argument(name, value)
        if piece["key"]:
            written = f"(see {written})" if name in _arguments() else f"(option `{name}`)"
        elif in_problem_file and value:
            written = f"`{name} = {_literal(name, value)}`"
        parts += [", " if follows else before, written]
        done, in_run = piece.end("word") if value else piece.end(), not piece["key"]
        done += written.endswith("...") and message.startswith(".", done)
    return "".join(parts) + message[done:]


def _is_value(name: str, word: str | None, after: str | None, follows_flag: bool) -> bool:
    """Whether the word after a flag is its value, and not the rest of the sentence."""
    annotation = _arguments().get(name, "")
    if word is None or annotation == "bool" or word in ("and", "or", "too", "instead", "alone", "with"):
        return False
    is_prose = word.isalpha() and word.islower() and word != "none" and repr(word) not in annotation
    return not is_prose or follows_flag or after != " "


def _argument(name: str, value: str | None) -> str:
    written = _literal(name, value) if value else "True" if _arguments().get(name) == "bool" else "..."
    return f'reading={{"{name}": {written}}}' if name in _READING else f"{name}={written}"


def _literal(name: str, value: str) -> str:
    if value.startswith('"') or _NUMBER.fullmatch(value):
        return value
    if name in ("limits", "at_least", "at_most") and "=" in value:
        key, _, most = value.rpartition("=")
        return f'{{"{key}": {most}}}'
    is_list = name in ("columns", "ignore", "include", "exclude") and "," in value
    return json.dumps(value.split(",") if is_list else value, ensure_ascii=False)
