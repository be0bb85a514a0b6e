"""Recipes against equal weights, and how often holdings are chosen again."""

from collections.abc import Mapping, Sequence
from typing import Any

import plotly.graph_objects as go

from sparse_frontier.charts.escaping import escape_plotly
from sparse_frontier.charts.parts import Trace, line, marks, short_name
from sparse_frontier.charts.theme import EXPECTED, LONG, NEUTRAL, WORST_CASE, figure, translucent
from sparse_frontier.study.evidence.comparison import Comparison
from sparse_frontier.study.tables.comparison import UNPROVEN, recipe_rows

MOST_BARS = 30


def comparison_figure(comparison: Comparison) -> go.Figure:
    """A bar that crosses the line of equal weights cannot be told from them."""
    rows, contest, units = recipe_rows(comparison), comparison.contest, comparison.lineup.units
    aim = "volatility" if comparison.by_risk else "sharpe"
    ends, traces = [-0.6, len(rows) - 0.4], list[Trace]()
    if picks := comparison.picks:
        low, high = getattr(picks, aim)
        band = {"fill": "toself", "fillcolor": translucent(NEUTRAL, 0.18)}
        corners = [low, low, high, high], [*ends, *ends[::-1]]
        traces.append(line(*corners, f"{picks.size} at random (9 in 10)", NEUTRAL, 0, **band))
    if contest:
        traces.append(
            line([getattr(contest.equal_weights, aim)] * 2, ends, "Equal weights", NEUTRAL, 2)
        )
    fitted = {
        i: row[f"fitted_{aim}"] for i, row in enumerate(rows) if row[f"fitted_{aim}"] is not None
    }
    hover = [f"In-sample: {value:.2f}" for value in fitted.values()]
    traces.append(
        marks(
            [*fitted.values()],
            [*fitted],
            "In-sample",
            EXPECTED,
            hover,
            symbol="circle-open",
            line={"width": 2},
        )
    )
    tested = {i: row for i, row in enumerate(rows) if row[f"held_out_{aim}"] is not None}
    if contest and tested:
        traces.append(_held_out(tested, aim, contest.threshold, comparison.test_name.capitalize()))
    names = [
        escape_plotly(row["label"]) + UNPROVEN * (i in tested and not row["proven"])
        for i, row in enumerate(rows)
    ]
    return figure(
        traces,
        f"{units.risk} (% a year; lower is better)"
        if comparison.by_risk
        else f"{units.ratio} (a year)",
        xaxis={"showgrid": True, "zeroline": False},
        yaxis={
            "tickvals": list(range(len(rows))),
            "ticktext": [f"<b>{names[0]}</b>", *names[1:]],
            "range": ends[::-1],
            "showgrid": False,
            "zeroline": False,
        },
        height=110 + 22 * max(len(rows), 6),
    )


def _held_out(
    rows: Mapping[int, Mapping[str, Any]], aim: str, threshold: float, test: str
) -> Trace:
    values = [row[f"held_out_{aim}"] for row in rows.values()]
    differences = [row[f"{aim}_difference"] for row in rows.values()]
    hover = [
        f"{test}: {value:.2f}<br>Vs equal weight: {each['value']:+.2f} ± {each['error']:.2f}"
        for value, each in zip(values, differences, strict=True)
    ]
    reach = {"array": [threshold * each["error"] for each in differences], "width": 0}
    trace = marks(values, [*rows], f"{test}, with what chance explains", WORST_CASE, hover, size=11)
    return trace | {"error_x": reach | {"color": translucent(WORST_CASE, 0.55), "thickness": 3}}


def stability_figure(rows: Sequence[Mapping[str, Any]]) -> go.Figure:
    shown = rows[:MOST_BARS]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [100 * row["chosen_again"] for row in shown],
        "y": list(range(len(shown))),
        "marker": {"color": LONG},
        "hovertemplate": "%{x:.0f}%<extra></extra>",
    }
    assets = {
        "tickvals": bars["y"],
        "ticktext": [short_name(row["asset"]) for row in shown],
        "range": [len(shown) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
    }
    axis = {"range": [0, 100], "showgrid": True}
    height = 90 + 26 * max(len(shown), 5)
    return figure(
        [bars],
        "Chosen again (% of histories)",
        xaxis=axis,
        yaxis=assets,
        height=height,
        margin={"t": 8},
    )
