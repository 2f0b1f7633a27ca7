"""What the core returns. These classes take their fields by name only, so that more can be added."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal

from . import _core, _output
from ._output import precise, rounded, rounded_down, rounded_up

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_SHOWN_LIMITS = 6


@dataclass(frozen=True, kw_only=True)
class Step:
    """One item of a set, what it adds to those before it, and the value and the cost so far."""

    item: int
    gain: float
    marginal_cost: float
    value: float
    cost: float


@dataclass(frozen=True, kw_only=True)
class Usage:
    """How much of one limit a set uses."""

    kind: Literal["items", "group", "cost", "conflicts"]
    name: str
    """The name of the limit, or of the grouping."""
    group: str | None
    used: float
    """The number of items, the cost, or the number of pairs in the set that conflict."""
    at_least: float | None
    at_most: float | None
    met: bool
    binds: bool
    """Whether the set is right up against the limit."""

    def __str__(self) -> str:
        name = self.name if self.group is None else f"{self.name} {self.group}"
        if self.kind == "conflicts" and self.met:
            return f"{name} kept" + (", binds" if self.binds else "")
        sides = (("at least", self.at_least), ("at most", self.at_most))
        words = [f"{side} {precise(number)}" for side, number in sides if number is not None]
        words += ["BROKEN"] if not self.met else ["binds"] if self.binds else []
        return f"{name} {(rounded if self.met else precise)(self.used)} ({', '.join(words)})"


@dataclass(frozen=True, kw_only=True)
class Guarantee:
    """What one of the paper's theorems promises for an answer."""

    ratio: float
    """The value is at least this share of the optimum; under the rule "dual", of the target."""
    rule: str
    """The name of the theorem."""
    curvature: float
    """The upper bound on the cost's curvature that was used."""
    objective_curvature: float
    """The upper bound on the objective's curvature that was used."""
    cost_factor: float | None
    """The cost is at most this multiple of the budget; under the rule "dual", of the least cost."""


@dataclass(frozen=True, kw_only=True)
class PhaseStats:
    """The seconds and the counted work that one phase of a solve took."""

    phase: str
    time: float
    work: int


@dataclass(frozen=True, kw_only=True)
class Improvement:
    """Where a solve stood after `time` seconds, when `phase` found a better set or a better bound."""

    time: float
    phase: str
    nodes: int
    best: float | None
    """The best set's value under a budget (on distances, its distance), or its cost for a target."""
    bound: float | None
    """The upper bound on that value, or the lower bound on that distance or cost."""
    gap: float | None


@dataclass(frozen=True, kw_only=True)
class Stats:
    """The statistics of one solve. Times are in seconds, and differ from run to run."""

    time: float
    phases: list[PhaseStats]
    """Local search runs beside the bounding phases, so their times may add up to more than the whole."""
    nodes: int
    """The subproblems that branch and bound took up, beyond the root."""
    history: list[Improvement]
    """Each better set, each notably better bound, and the result."""


@dataclass(frozen=True, kw_only=True, repr=False)
class _Selection:
    selected: list[int]
    """The row numbers of the items, in the order of `steps`."""
    value: float
    cost: float
    steps: list[Step]
    ids: list[Any] | None = None
    """The names of the selected items, where a problem file or a pandas index gave them any."""
    distance: float | None = None
    """For an objective on distances: the total distance from each target to its nearest item, by weight."""
    existing: list[int] = field(default_factory=list)
    """The row numbers of the items that were there already. They add to the value, but are not selected."""
    existing_ids: list[Any] | None = None
    """Their names, where `ids` has those of the selected items."""
    limits: list[Usage] = field(default_factory=list)
    """How much of each limit the set uses."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of release 0.1.0 lacks these lists."""
        vars(self).update({"existing": [], "limits": []} | state)

    def to_frame(self) -> pd.DataFrame:
        """The steps as a pandas frame."""
        return _output.frame(_columns(self.steps, self.ids))

    def _repr_html_(self) -> str:
        return _output.table(repr(self), _columns(self.steps, self.ids))

    def _summary(self) -> list[tuple[str, str]]:
        lines = [("selected", _output.listing(self.selected if self.ids is None else self.ids))]
        if self.existing:
            lines.append(("existing", _output.listing(self.existing_ids or self.existing)))
        # Broken ones come first, and groups, of which there may be many, last.
        limits = sorted(self.limits, key=lambda use: (use.met, use.kind == "group", not use.binds))
        lines += [("limit", str(use)) for use in limits[:_SHOWN_LIMITS]]
        if len(limits) > _SHOWN_LIMITS:
            lines.append(("limit", f"and {len(limits) - _SHOWN_LIMITS:,} more"))
        return lines

    def _worth(self) -> tuple[str, float]:
        return ("value", self.value) if self.distance is None else ("distance", self.distance)


