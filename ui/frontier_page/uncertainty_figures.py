"""What γ means: the ellipse of possible means of two assets, and its confidence level."""

import numpy as np
import plotly.graph_objects as go

from engine import Market
from engine.analysis import confidence, gamma_for_confidence, pair_view
from engine.common import Floats
from engine.market import tangency
from study.text import number, percent
from study.units import Units
from ui.components.figure_parts import (
    HEIGHT,
    INVISIBLE,
    Trace,
    current_mark,
    labels,
    line,
    marks,
    short_name,
)
from ui.components.theme import BOUND, EXPECTED, NEUTRAL, WORST_CASE, figure, translucent

LEVEL = 0.95
_PLAIN = {"showlegend": False, "margin": {"t": 8}, "height": HEIGHT - 30}


def ellipse_figure(
    market: Market, pair: tuple[int, int], gamma: float, long_only: bool, units: Units
) -> go.Figure:
    view = pair_view(market, pair, gamma, long_only)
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
        line(*_columns(view.outline), "Means that γ allows", EXPECTED, **fill),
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
        traces,
        f"Mean return of {first} ({units.percent})",
        f"Mean return of {second} ({units.percent})",
        xaxis={"showgrid": True, "zeroline": False},
        yaxis={"zeroline": False},
        **_PLAIN,
    )


def _frame(market: Market, pair: tuple[int, int]) -> Floats:
    """Corners that hold the axes still until the ellipse reaches cash, so that it visibly grows."""
    index = np.array(pair)
    reach = tangency(market, index)[0] * market.volatility[index]
    return np.array([market.mean[index] - reach, market.mean[index] + reach])


def confidence_figure(
    market: Market, n_assets: int, gamma: float, best_sharpe: float, units: Units
) -> go.Figure:
    edge = 1.1 * max(gamma_for_confidence(market, 0.99, n_assets), gamma, best_sharpe)
    gammas, level = np.linspace(0, edge, 200), 100 * float(confidence(market, gamma, n_assets))
    hover = {"hoverinfo": "all", "hovertemplate": "γ = %{x:.3g}: %{y:.1f}%<extra></extra>"}
    inwards = "left" if best_sharpe > edge / 2 else "right"
    side = "top center" if level < 10 else "middle left" if level < 90 else "bottom center"
    traces = [
        line([best_sharpe] * 2, [0, 112], "", BOUND, 1.5, "5px,4px"),
        labels([best_sharpe], [107], ["Best Sharpe ratio"], f"middle {inwards}", color=BOUND),
        line(gammas, 100 * confidence(market, gammas, n_assets), "", EXPECTED, 3, **hover),
        current_mark([gamma], [level], "Your γ", [f"γ = {number(gamma)}: {level:.1f}%"]),
        labels([gamma], [level], ["Your γ"], side, 16),
    ]
    return figure(
        traces,
        f"Distrust γ (Sharpe {units.time})",
        "Confidence (%)",
        yaxis={"range": [-4, 112], "tickvals": [0, 25, 50, 75, 95], "zeroline": False},
        **_PLAIN,
    )


def _columns(points: Floats) -> tuple[list[float], list[float]]:
    return points[:, 0].tolist(), points[:, 1].tolist()
