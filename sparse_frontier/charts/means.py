"""The means before and after the views."""

import numpy as np
import plotly.graph_objects as go

from sparse_frontier.charts.parts import MOST_TICKS, asset_axis, line, marks, segments
from sparse_frontier.charts.theme import CURRENT, EXPECTED, NEUTRAL, figure
from sparse_frontier.engine import Market


def means_figure(prior: Market, result: Market) -> go.Figure:
    """Per year. Of many assets, those that moved most are shown."""
    moved = np.argsort(-np.abs(result.mean - prior.mean), kind="stable")[:MOST_TICKS]
    shown = moved[np.argsort(-result.mean[moved], kind="stable")]
    places, before, after = list(range(len(shown))), prior.mean[shown], result.mean[shown]
    traces = [
        line(
            segments([i, i] for i in places),
            segments(zip(before, after, strict=True)),
            "",
            NEUTRAL,
            1.5,
        ),
        marks(places, before, "Prior", EXPECTED, [f"{x:.2f}%" for x in before]),
        marks(
            places,
            after,
            "With your views",
            CURRENT,
            [f"{x:.2f}%" for x in after],
            symbol="diamond",
        ),
    ]
    axis = asset_axis([prior.names[i] for i in shown], "highest first")
    return figure(traces, y_title="Expected return (% a year)", xaxis=axis, height=280)
