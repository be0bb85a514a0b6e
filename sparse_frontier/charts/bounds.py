"""Weights between their bounds, the bounds over β, and the objective above its bound."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from sparse_frontier.charts.escaping import escape_plotly
from sparse_frontier.charts.parts import (
    HEIGHT,
    asset_axis,
    current_ring,
    line,
    log_axis,
    marks,
    segments,
)
from sparse_frontier.charts.theme import (
    BOUND,
    CURRENT,
    LONG,
    NEUTRAL,
    SHORT,
    WORST_CASE,
    figure,
    translucent,
)
from sparse_frontier.data.common import count
from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.common import Floats, Ints
from sparse_frontier.engine.paper import SmallestWeight
from sparse_frontier.study.text import number

WEIGHT_TITLE = "Size of weight (% of wealth, log scale)"
Span = tuple[float, float]


def weight_span(
    portfolio: Portfolio, lower: Floats, box: float, curves: Sequence[SmallestWeight]
) -> Span:
    """One range, in percent, for the two figures that stand side by side."""
    held = portfolio.support
    values = [box, *lower[held], *np.abs(portfolio.weights[held])]
    values += [value for curve in curves for value in (curve.bounds[0], curve.weight)]
    usable = [100 * value for value in values if 0 < value < math.inf]
    return min(usable) / 2, max(usable) * 2


def weight_bounds_figure(
    portfolio: Portfolio, lower: Floats, box: float, theorem: str, span: Span
) -> go.Figure:
    """`lower` covers the market, and is NaN where the theorem says nothing."""
    held = portfolio.support[np.argsort(-np.abs(portfolio.weights[portfolio.support]))]
    names = [portfolio.market.names[i] for i in held]
    x, weights, bounds = np.arange(held.size), 100 * portfolio.weights[held], 100 * lower[held]
    known, size = ~np.isnan(bounds), 11 if held.size <= 30 else 5
    hover = np.array(
        [
            f"<b>{escape_plotly(name)}</b><br>Weight {number(weight)}%"
            + ("" if math.isnan(bound) else f"<br>Its size is at least {number(bound)}%")
            for name, weight, bound in zip(names, weights, bounds, strict=True)
        ]
    )
    stems = segments(zip(bounds[known], np.abs(weights[known]), strict=True))
    traces = [line(segments((i, i) for i in x[known]), stems, "", translucent(NEUTRAL, 0.5), 1)]
    for chosen, y, name, colour, symbol in (
        (weights > 0, weights, "Long", LONG, "circle"),
        (weights < 0, -weights, "Short", SHORT, "diamond"),
        (known, bounds, f"Least: {theorem}", BOUND, "triangle-up"),
    ):
        text = hover[chosen].tolist()
        traces.append(marks(x[chosen], y[chosen], name, colour, text, symbol=symbol, size=size))
    traces.append(line([-1, held.size], [100 * box] * 2, "Most: box", BOUND, 2, "dash"))
    return figure(
        traces,
        xaxis=asset_axis(names, "", most=24) | {"title": {"text": "Your holdings, largest first"}},
        yaxis=log_axis(WEIGHT_TITLE, *span),
        height=HEIGHT,
    )


def bounds_by_beta_figure(
    names: Sequence[str],
    curves: Sequence[SmallestWeight],
    beta: float,
    box: float,
    beta_unit: str,
    span: Span,
) -> go.Figure:
    low, high = min(c.betas[0] for c in curves), max(c.betas[-1] for c in curves)
    x = segments(curve.betas for curve in curves)
    hover = [
        f"<b>{escape_plotly(names[c.asset])}</b>, the smallest of "
        f"{count(c.interval.size, 'holding')}{'' if c.interval.proven else ' (best found)'}"
        f"<br>Size {number(100 * c.weight)}%"
        for c in curves
        for _ in range(c.betas.size + 1)
    ]
    weights = segments([100 * curve.weight] * curve.betas.size for curve in curves)
    traces = [
        line(x, weights, "Smallest holding", WORST_CASE, 3, hoverinfo="text", hovertext=hover),
        line(x, segments(100 * curve.bounds for curve in curves), "Its bound", BOUND, 3),
        line([low, high], [100 * box] * 2, "", BOUND, 2, "dash"),
        line([beta, beta], list(span), "Your β", CURRENT),
    ]
    return figure(
        traces,
        xaxis=log_axis(f"Sparsity penalty β ({beta_unit}, log scale)", low, high),
        yaxis=log_axis(WEIGHT_TITLE, *span),
        height=HEIGHT,
    )


def objective_figure(
    sizes: Ints, found: Floats, floor: Floats, portfolio: Portfolio, unit: str
) -> go.Figure:
    """Around the best size and the size that sets the lower bound: the rest lie far above."""
    best = int(np.argmin(found))
    rivals = np.flatnonzero(floor <= found[best])
    near = slice(
        max(min(best, rivals[0]) - 10, int(np.isfinite(floor).argmax())), max(best, rivals[-1]) + 11
    )
    k, values, bounds = sizes[near], found[near], floor[near]
    hover = [
        f"<b>{count(int(size), 'holding')}</b><br>Objective {number(value, 6)}"
        + (f"<br>None of this size is below {number(bound, 6)}" if bound < value else ", proven")
        for size, value, bound in zip(k, values, bounds, strict=True)
    ]
    name = "Best of each size" if (bounds >= values).all() else "Best found of each size"
    traces = [line(k, values, "", WORST_CASE)]
    if (bounds < values).any():
        band = {"fill": "tonexty", "fillcolor": translucent(BOUND, 0.3)}
        traces.append(line(k, bounds, "Not ruled out", BOUND, 0, **band))
    ends = [k[0] - 0.5, k[-1] + 0.5]
    traces += [
        marks(k, values, name, WORST_CASE, hover, size=8 if k.size <= 50 else 4),
        line(ends, [portfolio.lower_bound] * 2, "Lower bound", BOUND, 2, "dash"),
        current_ring(int(sizes[best]), portfolio.objective),
    ]
    # In P1 the smallest sizes can be higher by orders of magnitude, and would flatten the rest.
    finite = values[np.isfinite(values)]
    rise = min(finite.max(), np.median(finite) + 4 * np.ptp([np.median(finite), finite.min()]))
    rise = rise - portfolio.lower_bound or abs(portfolio.objective) or 1.0
    return figure(
        traces,
        "Holdings",
        f"Objective ({unit})",
        xaxis={"range": ends, "zeroline": False, **({"dtick": 1} if k.size <= 25 else {})},
        yaxis={"range": [portfolio.lower_bound - 0.1 * rise, portfolio.lower_bound + 1.1 * rise]},
        legend={"traceorder": "normal"},
        height=HEIGHT - 90,
    )
