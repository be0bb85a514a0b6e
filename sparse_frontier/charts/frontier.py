"""Volatility against return: the sparse robust frontier in its setting, and families of them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from sparse_frontier.charts.escaping import escape_plotly
from sparse_frontier.charts.parts import (
    HEIGHT,
    UNPROVEN,
    Trace,
    current_mark,
    free_sides,
    labels,
    line,
    marks,
    name_list,
    segments,
    short_name,
    targets,
    uncrowded,
)
from sparse_frontier.charts.sizes import at_both_sizes
from sparse_frontier.charts.theme import (
    CURRENT,
    EXPECTED,
    NEUTRAL,
    SEQUENTIAL,
    WORST_CASE,
    figure,
    translucent,
)
from sparse_frontier.data.common import count
from sparse_frontier.engine import Market, Portfolio, SharpePath
from sparse_frontier.engine.analysis import Piece, Point, hyperbola, market_lines
from sparse_frontier.engine.common import Ints
from sparse_frontier.study.text import percent
from sparse_frontier.study.units import Units

CLICK_POINTS = 70  # across the width of the chart
MOST_NAMED_ASSETS = 30
PLOT_PIXELS = 720, 330  # on a laptop
MOST_TICKED_PIECES = 60
ON_REQUEST: dict[str, Any] = {"visible": "legendonly"}  # a click on the legend shows it
Span = tuple[float, float]


def frontier_figure(
    path: SharpePath,
    gamma: float,
    pieces: Sequence[Piece],
    portfolio: Portfolio | None,
    edge: float,
    units: Units,
) -> go.Figure:
    """A click gives [goal]."""
    market, universe = path.market, path.constraints.universe(path.market)
    cash, (nominal, robust) = market.risk_free, market_lines(path, gamma, edge)
    visible = universe[market.volatility[universe] <= edge]
    top = pieces[-1].at(pieces[-1].end).expected_return if pieces else nominal
    # The lines of all assets may leave the chart, so that they do not flatten the frontier.
    lines = np.clip([nominal, robust], cash - 0.4 * (top - cash), cash + 1.3 * (top - cash))
    span = span_of([cash, *lines, *market.mean[visible]])
    lowest = pieces if gamma > 0 else ()  # at γ = 0 it only repeats the expected return
    traces = [
        *_pieces(pieces, "expected_return", f"Expected {units.gain}", EXPECTED),
        *_pieces(lowest, "worst_case_return", f"Worst-case expected {units.gain}", WORST_CASE),
        *_unproven_key(pieces),
        line(
            [0, edge],
            [cash, nominal],
            "All assets, expected",
            EXPECTED,
            1.2,
            "5px,4px",
            **ON_REQUEST,
        ),
        line(
            [0, edge], [cash, robust], "All assets, worst-case expected", WORST_CASE, 1.2, "5px,4px"
        ),
        *_risky_assets(path, universe, edge),
        *single_assets(market, visible, edge, span, units),
        marks([0], [cash], "Cash", NEUTRAL, [f"Cash: {percent(cash)}"], symbol="square"),
        _sizes(pieces, edge),
        _targets(market, pieces, edge, ("expected_return", "worst_case_return")),
        *current_marks(portfolio, with_expected=True),
    ]
    return risk_chart(traces, units.gain_title, edge, span, units)


def family_figure(
    market: Market,
    members: Mapping[str, tuple[float, Sequence[Piece]]],
    portfolio: Portfolio | None,
    edge: float,
    units: Units,
) -> go.Figure:
    """`members` maps a label to a parameter's value and frontier. A click gives [goal, value]."""
    traces, returns = [], [market.risk_free]
    shades = np.linspace(0, len(SEQUENTIAL) - 1, len(members)).round().astype(int)
    for shade, (label, (value, pieces)) in zip(shades, members.items(), strict=True):
        traces += _pieces(pieces, "worst_case_return", label, SEQUENTIAL[shade])
        traces.append(_targets(market, pieces, edge, ("worst_case_return",), label, value))
        returns += [piece.at(piece.end).worst_case_return for piece in pieces]
    returns += [portfolio.worst_case_return] if portfolio else []
    traces += _unproven_key(piece for _, pieces in members.values() for piece in pieces)
    traces += current_marks(portfolio, with_expected=False)
    return risk_chart(traces, f"Worst-case expected {units.gain}", edge, span_of(returns), units)


def risk_chart(
    traces: list[Trace], measure: str, edge: float, span: Span, units: Units, start: float = 0.0
) -> go.Figure:
    return figure(
        traces,
        f"{units.risk} ({units.percent})",
        f"{measure} ({units.percent})",
        xaxis={"range": [start - 0.012 * edge, edge], "zeroline": False},
        yaxis={"range": list(span), "zeroline": False},
        showlegend=True,
        margin={"t": 16},
        height=HEIGHT,
    )


def span_of(returns: Sequence[float]) -> Span:
    room = 0.06 * (max(returns) - min(returns)) or 1.0
    return min(returns) - room, max(returns) + room


