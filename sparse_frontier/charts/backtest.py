"""The strategies of a backtest over time."""

from collections.abc import Callable
from typing import Any

import numpy as np
import plotly.graph_objects as go

from sparse_frontier.charts.parts import Trace, line, log_axis, short_name
from sparse_frontier.charts.theme import (
    BOUND,
    CURRENT,
    EXPECTED,
    LONG,
    NEUTRAL,
    SEQUENTIAL,
    SHORT,
    WORST_CASE,
    figure,
)
from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine.backtest import LABELS, Backtest, Track
from sparse_frontier.engine.common import Floats, Ints
from sparse_frontier.study.tables.backtest import benchmark_label, labelled_tracks, worded
from sparse_frontier.study.units import Units

# Colour, width and dash. The sparse line is dashed and on top, as it often covers the robust one.
STYLES = {
    "equal_weights": (SEQUENTIAL[0], 2.0, "solid"),
    "all_assets": (NEUTRAL, 1.5, "solid"),
    "robust": (WORST_CASE, 2.5, "solid"),
    "sparse": (EXPECTED, 1.5, "dot"),
}
MOST_ASSETS = 25
Z_95 = 1.96


def growth_figure(backtest: Backtest, table: ReturnsTable) -> go.Figure:
    wealth = np.concatenate([track.wealth for track in labelled_tracks(backtest).values()])
    wide = wealth.min() > 0 and wealth.max() > 10 * wealth.min()
    title = "Wealth, from 1"
    axis = log_axis(f"{title} (log scale)", wealth.min() / 1.1, wealth.max() * 1.1) if wide else {}
    traces = _each(backtest, table, lambda track: (track.rows, track.wealth), with_benchmark=True)
    return _over_time(traces, table, title, yaxis=axis, height=280)


def drawdown_figure(backtest: Backtest, table: ReturnsTable) -> go.Figure:
    traces = _each(
        backtest, table, lambda track: (track.rows, -track.drawdown), with_benchmark=True
    )
    return _over_time(traces, table, "Fall from the peak (%)")


def holdings_figure(backtest: Backtest, table: ReturnsTable) -> go.Figure:
    traces = _each(backtest, table, lambda track: _by_row(track, track.n_held))
    sparse = [trace for trace in traces if trace["name"] in (LABELS["robust"], LABELS["sparse"])]
    few = all(
        x.n_held.max() < 6 for key, x in backtest.tracks.items() if key in ("robust", "sparse")
    )
    axis = {"rangemode": "tozero", **({"dtick": 1} if few else {})}
    return _over_time(sparse, table, "Holdings", yaxis=axis)


def eligible_figure(backtest: Backtest, table: ReturnsTable) -> go.Figure:
    rows, counts = _by_row(backtest.tracks["equal_weights"], backtest.n_eligible)
    trace = _hovering(line(_times(table, rows), counts, "Eligible", LONG, 2.5))
    return _over_time([trace], table, "Assets with a whole window of returns", height=320)


def leverage_figure(backtest: Backtest, table: ReturnsTable) -> go.Figure:
    traces = _each(backtest, table, lambda track: _by_row(track, track.leverage))
    return _over_time(traces, table, "Leverage (× wealth)", yaxis={"rangemode": "tozero"})


def promise_figure(backtest: Backtest, table: ReturnsTable) -> go.Figure:
    track = backtest.tracks["robust"]
    promised, realised = track.running_totals
    x = _times(table, track.rows)
    basis = Units("year", backtest.plan.periods_per_year, mean=backtest.plan.estimator.mean).basis
    promise = (
        f"Promised: worst-case expected, {basis}" if basis else "Promised: worst-case expected"
    )
    traces = [
        _hovering(line(x, promised, promise, BOUND, 2.5, "dash")),
        _hovering(line(x, realised, "Realised, after costs", WORST_CASE, 2.5)),
    ]
    return _over_time(traces, table, worded("Return above cash, summed (%)", backtest), height=300)


