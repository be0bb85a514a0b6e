"""Frontiers under a mandate: points, joined only where they hold the same assets."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from sparse_frontier.charts.frontier import (
    ON_REQUEST,
    current_marks,
    point_figures,
    risk_chart,
    single_assets,
    span_of,
)
from sparse_frontier.charts.parts import Trace, labels, line, marks, name_list, segments, uncrowded
from sparse_frontier.charts.theme import BOUND, EXPECTED, NEUTRAL, SEQUENTIAL, WORST_CASE
from sparse_frontier.data.common import count
from sparse_frontier.engine import MaxReturn, MaxSharpe, MinRisk, Portfolio
from sparse_frontier.engine.analysis import CurvedFrontier
from sparse_frontier.study.posing.frontiers import highest_ratio, ratio_title
from sparse_frontier.study.units import Units

STAR_REACH = 0.01  # as a share of the chart's width


def curved_figure(
    sparse: CurvedFrontier,
    dense: CurvedFrontier,
    portfolio: Portfolio | None,
    units: Units,
    edge: float | None = None,
) -> go.Figure:
    """With an `edge` it reaches from zero to there, and shows the assets.

    A click gives a goal's name and figure.
    """
    market = sparse.market
    best = highest_ratio(sparse, portfolio)
    shown = [
        *sparse.points,
        *dense.points,
        *filter(None, (portfolio, sparse.least_risk, best)),
    ]
    returns = [x for p in shown for x in (p.expected_return, p.worst_case_return)] or [
        market.risk_free
    ]
    start, end = (0.0, edge) if edge else _risk_range(shown)
    visible = np.flatnonzero(market.volatility <= end) if edge else np.zeros(0, np.int64)
    span = span_of([*returns, *market.mean[visible]])
    curve, dots = _points(sparse, "expected_return", f"Expected {units.gain}", EXPECTED, units)
    if best is not None and isinstance(best.setting.model, MaxSharpe):
        dots = _clear_of(dots, best.volatility, STAR_REACH * (end - start))
    traces = [
        _smooth(dense, "expected_return", "Any number, expected", EXPECTED) | ON_REQUEST,
        _smooth(dense, "worst_case_return", "Any number of holdings", NEUTRAL),
        curve,
        dots,
        *_points(
            sparse, "worst_case_return", f"Worst-case expected {units.gain}", WORST_CASE, units
        ),
        *_unproven_key([sparse]),
        _sizes(sparse, end - start),
        *_landmark(sparse.least_risk, "Min risk", "square", units),
        *(single_assets(market, visible, end, span, units) if visible.size else ()),
        *current_marks(portfolio, True, units.risk),
        *_star(best, units),  # last, to show on the user's own mark
    ]
    return risk_chart(traces, units.gain_title, end, span, units, start)


def curved_family_figure(
    members: Mapping[str, tuple[float, CurvedFrontier]], portfolio: Portfolio | None, units: Units
) -> go.Figure:
    """`members` maps a label to a parameter's value and frontier.

    A click adds that value to the goal.
    """
    traces, shown = [], [portfolio] if portfolio else []
    shades = np.linspace(0, len(SEQUENTIAL) - 1, len(members)).round().astype(int)
    for shade, (label, (value, frontier)) in zip(shades, members.items(), strict=True):
        traces += _points(frontier, "worst_case_return", label, SEQUENTIAL[shade], units, value)
        shown += frontier.points
    traces += _unproven_key([frontier for _, frontier in members.values()])
    traces += current_marks(portfolio, False, units.risk)
    start, end = _risk_range(shown)
    span = span_of([point.worst_case_return for point in shown] or [0.0])
    return risk_chart(traces, f"Worst-case expected {units.gain}", end, span, units, start)


def _risk_range(points: Sequence[Portfolio]) -> tuple[float, float]:
    risks = [point.volatility for point in points] or [1.0]
    room = 0.05 * (max(risks) - min(risks)) or 0.05 * max(risks) or 1.0
    return max(min(risks) - room, 0.0), max(risks) + room


def _smooth(frontier: CurvedFrontier, measure: str, name: str, colour: str) -> Trace:
    points = frontier.points
    name += "" if all(point.proven for point in points) else ", best found"
    return line(
        [p.volatility for p in points],
        [getattr(p, measure) for p in points],
        name,
        colour,
        1.5,
        "5px,4px",
    )


def _points(
    frontier: CurvedFrontier, measure: str, name: str, colour: str, units: Units, *values: float
) -> list[Trace]:
    pieces, points = frontier.pieces, frontier.points
    x = segments([p.volatility for p in piece] for piece in pieces)
    y = segments([getattr(p, measure) for p in piece] for piece in pieces)
    dots = marks(
        [p.volatility for p in points],
        [getattr(p, measure) for p in points],
        name,
        colour,
        [_hover(point, units) for point in points],
        size=6,
        symbol=["circle" if point.proven else "circle-open" for point in points],
    )
    dots["customdata"] = [[*_goal(point), *values] for point in points]
    return [trace | {"legendgroup": name} for trace in (line(x, y, "", colour, 2.5), dots)]


def _clear_of(dots: Trace, risk: float, reach: float) -> Trace:
    """Without the dots near `risk`. Plotly gives a click to the smallest mark under the pointer."""
    near = np.abs(np.array(dots["x"]) - risk) < reach
    return dots | {"y": np.where(near, np.nan, dots["y"]).tolist()}


def _goal(point: Portfolio) -> list[float | str]:
    """The choice that gives this point, and its figure."""
    model = point.setting.model
    if isinstance(model, MaxSharpe):
        return ["max_sharpe", True]
    assert isinstance(model, MinRisk | MaxReturn)
    if isinstance(model, MinRisk):
        return ["target", point.market.risk_free + model.excess_target]
    return ["risk_budget", model.risk_budget]


def _hover(point: Portfolio, units: Units, title: str = "") -> str:
    held = count(len(point.support), "holding") + ("" if point.proven else ", best found")
    names = name_list(point.market.names, point.support)
    return f"<b>{title}{held}</b><br>{point_figures(point, units.risk)}<br>{names}"


def _landmark(point: Portfolio | None, name: str, symbol: str, units: Units) -> list[Trace]:
    if point is None:
        return []
    hover = [_hover(point, units, f"{name}: ")]
    name += "" if point.proven else ", best found"
    return [
        marks(
            [point.volatility],
            [point.expected_return],
            name,
            BOUND,
            hover,
            symbol=symbol,
            size=13 if symbol == "star" else 9,
        )
    ]


def _star(best: Portfolio | None, units: Units) -> list[Trace]:
    """A click on it gives the goal that it answers."""
    if best is None:
        return []
    stars = _landmark(best, ratio_title(best, units), "star", units)
    return [star | {"customdata": [_goal(best)]} for star in stars]


def _sizes(frontier: CurvedFrontier, width: float) -> Trace:
    """The number of holdings above each piece that has room for it, the longest first."""
    middles = [piece[len(piece) // 2] for piece in sorted(frontier.pieces, key=len, reverse=True)]
    x, y = np.array([p.volatility for p in middles]), np.array([p.expected_return for p in middles])
    kept = uncrowded(x, 0.04 * width)
    text = [f"<b>{len(middles[i].support)}</b>" for i in kept]
    return labels(x[kept], y[kept], text, "top left", 11, size=14) | {"cliponaxis": False}


def _unproven_key(frontiers: Sequence[CurvedFrontier]) -> list[Trace]:
    if all(point.proven for frontier in frontiers for point in frontier.points):
        return []
    return [marks([None], [None], "Best found, not proven", NEUTRAL, symbol="circle-open", size=6)]
