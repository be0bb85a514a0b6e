"""Held-out Sharpe ratios by size, beside the fitted ones."""

from collections.abc import Sequence

import plotly.graph_objects as go

from sparse_frontier.charts.parts import Trace, current_ring, line, marks
from sparse_frontier.charts.sparsity import MOST_EVEN_SIZES, size_axis
from sparse_frontier.charts.theme import BOUND, EXPECTED, NEUTRAL, WORST_CASE, figure, translucent
from sparse_frontier.data.common import count
from sparse_frontier.engine.validation import N_RUNS, Evidence, SizeEvidence
from sparse_frontier.study.evidence.held_out import ratio, with_error
from sparse_frontier.study.text import percent
from sparse_frontier.study.units import Units

HEIGHT = 320


def held_out_figure(evidence: Evidence, current: int | None, units: Units) -> go.Figure:
    """Of evidence with at least one size. A click gives [k]."""
    every, best = evidence.sizes, evidence.best
    assert best is not None
    sizes = [each.size for each in every]
    band = {"fill": "tonexty", "fillcolor": translucent(WORST_CASE, 0.15)}
    ends, equal = [sizes[0] - 0.2, sizes[-1] + 0.2], [evidence.equal_weights] * 2
    fitted = line(sizes, [each.fitted for each in every], "In-sample, mean of 5 fits", EXPECTED)
    traces = [
        fitted | {"mode": "lines+markers", "marker": {"size": 4}},
        line(ends, equal, "Equal weights", NEUTRAL, dash="dash"),
        line(sizes, [each.held_out for each in every], "Cross-validated", WORST_CASE),
        line(sizes, [each.held_out - each.error for each in every], "", WORST_CASE, 0),
        line(sizes, [s.held_out + s.error for s in every], "± 1 standard error", WORST_CASE, 0)
        | band,
    ]
    dot = 6 if sizes[-1] > MOST_EVEN_SIZES else 9
    others = [each for each in every if each is not best]
    groups = [
        ([best], "Best size", "star", 16),
        ([s for s in others if s.like_best], "Cannot be told from the best", "circle", dot),
        ([s for s in others if not s.like_best], "Told apart from it", "circle-open", dot),
    ]
    traces += [_points(*group, units) for group in groups if group[0]]
    for name, colour, symbol, marked in (
        ("Fits not proven", BOUND, "x", [s for s in every if not s.proven]),
        ("Sat out some folds", NEUTRAL, "square", [s for s in every if s.runs_held < N_RUNS]),
    ):
        if marked:
            x, y = [each.size for each in marked], [each.fitted for each in marked]
            traces.append(marks(x, y, name, colour, symbol=symbol, size=7))
    if current is not None and (yours := evidence.at(current)):
        traces.append(current_ring(yours.size, yours.held_out) | {"name": "Your size"})
    return figure(
        traces,
        xaxis=size_axis(sizes[0], sizes[-1]) | {"showgrid": False},
        yaxis={"title": {"text": f"{units.ratio} ({units.time})"}, "rangemode": "tozero"},
        legend={"traceorder": "normal"},
        margin={"t": 12},
        showlegend=True,
        height=HEIGHT,
    )


def _points(
    chosen: Sequence[SizeEvidence], name: str, symbol: str, size: int, units: Units
) -> Trace:
    x, y = [each.size for each in chosen], [each.held_out for each in chosen]
    hover = [_hover(each, units) for each in chosen]
    trace = marks(x, y, name, WORST_CASE, hover, symbol=symbol, size=size)
    return trace | {"customdata": [[k] for k in x]}


def _hover(each: SizeEvidence, units: Units) -> str:
    lines = [
        f"<b>{count(each.size, 'holding')}</b>",
        f"Cross-validated {with_error(each.held_out, each.error)}",
        f"In-sample {ratio(each.fitted, each.error)}",
        f"Cross-validated {units.risk.lower()} {percent(each.volatility)}",
    ]
    if each.runs_held < N_RUNS:
        lines.append(f"Sat out {N_RUNS - each.runs_held} of {N_RUNS} folds")
    return "<br>".join(lines if each.proven else [*lines, "Fits not proven"])
