"""What γ means: the ellipse of possible means of two assets, and its confidence level."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import plotly.graph_objects as go

from sparse_frontier.charts.parts import (
    HEIGHT,
    INVISIBLE,
    Trace,
    current_mark,
    labels,
    line,
    marks,
    short_name,
)
from sparse_frontier.charts.theme import (
    BOUND,
    CATEGORICAL,
    CURRENT,
    EXPECTED,
    NEUTRAL,
    WORST_CASE,
    figure,
    translucent,
)
from sparse_frontier.engine import Market, Portfolio
from sparse_frontier.engine.analysis import confidence, gamma_for_confidence, pair_view
from sparse_frontier.engine.common import Floats
from sparse_frontier.engine.market import tangency
from sparse_frontier.engine.problem import SHAPES, Shape
from sparse_frontier.engine.validation import SizeEvidence
from sparse_frontier.study.evidence.held_out import with_error
from sparse_frontier.study.text import SHAPE_NAMES, number, percent
from sparse_frontier.study.units import Units

LEVEL = 0.95
_NAMED = {"showlegend": True}
_PLAIN: dict[str, Any] = {"showlegend": False, "margin": {"t": 8}, "height": HEIGHT - 30}


def ellipse_figure(
    market: Market, pair: tuple[int, int], gamma: float, long_only: bool, shape: Shape, units: Units
) -> go.Figure:
    views = {each: pair_view(market, pair, gamma, long_only, each) for each in SHAPES}
    view = views[shape]
    first, second = (short_name(market.names[i]) for i in pair)

    def spot(means: Floats, name: str, colour: str, side: str, symbol: str) -> list[Trace]:
        hover = f"<b>{name}</b><br>{first} {percent(means[0])}<br>{second} {percent(means[1])}"
        return [
            marks(means[:1], means[1:], name, colour, [hover], size=12, symbol=symbol),
            labels(means[:1], means[1:], [name], side, gap=12) | {"cliponaxis": False},
        ]

    fill: Trace = {"fill": "toself", "fillcolor": translucent(EXPECTED)}
    upwards = view.estimate[1] >= market.risk_free
    away, towards = ("top center", "bottom center") if upwards else ("bottom center", "top center")
    traces = [
        line(*_columns(view.outline), f"{SHAPE_NAMES[shape]} (yours)", EXPECTED, **fill) | _NAMED,
        *(
            line(*_columns(views[other].outline), SHAPE_NAMES[other], NEUTRAL, 1.5, dash) | _NAMED
            for other, dash in zip(SHAPES, ("solid", "dot", "dash"), strict=True)
            if other != shape
        ),
        marks(*_columns(view.outline[::15]), "", INVISIBLE),  # Plotly leaves room only for markers
        marks(*_columns(_frame(market, pair)), "", INVISIBLE),
        *spot(np.full(2, market.risk_free), "Cash", NEUTRAL, "middle right", "square"),
        *spot(view.estimate, "Estimate", EXPECTED, away, "circle"),
    ]
    if view.worst_case is not None and view.level_line is not None:
        side = towards.replace("center", "left" if view.estimate[0] > market.risk_free else "right")
        traces += [
            line(*_columns(view.level_line), "Equally bad", WORST_CASE, 1.5, "5px,4px"),
            *spot(view.worst_case, "Worst case", WORST_CASE, side, "diamond"),
        ]
    return figure(
        [each | {"showlegend": False} if i > 2 else each for i, each in enumerate(traces)],
        f"Mean {units.gain} of {first} ({units.percent})",
        f"Mean {units.gain} of {second} ({units.percent})",
        xaxis={"showgrid": True, "zeroline": False},
        yaxis={"zeroline": False},
        height=_PLAIN["height"],
    )


def _frame(market: Market, pair: tuple[int, int]) -> Floats:
    """Corners that hold the axes still until the ellipse reaches cash, so that it visibly grows."""
    index = np.array(pair)
    reach = tangency(market, index)[0] * market.volatility[index]
    return np.array([market.mean[index] - reach, market.mean[index] + reach])


def confidence_figure(
    market: Market, n_assets: int, gamma: float, best_sharpe: float, shape: Shape, units: Units
) -> go.Figure:
    edge = 1.1 * max(gamma_for_confidence(market, 0.99, n_assets, shape), gamma, best_sharpe)
    gammas, level = (
        np.linspace(0, edge, 200),
        100 * float(confidence(market, gamma, n_assets, shape)),
    )
    hover = {"hoverinfo": "all", "hovertemplate": "γ = %{x:.3g}: %{y:.1f}%<extra></extra>"}
    inwards = "left" if best_sharpe > edge / 2 else "right"
    side = "top center" if level < 10 else "middle left" if level < 90 else "bottom center"
    traces = [
        line([best_sharpe] * 2, [0, 112], "", BOUND, 1.5, "5px,4px"),
        labels([best_sharpe], [107], ["Cash wins"], f"middle {inwards}", color=BOUND),
        line(gammas, 100 * confidence(market, gammas, n_assets, shape), "", EXPECTED, 3, **hover),
        current_mark([gamma], [level], "Your γ", [f"γ = {number(gamma)}: {level:.1f}%"]),
        labels([gamma], [level], ["Your γ"], side, 16),
    ]
    return figure(
        traces,
        f"Robustness γ (Sharpe {units.time})",
        "Confidence (%)",
        yaxis={"range": [-4, 112], "tickvals": [0, 25, 50, 75, 95], "zeroline": False},
        **_PLAIN,
    )


def _columns(points: Floats) -> tuple[list[float], list[float]]:
    return points[:, 0].tolist(), points[:, 1].tolist()


def weights_by_gamma_figure(
    portfolios: Mapping[float, Portfolio], gamma: float, units: Units
) -> go.Figure:
    """A line for each asset that is held at any γ. The largest are named."""
    gammas, best = list(portfolios), list(portfolios.values())
    weights = 100 * np.array([each.weights for each in best])
    largest = np.abs(weights).max(axis=0)
    traces: list[Trace] = []
    for rank, i in enumerate(np.argsort(-largest)[: np.count_nonzero(largest)]):
        name, named = short_name(best[0].market.names[i]), rank < len(CATEGORICAL)
        hover = {"hoverinfo": "all", "hovertemplate": f"{name}: %{{y:.1f}}%<extra></extra>"}
        colour = CATEGORICAL[rank] if named else NEUTRAL
        trace = line(gammas, weights[:, i], name, colour, 2.5 if named else 1, **hover)
        traces.append(trace | {"showlegend": named})
    return _over_gamma(traces, gamma, "Weight (% of wealth)", units)


def held_out_by_gamma_figure(
    evidence: Mapping[float, SizeEvidence], equal_weights: float, gamma: float, units: Units
) -> go.Figure:
    gammas, found = list(evidence), list(evidence.values())
    hovers = [f"γ = {number(g)}: {with_error(x.held_out, x.error)}" for g, x in evidence.items()]
    errors = {"array": [x.error for x in found], "color": translucent(WORST_CASE, 0.5)}
    held_out = marks(gammas, [x.held_out for x in found], "Cross-validated", WORST_CASE, hovers)
    traces = [
        held_out | {"mode": "lines+markers", "error_y": errors},
        line(gammas, [x.fitted for x in found], "In-sample, mean of 5 fits", EXPECTED),
        line(gammas, [equal_weights] * len(gammas), "Equal weights", NEUTRAL, 1.5, "dash"),
    ]
    return _over_gamma([each | _NAMED for each in traces], gamma, units.ratio, units)


def _over_gamma(traces: list[Trace], gamma: float, y_title: str, units: Units) -> go.Figure:
    yours = {
        "type": "line",
        **{"x0": gamma, "x1": gamma, "y0": 0, "y1": 1, "yref": "paper"},
        "line": {"color": CURRENT, "width": 2},
    }
    x_title = f"Robustness γ (Sharpe {units.time})"
    return figure(traces, x_title, y_title, shapes=[yours], height=_PLAIN["height"])
