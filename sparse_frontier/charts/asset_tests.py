"""Tests that take each asset in turn: dropping or adding it, the screen, and the warm start."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from sparse_frontier.charts.escaping import escape_plotly
from sparse_frontier.charts.parts import (
    HEIGHT,
    MOST_TICKS,
    Trace,
    asset_axis,
    line,
    log_axis,
    log_span,
    marks,
)
from sparse_frontier.charts.theme import BOUND, CURRENT, NEUTRAL, WORST_CASE, figure, translucent
from sparse_frontier.engine import Market
from sparse_frontier.engine.analysis import DropAdd
from sparse_frontier.engine.common import Flags, Floats, Ints
from sparse_frontier.engine.paper import WarmStart
from sparse_frontier.study.text import number
from sparse_frontier.study.units import Units


def drop_add_figure(names: Sequence[str], test: DropAdd, beta: float, unit: str) -> go.Figure:
    """Of many assets, those nearest to changing sides: they alone decide the test."""
    n_held = min(test.held.size, max(MOST_TICKS // 2, MOST_TICKS - test.others.size))
    cheapest, best = slice(test.held.size - n_held, None), slice(MOST_TICKS - n_held)
    assets = np.concatenate([test.held[cheapest], test.others[best]])
    values = np.concatenate([test.drop_costs[cheapest], test.add_gains[best]])
    shown = [names[i] for i in assets]
    low, high = log_span([*values, beta])
    low = max(low, min(beta or high, high) / 1e4)
    held = np.arange(assets.size) < n_held
    hover = [_change(*row) for row in zip(shown, values, held, strict=True)]
    heights = values.clip(max=high)
    traces = [
        _bars(held, heights, "Cost of dropping a holding", WORST_CASE, hover),
        _bars(~held, heights, "Gain from adding another asset", NEUTRAL, hover),
    ]
    if beta > 0:
        traces.append(line([-1, assets.size], [beta] * 2, f"Your β, {number(beta)}", CURRENT, 2.5))
    axis = asset_axis(shown, "")
    if assets.size < (total := test.held.size + test.others.size):
        axis["title"] = {"text": f"The {assets.size} of {total:,} assets nearest to changing sides"}
    y_axis = log_axis(f"Change in objective ({unit}, log scale)", low, high)
    return figure(traces, xaxis=axis, yaxis=y_axis, barmode="overlay", height=HEIGHT)


def _change(name: str, value: float, held: bool) -> str:
    if math.isinf(value):
        return f"<b>{escape_plotly(name)}</b><br>Without it no portfolio meets the goal"
    verb = "Dropping it costs" if held else "Adding it gains"
    return f"<b>{escape_plotly(name)}</b><br>{verb} {number(value)}"


def screen_figure(
    market: Market, assets: Ints, failing: Ints, gamma: float, units: Units
) -> go.Figure:
    order = assets[np.argsort(-np.abs(market.asset_sharpe[assets]), kind="stable")]
    names, sharpe = [market.names[i] for i in order], np.abs(market.asset_sharpe[order])
    hover = [
        f"<b>{escape_plotly(n)}</b><br>{number(s)}" for n, s in zip(names, sharpe, strict=True)
    ]
    fails = np.isin(order, failing)
    traces = [
        _bars(~fails, sharpe, "Passes", NEUTRAL, hover),
        _bars(fails, sharpe, "Fails", BOUND, hover),
        line([-1, order.size], [gamma] * 2, f"Your γ, {number(gamma)}", CURRENT, 2.5),
    ]
    return figure(
        traces,
        y_title=f"Own Sharpe ratio, unsigned ({units.time})",
        xaxis=asset_axis(names, "strongest first", most=28),
        barmode="overlay",
        bargap=0.2 if order.size <= 100 else 0,
        height=HEIGHT,
    )


def warm_start_figure(
    names: Sequence[str], start: WarmStart, n_removed: int, held: Ints, whose: str
) -> go.Figure:
    ranked, deficits = [names[i] for i in start.assets], 100 * start.deficits
    hover = [
        f"<b>{escape_plotly(name)}</b><br>Bound {number(100 * bound)}%"
        f"<br>Weight among all assets {number(100 * weight)}%"
        for name, bound, weight in zip(ranked, start.bounds, start.weights, strict=True)
    ]
    place = np.arange(len(ranked))
    removed, needed = place < n_removed, np.isin(start.assets, held)
    size = 12 if len(ranked) <= 100 else 8
    traces = [
        _bars(removed, deficits, "Removed", BOUND, hover),
        _bars(~removed, deficits, "Kept", translucent(NEUTRAL, 0.7), hover),
    ]
    for chosen, name, symbol in (
        (needed & ~removed, f"In {whose}", "circle"),
        (needed & removed, f"In {whose}, yet removed", "x"),
    ):
        style = {"symbol": symbol, "size": size, "line": {"color": "#1C2733", "width": 1}}
        text = [hover[i] for i in place[chosen]]
        traces.append(marks(place[chosen], deficits[chosen], name, CURRENT, text, **style))
    if n_removed:
        shade = {"x0": -0.7, "x1": n_removed - 0.5, "y0": 0, "y1": 1, "yref": "paper"}
        shapes = [
            {**shade, "type": "rect", "fillcolor": translucent(BOUND, 0.12), "line": {"width": 0}}
        ]
    return figure(
        traces,
        y_title="Deficit (% of wealth)",
        xaxis=asset_axis(ranked, "in order of removal"),
        shapes=shapes if n_removed else [],
        barmode="overlay",
        bargap=0.2 if len(ranked) <= 100 else 0,
        height=HEIGHT - 40,
    )


def _bars(chosen: Flags, heights: Floats, name: str, colour: str, hover: Sequence[str]) -> Trace:
    places = np.flatnonzero(chosen)
    return {
        "type": "bar",
        "x": places,
        "y": heights[places],
        "name": name,
        "marker": {"color": colour, "line": {"width": 0}},
        "hovertext": [hover[i] for i in places.tolist()],
        "hoverinfo": "text",
    }