@dataclass(frozen=True, kw_only=True, repr=False)
class Evaluation(_Selection):
    """The value and the cost of a given set."""

    admissible: bool
    """Whether it has all forced items and no forbidden one, and keeps all limits."""

    def __repr__(self) -> str:
        label, worth = self._worth()
        lines = [*self._summary(), (label, rounded(worth)), ("cost", rounded(self.cost))]
        return _output.block("Evaluation" + ("" if self.admissible else " (not admissible)"), lines)


@dataclass(frozen=True, kw_only=True, repr=False)
class Solution(_Selection):
    """A chosen set, and what is proved about it. What is not proved is None."""

    budget: float | None
    target: float | None
    within_budget: bool
    """False only where `overflow` took the cost over the budget."""
    upper_bound: float | None
    """For a budget: no set within it is worth more than this."""
    lower_bound: float | None
    """For a target: no set that reaches it costs less than this."""
    gap: float | None
    """(upper_bound − value) / upper_bound, (cost − lower_bound) / cost or, where there is a
    `distance_bound`, (distance − distance_bound) / distance."""
    optimal: bool
    """True only when that is proved."""
    guarantee: Guarantee | None
    method: str
    stop_reason: str
    evaluations: int
    """How many gains and losses of the objective were asked for."""
    notes: list[str]
    """What else you must know, such as that the set was chosen on a sample."""
    stats: Stats | None = field(default=None, compare=False, repr=False)
    """What the search did. None after a distributed solve, and in a pickle from release 0.1.0."""
    distance_bound: float | None = None
    """With a `distance`, for a budget: no set within it has a shorter distance than this."""
    distance_target: float | None = None
    """For an objective on distances: the target as it was given. `target` is the value that it stands for."""

    def to_json(self) -> str:
        """The result as the command writes it. Items without ids are named by their row numbers."""
        return self._outcome.to_json(self._names)

    def report(self, path: str | os.PathLike[str], *, title: str | None = None) -> None:
        """Writes the command's report: one HTML file that opens in any browser, offline."""
        self._outcome.report(path, title, self._names)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws value against cost, with the budget or the target and the bound. Needs Matplotlib."""
        ax = _output.curve(ax, self.steps, self.method)
        _output.reference_line(ax.axvline, self.budget, "budget", "--")
        _output.reference_line(ax.axhline, self.target, "target", "--")
        _output.reference_line(ax.axhline, self.upper_bound, "upper bound", ":")
        _output.reference_line(ax.axvline, self.lower_bound, "lower bound", ":")
        ax.legend()
        return ax

    def __repr__(self) -> str:
        goal = self.target if self.distance_target is None else self.distance_target
        target = "" if goal is None else f" for a target of {precise(goal)}"
        relation = "of" if self.within_budget else "which is over"
        budget = "" if self.budget is None else f" {relation} a budget of {precise(self.budget)}"
        # Rounding must not hide a miss.
        is_short = self.target is not None and self.value < self.target
        show = precise if is_short or not self.within_budget else rounded
        label, worth = self._worth()
        lines = [(label, show(worth) + target), ("cost", show(self.cost) + budget), ("proof", self._proof())]
        # Beside a gap that says more, a guarantee only confuses.
        proved = 1 - self.gap if self.gap is not None and self.within_budget else 0
        if self.guarantee is not None and self.guarantee.ratio > proved and self.distance is None:
            whole = "target" if self.guarantee.rule == "dual" else "optimum"
            share = f"at least {_output.percent_down(self.guarantee.ratio)} of the {whole}"
            lines.append(("guarantee", f"{share} ({self.guarantee.rule})"))
        lines += [("note", note) for note in self.notes]
        return _output.block(f"Solution by {self.method} (stop: {self.stop_reason})", self._summary() + lines)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle leaves the problem behind."""
        return {**vars(self), "_native": self.to_json()} if "_native" in vars(self) else vars(self)

    def _backed_by(self, outcome: _core.Outcome | str) -> Solution:
        """Attaches the native result for `to_json` and `report`, outside the fields that are compared."""
        vars(self)["_native"] = outcome
        return self

    @property
    def _outcome(self) -> _core.Outcome:
        native: _core.Outcome | str | None = vars(self).get("_native")
        if native is None:
            raise ValueError("only a solution as a solve returned it can be written")
        return _core.Outcome.from_json(native) if isinstance(native, str) else native

    @property
    def _names(self) -> list[str] | None:
        return None if self.ids is None else list(map(str, self.ids + (self.existing_ids or [])))

    def _proof(self) -> str:
        if self.optimal:
            return "optimal"
        gap = "" if self.gap is None else f"gap {_output.percent_up(self.gap)}; "
        if self.distance_bound is not None:
            return f"{gap}distance bound {rounded_down(self.distance_bound)}"
        if self.upper_bound is not None:
            return f"{gap}upper bound {rounded_up(self.upper_bound)}"
        return "none" if self.lower_bound is None else f"{gap}lower bound {rounded_down(self.lower_bound)}"