def sharpe_figure(backtest: Backtest) -> go.Figure:
    traces = [
        {
            "x": [figures.sharpe],
            "y": [LABELS[key]],
            "mode": "markers",
            "marker": {"color": STYLES[key][0], "size": 13},
            "error_x": {"array": [Z_95 * figures.sharpe_error], "color": STYLES[key][0]},
            "hovertemplate": "%{y}: %{x:.2f}<extra></extra>",
        }
        for key, figures in backtest.performance.items()
        if figures.sharpe_error is not None
    ]
    return figure(
        traces,
        worded("Sharpe ratio out of sample (a year)", backtest),
        xaxis={"zeroline": True, "zerolinecolor": NEUTRAL, "rangemode": "tozero", "showgrid": True},
        yaxis={"autorange": "reversed"},
        showlegend=False,
        height=200,
    )


def positions_figure(backtest: Backtest, table: ReturnsTable) -> go.Figure:
    """Which assets the robust strategy held at each rebalance, the most often held first."""
    track, starts = backtest.tracks["robust"], backtest.plan.rules.starts(table.n_periods)
    weights = np.zeros((table.n_assets, len(starts)))
    for start, decision in zip(track.starts, track.decisions, strict=True):
        weights[decision.assets, starts.index(int(start))] = 100 * decision.weights
    often = np.count_nonzero(weights, axis=1)
    shown = np.argsort(-often, kind="stable")[: min(np.count_nonzero(often), MOST_ASSETS)]
    cells = {
        "type": "heatmap",
        "x": _times(table, np.array(starts)),
        "z": np.where(weights[shown] == 0, np.nan, np.sign(weights[shown])),
        "customdata": weights[shown],
        "zmin": -1,
        "zmax": 1,
        "colorscale": [[0, SHORT], [1, LONG]],
        "showscale": False,
        "hoverongaps": False,
        "hovertemplate": "%{y}, %{x}: %{customdata:.3g}% of wealth<extra></extra>",
        "ygap": 2,
    }
    axis = {
        "tickvals": list(range(shown.size)),
        "ticktext": [short_name(backtest.names[i]) for i in shown],
        "autorange": "reversed",
        "showgrid": False,
        "zeroline": False,
    }
    some = np.count_nonzero(often) > shown.size
    title = f"The {shown.size} assets held most often" if some else ""
    height = 110 + 17 * shown.size
    return _over_time([cells], table, title, yaxis=axis, height=height, hovermode="closest")


def _by_row(track: Track, values: Floats | Ints) -> tuple[Ints, Floats]:
    """A figure of each rebalance, at the first and the last row for which it stands."""
    ends = np.minimum(track.starts + track.plan.rules.hold - 1, track.rows[-1])
    return np.column_stack([track.starts, ends]).ravel(), np.repeat(values, 2).astype(float)


def _each(
    backtest: Backtest,
    table: ReturnsTable,
    series: Callable[[Track], tuple[Ints, Floats]],
    with_benchmark: bool = False,
) -> list[Trace]:
    traces = []
    for key, style in STYLES.items():
        if key not in backtest.tracks:
            continue
        rows, values = series(backtest.tracks[key])
        rank = list(LABELS).index(key)
        drawn = line(_times(table, rows), values, LABELS[key], *style, legendrank=rank)
        traces.append(_hovering(drawn))
    if with_benchmark and backtest.benchmark is not None:
        rows, values = series(backtest.benchmark)
        name = short_name(benchmark_label(backtest), 30)
        traces.append(_hovering(line(_times(table, rows), values, name, CURRENT, 2.0, "solid")))
    return traces


def _hovering(trace: Trace) -> Trace:
    return {**trace, "hoverinfo": "all", "hovertemplate": "%{y:.4g}"}


def _times(table: ReturnsTable, rows: Ints) -> Floats:
    """Milliseconds, which a date axis reads and which travel as compactly as any number."""
    if table.dates is None:
        return (rows + 1).astype(np.float64)
    return table.dates[rows].as_unit("ms").asi8.astype(float)


def _over_time(traces: list[Trace], table: ReturnsTable, y_title: str, **layout: Any) -> go.Figure:
    dated = table.dates is not None
    common = {"height": 240, "hovermode": "x unified", "xaxis": {"type": "date"} if dated else {}}
    return figure(traces, "Date" if dated else "Row of the data", y_title, **common | layout)
