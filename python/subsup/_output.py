"""Results as text, frames and charts. pandas and Matplotlib are imported on first use."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from ._results import Step

_MOST_LISTED = 10
_MOST_ROWS = 20
_MOST_MARKERS = 50


def block(title: str, lines: Sequence[tuple[str, str]]) -> str:
    width = max(len(label) for label, _ in lines)
    return "\n".join([title, *(f"  {label:{width}}  {text}" for label, text in lines)])


def table(text: str, columns: dict[str, list[Any]]) -> str:
    """A result for a notebook: its `text`, and the first rows of its `columns` as an HTML table."""

    def row(tag: str, cells: Iterable[Any]) -> str:
        texts = (
            rounded(cell) if isinstance(cell, float) else "" if cell is None else str(cell) for cell in cells
        )
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"

    rows = list(zip(*columns.values(), strict=True))
    body = "".join(row("td", cells) for cells in rows[:_MOST_ROWS])
    more = f"<p>and {len(rows) - _MOST_ROWS:,} more; to_frame() has all</p>" if len(rows) > _MOST_ROWS else ""
    return f"<pre>{html.escape(text)}</pre><table><thead>{row('th', columns)}</thead>{body}</table>{more}"


def rounded(number: float, digits: int = 3, rounding: str = ROUND_HALF_EVEN) -> str:
    """To this many significant digits, but with all of its whole part."""
    if not 1e-5 <= abs(number) < 1e15:
        return f"{Context(digits, rounding).create_decimal(str(number)).normalize():g}"
    # At 13 digits, an error in the last place of a computation cannot tip 25 over to 25.1.
    exact = Decimal(f"{number:.13g}" if abs(number) < 1e9 else str(number))
    unit = Decimal(1).scaleb(min(exact.adjusted() + 1 - digits, 0))
    return f"{exact.quantize(unit, rounding).normalize():,f}"


def precise(number: float) -> str:
    """For a number that was typed, or that must be told apart from one."""
    return rounded(number, 7)


def rounded_up(bound: float) -> str:
    """An upper bound must not look lower than it is."""
    return rounded(bound, 4, ROUND_CEILING)


def rounded_down(bound: float) -> str:
    """A lower bound must not look higher than it is."""
    return rounded(bound, 4, ROUND_FLOOR)


def listing(items: Sequence[Any]) -> str:
    shown = ", ".join(map(repr, items[:_MOST_LISTED]))
    return f"[{shown}]" if len(items) <= _MOST_LISTED else f"[{shown}, ...] ({len(items):,} in all)"


def percent_up(share: float) -> str:
    """A gap must not look smaller than it is."""
    return rounded(100 * share, 2 if share < 0.1 else 3, ROUND_CEILING) + "%"


def percent_down(share: float) -> str:
    """A guarantee must not look larger than it is."""
    return rounded(100 * share, 3, ROUND_FLOOR) + "%"


def frame(columns: dict[str, list[Any]]) -> pd.DataFrame:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("to_frame() needs pandas: pip install pandas") from error
    return pd.DataFrame(columns)


def curve(ax: Axes | None, steps: Sequence[Step], label: str) -> Axes:
    """Draws the value that each budget buys along `steps`."""
    if ax is None:
        try:
            from matplotlib import pyplot
        except ImportError as error:
            raise ImportError("plot() needs Matplotlib: pip install 'subsup[plot]'") from error
        ax = pyplot.subplots(layout="constrained")[1]
    # Before the first pick, the value is that of any existing items.
    start = steps[0].value - steps[0].gain if steps else 0.0
    costs, values = [0.0, *(step.cost for step in steps)], [start, *(step.value for step in steps)]
    ax.step(costs, values, where="post", marker="." if len(steps) <= _MOST_MARKERS else "", label=label)
    ax.set(xlabel="cost", ylabel="value")
    return ax


def reference_line(draw: Callable[..., object], at: float | None, label: str, style: str) -> None:
    if at is not None:
        draw(at, label=label, linestyle=style, color="0.35", linewidth=1)
