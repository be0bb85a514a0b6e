"""The signed weights of a portfolio, beside those of a pinned one."""

from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go

from ui.components.escaping import escape_plotly
from ui.components.theme import LONG, NEUTRAL, SHORT, figure

MOST_ROWS = 14  # beyond this the bars stand upright, and carry no figures
MOST_NAMES = 28
LONGEST_NAME = 18
_TITLE = "Weight (% of wealth)"


def weights_figure(
    holdings: Mapping[str, float], pinned: Mapping[str, float] | None = None, height: int = 320
) -> go.Figure:
    names = list({**holdings, **(pinned or {})})
    place = {name: i for i, name in enumerate(names)}
    in_rows = len(names) * (2 if pinned else 1) <= MOST_ROWS
    groups = {
        ("Long", LONG): {name: x for name, x in holdings.items() if x > 0},
        ("Short", SHORT): {name: x for name, x in holdings.items() if x < 0},
        ("Pinned", NEUTRAL): pinned or {},
    }
    bars = [_bars(*style, weights, place, in_rows) for style, weights in groups.items() if weights]
    assets: dict[str, Any] = {
        "tickvals": list(range(len(names))) if len(names) <= MOST_NAMES else [],
        "ticktext": [escape_plotly(_shortened(name)) for name in names[:MOST_NAMES]],
        "showgrid": False,
        "zeroline": False,
    }
    weights: dict[str, Any] = {"title": {"text": _TITLE}, "zeroline": True, "showgrid": True}
    if in_rows:
        assets["range"] = [max(len(names), 3) - 0.5, -0.5]
        weights["range"] = _room_for_labels([*holdings.values(), *(pinned or {}).values()])
    elif len(names) > MOST_NAMES:
        assets["title"] = {"text": f"{len(names)} assets, largest position first"}
    return figure(
        bars,
        xaxis=weights if in_rows else assets,
        yaxis=assets if in_rows else weights,
        height=height,
        barmode="group",
        bargap=0.3,
        showlegend=True,
    )


def _bars(
    label: str, colour: str, weights: Mapping[str, float], place: Mapping[str, int], in_rows: bool
) -> dict[str, Any]:
    along, across = ("x", "y") if in_rows else ("y", "x")
    return {
        "type": "bar",
        "name": label,
        "orientation": "h" if in_rows else "v",
        along: [100 * weight for weight in weights.values()],
        across: [place[name] for name in weights],
        "offsetgroup": "pinned" if label == "Pinned" else "current",
        "marker": {"color": colour},
        "hovertext": [escape_plotly(name) for name in weights],
        "hovertemplate": f"%{{hovertext}}: %{{{along}:.2f}}%<extra>{label}</extra>",
        "texttemplate": f"%{{{along}:.1f}}%" if in_rows else "",
        "textposition": "outside" if in_rows else "none",
        "constraintext": "none",
        "cliponaxis": False,
    }


def _room_for_labels(weights: list[float]) -> list[float]:
    low, high = 100 * min([0.0, *weights]), 100 * max([0.0, *weights])
    room = 0.2 * (high - low)
    return [low - room if low else 0.0, high + room if high else 0.0]


def _shortened(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"
