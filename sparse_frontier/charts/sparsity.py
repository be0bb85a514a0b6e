"""Holdings against β, and the best Sharpe ratio against holdings."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from sparse_frontier.charts.parts import (
    HEIGHT,
    UNPROVEN,
    Trace,
    current_mark,
    current_ring,
    line,
    log_axis,
    log_span,
    marks,
    name_list,
    segments,
    targets,
)
from sparse_frontier.charts.theme import BOUND, EXPECTED, NEUTRAL, WORST_CASE, figure, translucent
from sparse_frontier.data.common import count
from sparse_frontier.engine import SharpePath
from sparse_frontier.engine.analysis import Interval, Thresholds, thresholds
from sparse_frontier.engine.common import Floats
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.text import number

MOST_EVEN_SIZES = 40  # beyond this a log axis keeps the small sizes readable
CASH_LEVEL = 0.5  # where a log axis draws no holdings
CLICK_POINTS = 90
Span = tuple[float, float]


def staircase_figure(view: View) -> go.Figure:
    """Holdings against β, for a view with at least one interval. A click gives [β]."""
    limits = thresholds(view.path, view.setting)
    span = beta_span(view.intervals, limits, view.setting.beta)
    yours = your_step(view.intervals, view.setting.beta, span)
    return steps_figure(view.market.names, view.intervals, limits, span, view.beta_unit, yours)


def beta_span(intervals: Sequence[Interval], limits: Thresholds, beta: float) -> Span:
    """The ends of the axis of β, around the thresholds and the chosen β."""
    breakpoints = [*(each.low for each in intervals), *limits.sufficient]
    low, high = log_span(breakpoints, decades=6 if _cash_level(intervals) else 8)
    return log_span([low, high, beta / 2, beta * 2], room=1, decades=9)


def your_step(intervals: Sequence[Interval], beta: float, span: Span) -> list[Trace]:
    """The mark of the chosen β, unless it is on no step."""
    sizes = [each.size for each in intervals if each.low <= beta < each.high]
    if not sizes:
        return []
    low, _ = span
    name = "Your β" if beta >= low else f"Your β ({number(beta)}, further left)"
    mark = current_mark([max(beta, low)], [max(sizes[0], _cash_level(intervals))], name)
    return [mark | {"cliponaxis": False}]


def _cash_level(intervals: Sequence[Interval]) -> float:
    return CASH_LEVEL if intervals[-1].size > MOST_EVEN_SIZES else 0


def steps_figure(
    names: Sequence[str],
    intervals: Sequence[Interval],
    limits: Thresholds,
    span: Span,
    beta_unit: str,
    on_top: Sequence[Trace] = (),
) -> go.Figure:
    """The steps and thresholds within the span, under any further traces."""
    low, high = span
    floor = _cash_level(intervals)
    shown = [each for each in intervals if each.high > low and each.low < high]
    ends = [(min(each.high, high), max(each.low, low)) for each in shown]
    levels = [max(each.size, floor) for each in shown]
    outline = [x for pair in ends for x in pair], np.repeat(levels, 2).tolist()
    traces = [line(*outline, "", translucent(WORST_CASE, 0.45), 1)]
    for proven, name in ((True, "Optimal holdings"), (False, "Not proven for all this step")):
        if picked := [i for i, each in enumerate(shown) if each.proven == proven]:
            x, y = segments(ends[i] for i in picked), segments([levels[i]] * 2 for i in picked)
            traces.append(line(x, y, name, WORST_CASE, 4, "solid" if proven else UNPROVEN))
    exact = [i for i, each in enumerate(shown) if each.proven and each.low > low]
    x, y = [shown[i].low for i in exact], [levels[i] for i in exact]
    traces += [
        marks(x, y, "Exact threshold", WORST_CASE, size=4 if floor else 8),
        _sufficient(limits, size=4 if floor else 8),
        _step_targets(names, shown, ends, levels, math.log(high / low) / CLICK_POINTS),
        *on_top,
    ]
    return figure(
        traces,
        xaxis=log_axis(f"Sparsity penalty β ({beta_unit}, log scale)", low, high),
        yaxis=size_axis(intervals[0].size, intervals[-1].size),
        showlegend=True,
        height=HEIGHT,
    )


def _sufficient(limits: Thresholds, size: int) -> Trace:
    finite = np.isfinite(limits.sufficient)
    sizes, betas = limits.sizes[finite], limits.sufficient[finite]
    hover = [
        f"<b>Prop. 4</b><br>Any β above {number(beta)} holds at most {k}"
        for k, beta in zip(sizes, betas, strict=True)
    ]
    name = "Sufficient threshold (Prop. 4)"
    return marks(betas, sizes, name, BOUND, hover, symbol="diamond", size=size)


def _step_targets(
    names: Sequence[str],
    intervals: Sequence[Interval],
    ends: Sequence[tuple[float, float]],
    levels: Sequence[float],
    spacing: float,
) -> Trace:
    x, y, hover, clicks = [], [], [], []
    for interval, (high, low), level in zip(intervals, ends, levels, strict=True):
        n = max(math.ceil(math.log(high / low) / spacing), 1)
        title = count(interval.size, "holding") if interval.size else "All cash"
        upper = "up" if math.isinf(interval.high) else f"to {number(interval.high)}"
        text = (
            f"<b>{title}</b>{'' if interval.proven else ', best found'}<br>"
            f"β from {number(interval.low)} {upper}<br>{name_list(names, interval.assets)}"
        )
        x += [low * (high / low) ** ((i + 0.5) / n) for i in range(n)]
        y += [level] * n
        hover += [text] * n
        clicks += [[interval.typical_beta]] * n
    return targets(x, y, hover, clicks)


def size_axis(least: int, most: int) -> dict[str, Any]:
    if most <= MOST_EVEN_SIZES:
        return {
            "title": {"text": "Holdings"},
            "range": [max(least - 1, 0) - 0.6, most + 0.8],
            "dtick": 1 if most <= 12 else 2 if most <= 24 else 5,
            "zeroline": False,
        }
    ticks = [k for k in (0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000) if k <= 1.3 * most]
    return {
        **log_axis("Holdings (log scale)", 0.8 * max(least, CASH_LEVEL), 1.3 * most),
        "tickvals": [max(k, CASH_LEVEL) for k in ticks],
        "ticktext": [str(k) for k in ticks],
    }


def size_figure(view: View, skipped: Sequence[int]) -> go.Figure:
    """What the best portfolio of each size achieves, for a path that has one. A click gives [k]."""
    path, portfolio = view.path, view.portfolio
    sizes = np.array(path.sizes)
    many = sizes[-1] > MOST_EVEN_SIZES
    measure, title, found, limit = _achieved(view)
    values, hover = found[sizes], _size_hover(view, measure, found, limit)
    proven = bool(path.proven[sizes].all())
    traces = [line(sizes, values, "", EXPECTED)]
    if not proven:
        # A bound that is still far off would flatten the line.
        reach = np.ptp(values) if view.per_goal else np.inf
        bound = limit[sizes].clip(values.min() - reach, values.max() + reach)
        band = {"fill": "tonexty", "fillcolor": translucent(BOUND, 0.3)}
        traces.append(
            line(sizes, bound, "Not proven: the best lies in this band", BOUND, 0, **band)
        )
    unused = np.isin(sizes, skipped)
    for chosen, name, colour, symbol in (
        (
            ~unused,
            ("Best of its size" if view.per_goal else "Best Sharpe ratio")
            if proven
            else "Best found",
            EXPECTED,
            "circle",
        ),
        (unused, "No β selects this size" + ("" if proven else ", so far"), NEUTRAL, "x"),
    ):
        if chosen.any():
            text = [hover[k] for k in sizes[chosen]]
            # A log axis crowds the large sizes together.
            size = (26 / np.sqrt(sizes[chosen])).clip(3, 10) if many else 10
            style = {"symbol": symbol, "size": size, "line": {"width": 0}}
            trace = marks(sizes[chosen], values[chosen], name, colour, text, **style)
            traces.append({**trace, "customdata": [[int(k)] for k in sizes[chosen]]})
    if portfolio is not None and portfolio.support.size:
        size = len({*portfolio.support.tolist(), *path.constraints.always})
        traces.append(current_ring(size, found[size]))
    return figure(
        traces,
        y_title=title,
        xaxis=size_axis(max(int(sizes[0]), 1), int(sizes[-1])) | {"showgrid": False},
        legend={"traceorder": "normal", "itemsizing": "constant"},
        showlegend=True,
        height=HEIGHT,
    )


def _achieved(view: View) -> tuple[str, str, Floats, Floats]:
    """The name of the measure, its axis title, and by size its best value found and its limit."""
    path, model, units = view.path, view.setting.model, view.units
    if isinstance(path, SharpePath):
        return "Sharpe ratio", f"Sharpe ratio ({units.time})", path.sharpe, path.sharpe_bound
    both = path.values(model), path.bounds(model)
    if view.choices.max_sharpe:
        name = f"{units.ratio} after γ"
        return name, f"{name} ({units.time})", -both[0], -both[1]
    if view.choices.min_risk:
        name, (found, limit) = units.risk, map(np.sqrt, both)
    else:
        name, (found, limit) = (
            f"Worst-case expected {units.gain}",
            (path.market.risk_free - x for x in both),
        )
    return name, f"{name} ({units.percent})", found, limit


def _size_hover(view: View, measure: str, found: Floats, limit: Floats) -> dict[int, str]:
    path = view.path
    proven, everything = path.proven, path.sharpe[-1] or 1.0
    return {
        k: f"<b>{count(k, 'holding')}</b><br>{measure} {number(found[k], 4)}"
        + ("<br>" if view.per_goal else f", {found[k] / everything:.0%} of all assets'<br>")
        + ("" if proven[k] else f"Not proven: at best {number(limit[k], 4)}<br>")
        + name_list(path.market.names, path.supports[k])
        for k in path.sizes
    }
