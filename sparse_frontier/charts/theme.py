"""Colours with fixed meanings, and the layout that all figures share.

The hues are Okabe and Ito's colour-blind-safe set. Each shows on light and on dark backgrounds,
so a figure need not know the theme.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go
import plotly.io as pio

LONG = "#2B87C8"
SHORT = "#D55E00"
CURRENT = "#E69F00"  # the portfolio or setting that the controls select
WORST_CASE = "#009E73"  # also the robust sparse strategy
EXPECTED = "#56B4E9"  # also whatever is nominal: γ = 0
BOUND = "#CC79A7"  # bounds, sufficient thresholds, and whatever is not yet proven
NEUTRAL = "#8A94A0"  # context: single assets, cash, all assets, another portfolio
# For things with no order and no fixed meaning, such as assets.
CATEGORICAL = (LONG, SHORT, WORST_CASE, BOUND, EXPECTED, "#8C6BB1", "#B8A000", "#A0642D")
# For an ordered family, such as one curve per γ: the middle of viridis.
SEQUENTIAL = ("#5B5FA8", "#3B75A0", "#2A8C96", "#22A385", "#4DBB6A", "#98CB3C")

CHART_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
}

Trace = Mapping[str, Any]


def translucent(colour: str, opacity: float = 0.2) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def figure(
    traces: Sequence[Trace], x_title: str = "", y_title: str = "", **layout: Any
) -> go.Figure:
    """A figure from plain dictionaries, with `layout` merged into the common one.

    Plotly's validation would be most of a rerun, so it is left to the tests. Write nested
    dictionaries: shorthands such as `marker_color` are not expanded.
    """
    common = {
        "height": 380,
        "margin": {"l": 8, "r": 8, "t": 32, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1.01, "yanchor": "bottom"},
        "hovermode": "closest",
        "xaxis": {"title": {"text": x_title}, "automargin": True},
        "yaxis": {"title": {"text": y_title}, "automargin": True},
    }
    data = [{"type": "scatter", **trace} for trace in traces]
    return go.Figure({"data": data, "layout": _merged(common, layout)}, _validate=False)


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, Mapping) and isinstance(base.get(key), Mapping)
        merged[key] = _merged(base[key], value) if nested else value
    return merged


def standalone(chart: go.Figure) -> go.Figure:
    """The figure for use outside the dashboard, whose template has placeholders for colours."""
    content = chart.to_dict()
    content["layout"]["template"] = pio.templates["plotly_white"].to_plotly_json()
    return go.Figure(content)