@dataclass(frozen=True, kw_only=True)
class FrontierPoint:
    """A prefix of a `Frontier`, judged against the best set that costs no more."""

    step: Step
    guarantee: Guarantee | None
    upper_bound: float | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Frontier:
    """Value against cost along one run of a method: each prefix answers the budget that it costs."""

    points: list[FrontierPoint]
    method: str
    stop_reason: str
    evaluations: int
    notes: list[str]
    ids: list[Any] | None = None
    """The names of the selected items, where they have any."""

    @property
    def selected(self) -> list[int]:
        """The row numbers of the items, in the order in which they were added."""
        return [point.step.item for point in self.points]

    def to_frame(self) -> pd.DataFrame:
        """The steps as a pandas frame, each with its guaranteed share and its upper bound."""
        nan = float("nan")
        ratios = [nan if point.guarantee is None else point.guarantee.ratio for point in self.points]
        bounds = [nan if point.upper_bound is None else point.upper_bound for point in self.points]
        steps = _columns([point.step for point in self.points], self.ids)
        return _output.frame({**steps, "guarantee": ratios, "upper_bound": bounds})

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws value against cost, and the upper bound. Needs Matplotlib."""
        ax = _output.curve(ax, [point.step for point in self.points], self.method)
        known = [(point.step.cost, point.upper_bound) for point in self.points if point.upper_bound]
        if known:
            colour = ax.lines[-1].get_color()
            ax.plot(*zip(*known, strict=True), linestyle=":", color=colour, label="upper bound")
        ax.legend()
        return ax

    def __repr__(self) -> str:
        lines = [("selected", _output.listing(self.selected if self.ids is None else self.ids))]
        for last in self.points[-1:]:
            lines += [(name, f"up to {rounded(getattr(last.step, name))}") for name in ("value", "cost")]
        lines += [("note", note) for note in self.notes]
        return _output.block(f"Frontier by {self.method} (stop: {self.stop_reason})", lines)

    def _repr_html_(self) -> str:
        return _output.table(repr(self), _columns([point.step for point in self.points], self.ids))


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A curvature, from 0 (linear) to 1 (no guarantee). The true one is not higher."""

    value: float
    basis: Literal["exact", "upper-bound", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Curvature:
    """The paper's curvatures: γ and the strict γ′ of the cost, and c of the objective."""

    cost: Estimate
    strict: Estimate
    objective: Estimate
    sampled_lower_bound: float | None
    """For a cost with no formula for γ, a lower bound on it. No guarantee uses it."""


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    """`item` adds `marginal` to `set`: less than 0, or in conflict with what it adds after `other`."""

    item: int
    set: list[int]
    marginal: float
    other: tuple[int, float] | None
    """One more item, and what `item` adds once that is in the set too. None for monotonicity."""


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """A property that the proofs rest on, and a case in which it fails, if one was found."""

    property: str
    counterexample: Counterexample | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Check:
    """What `Problem.check` found."""

    exhaustive: bool
    """Whether every set was tried. If not, a property without a counterexample may still fail."""
    cases: int
    verdicts: list[Verdict]

    @property
    def passed(self) -> bool:
        """Whether no counterexample was found."""
        return all(verdict.counterexample is None for verdict in self.verdicts)

    def __repr__(self) -> str:
        held = "holds" if self.exhaustive else "no counterexample"
        lines = [(verdict.property, str(verdict.counterexample or held)) for verdict in self.verdicts]
        return _output.block(f"Check of {self.cases:,} cases", lines)


def _columns(steps: Sequence[Step], ids: list[Any] | None) -> dict[str, list[Any]]:
    columns = {column.name: [getattr(step, column.name) for step in steps] for column in fields(Step)}
    return columns if ids is None else {"id": ids, **columns}
