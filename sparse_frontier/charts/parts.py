"""Axes, marks and labels that the frontier, sparsity and bounds figures share."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from sparse_frontier.charts.escaping import escape_plotly
from sparse_frontier.charts.theme import CURRENT
from sparse_frontier.engine.common import Floats
from sparse_frontier.study.text import number

HEIGHT = 460
MOST_TICKS = 45
UNPROVEN = "2px,2px"  # the dashes of a line that is only the best found
INVISIBLE = "rgba(0,0,0,0)"
LEGEND_BESIDE = {"orientation": "v", "x": 1.01, "y": 1, "yanchor": "top", "tracegroupgap": 0}
# A click selects a point, and Plotly would then fade all the others.
STEADY = {"unselected": {"marker": {"opacity": 1}}}
_SIDES = ("middle right", "middle left", "top center", "bottom center")

Trace = dict[str, Any]


def line(
    x: Any, y: Any, name: str, colour: str, width: float = 2, dash: str = "solid", **more: Any
) -> Trace:
    """It takes no hover, so that it never steals a click. Without a name it has no legend entry."""
    style = {"color": colour, "width": width, "dash": dash}
    shown = {"name": name, "showlegend": bool(name), "hoverinfo": "skip"}
    return {"x": x, "y": y, "mode": "lines", "line": style, **shown, **more}


def marks(
    x: Any, y: Any, name: str, colour: str, hover: Sequence[str] = (), **marker: Any
) -> Trace:
    return {
        "x": x,
        "y": y,
        "mode": "markers",
        "name": name,
        "showlegend": bool(name),
        "marker": {"color": colour, "size": 9, "opacity": 1, **marker},
        "hovertext": list(hover),
        "hoverinfo": "text" if hover else "skip",
        **STEADY,
    }


def targets(x: Any, y: Any, hover: Sequence[str], values: Sequence[Sequence[Any]]) -> Trace:
    """Invisible points that answer to hover, and hand their `values` to a click."""
    return {**marks(x, y, "", INVISIBLE, hover), "customdata": [list(v) for v in values]}


def is_click_target(trace: Trace) -> bool:
    """Whether the trace is one of `targets`, which draws nothing."""
    return "customdata" in trace and trace.get("marker", {}).get("color") == INVISIBLE


def current_mark(x: Any, y: Any, name: str = "Your portfolio", hover: Sequence[str] = ()) -> Trace:
    return marks(x, y, name, CURRENT, hover, size=14, line={"color": "#1C2733", "width": 1.5})


def current_ring(x: float, y: float) -> Trace:
    """Around a point that must stay visible."""
    return marks(
        [x], [y], "Your portfolio", CURRENT, symbol="circle-open", size=19, line={"width": 3}
    )


def labels(x: Any, y: Any, text: Sequence[str], position: Any, gap: int = 8, **font: Any) -> Trace:
    """An unseen marker, `gap` pixels wide, keeps the text clear of what it names."""
    return {
        "x": x,
        "y": y,
        "mode": "markers+text",
        "marker": {"size": gap, "color": INVISIBLE},
        "text": list(text),
        "textposition": position,
        "textfont": {"size": 13, **font},
        "showlegend": False,
        "hoverinfo": "skip",
    }


def segments(runs: Iterable[Iterable[float]]) -> list[float | None]:
    """One coordinate of many separate lines, to be drawn as a single trace."""
    return [value for run in runs for value in (*run, None)]


def log_span(values: Iterable[float], room: float = 2.0, decades: int = 8) -> tuple[float, float]:
    """A range around the positive, finite values, cut off at the low end if too wide."""
    usable = [value for value in values if 0 < value < math.inf] or [1.0]
    high = max(usable) * room
    return max(min(usable) / room, high / 10**decades), high


def log_axis(title: str, low: float, high: float, suffix: str = "") -> dict[str, Any]:
    first, last = math.log10(low), math.log10(high)
    digits = (1, 2, 5) if last - first < 3 else (1,)
    ticks = [d * 10.0**e for e in range(math.floor(first), math.ceil(last) + 1) for d in digits]
    return {
        "type": "log",
        "title": {"text": title},
        "range": [first, last],
        "tickvals": ticks,
        "ticktext": [number(tick) + suffix for tick in ticks],
        "showgrid": True,
    }


def asset_axis(names: Sequence[str], order: str, most: int = MOST_TICKS) -> dict[str, Any]:
    """Assets at 0, 1, 2 and so on. With too many to name, the title says how they are ordered."""
    named = len(names) <= most
    return {
        "title": {"text": "" if named else f"{len(names):,} assets, {order}"},
        "tickvals": list(range(len(names))) if named else [],
        "ticktext": [short_name(name) for name in names] if named else [],
        "range": [-0.7, len(names) - 0.3],
        "showgrid": False,
        "zeroline": False,
    }


def short_name(name: str, longest: int = 14) -> str:
    return escape_plotly(name if len(name) <= longest else f"{name[: longest - 1]}…")


def name_list(names: Sequence[str], assets: Any, most: int = 18) -> str:
    """For a hover label: six names to a line."""
    shown = [short_name(names[i]) for i in assets[:most]]
    text = "<br>".join(", ".join(shown[i : i + 6]) for i in range(0, len(shown), 6))
    return text + (f"<br>and {len(assets) - most} more" if len(assets) > most else "")


def uncrowded(x: Floats, room: float) -> list[int]:
    """The places that are at least `room` from every earlier one that was kept."""
    kept: list[int] = []
    for i in range(len(x)):
        if (np.abs(x[kept] - x[i]) >= room).all():
            kept.append(i)
    return kept


def free_sides(
    x: Floats,
    y: Floats,
    names: Sequence[str],
    right_edge: float,
    scale: float = 1.0,
    radius: float = 4.0,
    sides_to_try: Sequence[Sequence[str]] = (),
) -> dict[int, str]:
    """For each dot that has one, a side where a small label covers nothing. All is in pixels.

    `scale` enlarges the text, and `radius` is that of the dots.
    """
    # Each box is its centre and half its size.
    boxes = [(across, up, radius, radius) for across, up in zip(x, y, strict=True)]
    sides = {}
    for i, name in enumerate(names):
        half, half_height = 3.6 * scale * len(name), 6.0 * scale
        for side in sides_to_try[i] if sides_to_try else _SIDES:
            level, hand = side.split()
            right = {"left": -1, "center": 0, "right": 1}[hand] * (half + radius + 1)
            up = {"bottom": -1, "middle": 0, "top": 1}[level] * (half_height + radius + 1)
            box = x[i] + right, y[i] + up, half, half_height
            inside = half < box[0] < right_edge - half
            if inside and not any(_overlap(box, other) for other in boxes):
                boxes.append(box)
                sides[i] = side
                break
    return sides


def _overlap(a: Sequence[float], b: Sequence[float]) -> bool:
    return abs(a[0] - b[0]) < a[2] + b[2] and abs(a[1] - b[1]) < a[3] + b[3]