def _pieces(pieces: Sequence[Piece], measure: str, name: str, colour: str) -> list[Trace]:
    """Dotted where not proven, with a tick at the start of each piece unless they are many."""
    traces = [line([None], [None], name, colour, 3)]
    for proven, dash in ((True, "solid"), (False, UNPROVEN)):
        ends = [(p.at(p.start), p.at(p.end)) for p in pieces if p.proven == proven]
        x = segments([point.volatility for point in pair] for pair in ends)
        y = segments([getattr(point, measure) for point in pair] for pair in ends)
        traces.append(line(x, y, "", colour, 3, dash))
        if len(pieces) <= MOST_TICKED_PIECES:
            tick = {"color": colour, "width": 1.5}
            traces.append(marks(x[::3], y[::3], "", colour, symbol="line-ns", line=tick))
    return [trace | {"legendgroup": name} for trace in traces if pieces and trace["x"]]


def _unproven_key(pieces: Iterable[Piece]) -> list[Trace]:
    if all(piece.proven for piece in pieces):
        return []
    return [line([None], [None], "Not proven along all this line", NEUTRAL, 3, UNPROVEN)]


def _sizes(pieces: Sequence[Piece], edge: float) -> Trace:
    """The number of holdings above each piece that has room for it, the longest first."""
    ranked = sorted(pieces, key=lambda p: (p.start - p.end) * p.volatility_per_goal)
    middles = [piece.at((piece.start + piece.end) / 2) for piece in ranked]
    x = np.array([point.volatility for point in middles])
    y = np.array([point.expected_return for point in middles])
    kept = [i for i in uncrowded(x, 0.035 * edge) if x[i] > 0.02 * edge]
    text = [f"<b>{ranked[i].size}</b>" for i in kept]
    return labels(x[kept], y[kept], text, "top left", 11, size=14) | {"cliponaxis": False}


def _risky_assets(path: SharpePath, universe: Ints, edge: float) -> list[Trace]:
    if universe.size < 2:
        return []
    name = "No cash, shorts allowed" if path.constraints.long_only else "No cash, all assets"
    return [line(*hyperbola(path.market, universe).curve(edge), name, NEUTRAL, 1.5, **ON_REQUEST)]


def single_assets(
    market: Market, assets: Ints, edge: float, span: Span, units: Units
) -> list[Trace]:
    x, y = market.volatility[assets], market.mean[assets]
    hover = [
        f"<b>{escape_plotly(market.names[i])}</b>"
        f"<br>Expected {units.gain} {percent(market.mean[i])}"
        f"<br>{units.risk} {percent(market.volatility[i])}"
        for i in assets
    ]
    if assets.size > MOST_NAMED_ASSETS:
        return [marks(x, y, "Single assets", translucent(NEUTRAL, 0.55), hover, size=5)]
    short = [short_name(market.names[i], 6) for i in assets]
    width, height = PLOT_PIXELS

    def named(scale: float) -> Trace:
        across, up = x / edge * width, y / (span[1] - span[0]) * height
        sides = free_sides(across, up, short, width, scale)
        kept, where = list(sides), list(sides.values())
        return labels(x[kept], y[kept], [short[i] for i in kept], where, 6, size=11, color=NEUTRAL)

    group = {"legendgroup": "assets"}
    return [
        marks(x, y, "Single assets", NEUTRAL, hover, size=7) | group,
        at_both_sizes(named) | group,
    ]


def _targets(
    market: Market,
    pieces: Sequence[Piece],
    edge: float,
    measures: Sequence[str],
    label: str = "",
    *values: float,
) -> Trace:
    x, y, hover, clicks = [], [], [], []
    for piece in pieces:
        held = name_list(market.names, piece.assets)
        title = f"<b>{count(piece.size, 'holding')}</b>{f' at {label}' if label else ''}"
        title += "" if piece.proven else ", best found"
        for point in piece.round_points(edge / CLICK_POINTS):
            for measure in measures:
                x.append(point.volatility)
                y.append(getattr(point, measure))
                hover.append(f"{title}<br>{point_figures(point)}<br>{held}")
                clicks.append([point.goal, *values])
    return targets(x, y, hover, clicks)


def point_figures(point: Point | Portfolio, risk: str = "Volatility") -> str:
    return (
        f"{risk} {percent(point.volatility)}<br>Expected {percent(point.expected_return)}, "
        f"worst-case expected {percent(point.worst_case_return)}"
    )


def current_marks(
    portfolio: Portfolio | None, with_expected: bool, risk: str = "Volatility"
) -> list[Trace]:
    if portfolio is None:
        return []
    y = [portfolio.worst_case_return, *([portfolio.expected_return] if with_expected else [])]
    x = [portfolio.volatility] * len(y)
    held = name_list(portfolio.market.names, portfolio.support) or "All cash"
    hover = [f"<b>Your portfolio</b><br>{point_figures(portfolio, risk)}<br>{held}"] * len(y)
    return [line(x, y, "", CURRENT), current_mark(x, y, hover=hover)]
