"""The figures of the Data page."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from sparse_frontier.charts.escaping import escape_plotly
from sparse_frontier.charts.theme import CURRENT, LONG, NEUTRAL, SHORT, figure, translucent

MOST_POINTS = 2600


def prices_figure(rebased: pd.DataFrame) -> go.Figure:
    shown = rebased.iloc[:: -len(rebased) // MOST_POINTS].iloc[::-1]  # keeps the last row
    x = _labels(shown.index)
    traces = [
        {
            "x": x,
            "y": shown[name].to_numpy(np.float32),
            "name": escape_plotly(name),
            "mode": "lines",
            "line": {"width": 1.2, "dash": "solid" if i < 10 else "dot"},
            "hovertemplate": "%{x}: %{y:,.1f}",
        }
        for i, name in enumerate(shown.columns)
    ]
    return figure(
        traces,
        _time_title(shown.index),
        "Growth of 100 (log scale)",
        xaxis=_time_axis(shown.index),
        yaxis={"type": "log", "minorloglabels": "complete"},
        showlegend=True,
    )


def coverage_figure(
    shares: pd.DataFrame, used: Collection[str], window: tuple[pd.Timestamp, pd.Timestamp] | None
) -> go.Figure:
    names = [escape_plotly(name) + ("" if name in used else " (not used)") for name in shares]
    trace = {
        "type": "heatmap",
        "x": _labels(shares.index),
        "y": names,
        "z": shares.to_numpy().T.round(),
        "zmin": 0,
        "zmax": 100,
        "ygap": 1,
        "colorscale": [[0, translucent(NEUTRAL, 0.25)], [1, LONG]],
        "showscale": False,
        "hovertemplate": "%{y}, from %{x}: %{z}% of dates<extra></extra>",
    }
    return figure(
        [trace],
        _time_title(shares.index),
        xaxis=_time_axis(shares.index),
        yaxis={"type": "category", "autorange": "reversed", "showgrid": False},
        height=max(240, 90 + 17 * len(names)),
        shapes=[_window_outline(*window)] if window else [],
    )


def _window_outline(start: pd.Timestamp, end: pd.Timestamp) -> dict[str, Any]:
    return {
        "type": "rect",
        "x0": start.isoformat(),
        "x1": end.isoformat(),
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": CURRENT, "width": 3},
        "name": "Dates in use",
        "showlegend": True,
    }


def correlation_figure(matrix: pd.DataFrame) -> go.Figure:
    names = [escape_plotly(name) for name in matrix.columns]
    trace = {
        "type": "heatmap",
        "x": names,
        "y": names,
        "z": matrix.to_numpy().round(2),
        "zmin": -1,
        "zmax": 1,
        "colorscale": [[0, SHORT], [0.5, "#F2F2F2"], [1, LONG]],
        "hovertemplate": "%{y} and %{x}: %{z:.2f}<extra></extra>",
    }
    return figure(
        [trace],
        xaxis={"type": "category"},
        yaxis={"type": "category", "autorange": "reversed"},
        height=min(900, max(380, 120 + 17 * len(names))),
    )


def _labels(index: pd.Index) -> np.ndarray[Any, Any]:
    """Dates as milliseconds, which Plotly sends far faster than text."""
    if isinstance(index, pd.DatetimeIndex):
        return index.as_unit("ms").asi8.astype(float)
    return index.to_numpy()


def _time_axis(index: pd.Index) -> dict[str, str]:
    return {"type": "date" if isinstance(index, pd.DatetimeIndex) else "linear"}


def _time_title(index: pd.Index) -> str:
    return "" if isinstance(index, pd.DatetimeIndex) else "Period"
