"""The options that every solve takes."""

from __future__ import annotations

import difflib
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypedDict

import numpy as np

from . import _scalars
from ._output import percent_up

Method: TypeAlias = Literal[
    "auto", "greedy", "exact", "bisection", "stochastic", "ratio-fg", "greedy-f", "greedy-g", "random"
]


@dataclass(frozen=True, kw_only=True)
class Progress:
    """How far a solve has come."""

    stage: str
    """One of "preparing", "selecting" and "improving"."""
    done: float | None
    """The share of that stage that is done, where its end is known."""
    gap: float | None
    """The proven gap of the best answer so far."""

    def __str__(self) -> str:
        done = "" if self.done is None else f" {self.done:.0%}"
        return self.stage + done + ("" if self.gap is None else f", gap {percent_up(self.gap)}")


class Options(TypedDict, total=False):
    """The keyword arguments of a solve; `maximize` says what each means."""

    method: Method
    time_limit: float | None
    gap: float | None
    seed: int | np.random.Generator | np.random.RandomState
    overflow: bool | float
    primal: Method
    sample: int | None
    threads: int | None
    progress: bool | Callable[[Progress], bool | None] | None


class Settings:
    """Options of the right types, as the core reads them. It checks their ranges."""

    def __init__(self, options: Options) -> None:
        for name in options.keys() - Options.__optional_keys__:
            near = difflib.get_close_matches(name, Options.__optional_keys__, 1)
            raise TypeError(f"unknown option {name!r}" + (f"; did you mean {near[0]!r}?" if near else ""))
        self.method, self.primal = str(options.get("method", "auto")), str(options.get("primal", "greedy"))
        self.seed = _scalars.seed_of(options.get("seed") or 0)
        self.time_limit, self.gap = (
            None if value is None else _scalars.number(name, value)
            for name, value in (("time_limit", options.get("time_limit")), ("gap", options.get("gap")))
        )
        self.sample, self.threads = (
            None if value is None else _scalars.whole(name, value, 1, most)
            for name, value, most in (
                ("sample", options.get("sample"), 2**63),
                ("threads", options.get("threads"), 4096),
            )
        )
        overflow = options.get("overflow", False)
        is_flag = isinstance(overflow, bool | np.bool_ | None)
        self.overflow = bool(overflow) if is_flag else _scalars.number("overflow", overflow)
        self.listener: Callable[[str, float | None, float | None], bool] | None = None


@contextmanager
def settings(options: Options) -> Iterator[Settings]:
    """The settings for one solve, and a line of progress on stderr that is gone afterwards."""
    checked, progress, width = Settings(options), options.get("progress"), 0

    def show(now: Progress | str) -> None:
        nonlocal width
        print(f"\r{now!s:{width}}", end="", file=sys.stderr, flush=True)
        width = len(str(now))

    if progress:
        listener = progress if callable(progress) else show
        # Only True stops the solve: a listener may well return something else, such as a count.
        checked.listener = lambda stage, done, gap: _is_true(
            listener(Progress(stage=stage, done=done, gap=gap))
        )
    try:
        yield checked
    finally:
        if width:
            show("")
            show("")


def _is_true(answer: object) -> bool:
    return answer is True or answer is np.True_
