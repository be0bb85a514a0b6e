"""Which assets are held at which size, and how many at which β and γ."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale

from sparse_frontier.charts.escaping import escape_plotly
from sparse_frontier.charts.parts import (
    HEIGHT,
    LEGEND_BESIDE,
    Trace,
    current_mark,
    labels,
    line,
    log_axis,
    log_span,
    marks,
    short_name,
    targets,
)
from sparse_frontier.charts.theme import (
    CURRENT,
    LONG,
    NEUTRAL,
    SEQUENTIAL,
    SHORT,
    figure,
    translucent,
)
from sparse_frontier.data.common import count
from sparse_frontier.engine import MaxReturn, Setting, SharpePath
from sparse_frontier.engine.analysis import size_map, threshold_map
from sparse_frontier.engine.common import Floats, round_within
from sparse_frontier.study.text import number
from sparse_frontier.study.units import Units

ROW_HEIGHT = 16
MOST_SINGLE_BANDS = 20
GROUPED_BANDS = 12
GAMMA_POINTS = 50


def holdings_figure(
    names: Sequence[str], sizes: range, shares: Floats, proven: Sequence[bool], current: int | None
) -> go.Figure:
    """`shares` has a row per name and a column per size. A click gives [k]."""
    traces, largest = [], np.abs(shares).max(initial=1e-300, axis=0)
    for sign, name, colour, symbol in (
        (1, "Long", LONG, "circle"),
        (-1, "Short", SHORT, "diamond"),
    ):
        rows, columns = np.nonzero(sign * shares > 0)
        hover = [
            f"<b>{escape_plotly(names[i])}</b> among {sizes[j]}"
            f"{'' if proven[j] else ', best found'}"
            f"<br>{name}, {abs(shares[i, j]):.1%} of all positions"
            for i, j in zip(rows.tolist(), columns.tolist(), strict=True)
        ]
        x = columns + sizes.start
        area = np.abs(shares[rows, columns]) / largest[columns]
        style = {"symbol": symbol, "size": 4 + (11 if sign > 0 else 9) * np.sqrt(area)}
        trace = marks(x, rows, name, colour, hover, line={"width": 0}, **style)
        traces.append({**trace, "customdata": [[int(k)] for k in x]})
    if current is not None and current in sizes:
        x = np.array([-0.5, 0.5, 0.5, -0.5]) + current
        y = [-0.7, -0.7, len(names) - 0.3, len(names) - 0.3]
        fill = {"fill": "toself", "fillcolor": translucent(CURRENT, 0.25)}
        traces.insert(0, line(x, y, "Your portfolio", CURRENT, 0, legendrank=2000, **fill))
    return figure(
        traces,
        xaxis={
            "title": {"text": "Holdings"},
            "tickvals": list(sizes),
            "ticktext": [
                f"{k}{'' if known else '*'}" for k, known in zip(sizes, proven, strict=True)
            ],
            "range": [sizes.start - 0.6, sizes.stop - 0.4],
            "side": "top",
            "zeroline": False,
        },
        yaxis={
            "tickvals": list(range(len(names))),
            "ticktext": [short_name(name) for name in names],
            "range": [len(names) - 0.3, -0.7],
            "zeroline": False,
        },
        legend={**LEGEND_BESIDE, "itemsizing": "constant"},
        showlegend=True,
        height=max(ROW_HEIGHT * len(names) + 70, min(HEIGHT, 40 * len(names) + 110)),
    )


def beta_gamma_figure(
    path: SharpePath, setting: Setting, beta_unit: str, units: Units
) -> go.Figure:
    """Of a path on which something beats cash. A click gives [β, γ]."""
    gamma, top = setting.model.gamma, min(setting.max_assets or path.max_size, path.sizes[-1])
    best = float(path.sharpe[top])
    least = max(path.sizes.start, setting.min_assets)
    edges = _band_edges(least, top)
    # A band ends where γ reaches its Sharpe ratio, so those corners are added to the even steps.
    corners = [*path.sharpe[edges] * (1 - 1e-9), path.sharpe[least]]
    gammas = np.union1d(np.linspace(0, best, GAMMA_POINTS), corners)
    limits = threshold_map(path, setting, gammas)[:, [least - 1, *edges]]
    # Required holdings that do not beat γ have no optimum, so the first band ends there too.
    limits[:, 0] = np.where(gammas < path.sharpe[least], limits[:, 0], limits[:, 1])
    low, high = log_span([*limits[0], *limits[gammas < 0.2 * best][-1]], room=3, decades=6)
    low, high = log_span([low, high, setting.beta], room=1.1)
    limits, decades = limits.clip(low, high), math.log10(high / low)
    ceiling = 1.1 * max(best, gamma)
    cash_allowed = isinstance(setting.model, MaxReturn) and not (
        path.min_size or setting.min_assets
    )
    blank = "All cash" if cash_allowed else "No optimum"
    traces = [
        *_bands(limits, gammas),
        labels([high], [1.05 * best], [blank], "middle left", 24, color=NEUTRAL, size=14),
        _map_targets(path, setting, best, low, high),
        current_mark([max(setting.beta, low)], [gamma], "Your setting") | {"cliponaxis": False},
    ]
    return figure(
        traces,
        y_title=f"Robustness γ (Sharpe {units.time})",
        xaxis=log_axis(f"Sparsity penalty β ({beta_unit}, log scale)", low, high)
        | {"showgrid": False},
        yaxis={"range": [0, ceiling], "showgrid": False, "zeroline": False},
        annotations=_band_labels(limits, gammas, [least - 1, *edges], decades, gamma),
        showlegend=True,
        height=HEIGHT,
    )


def _band_edges(least: int, most: int) -> list[int]:
    """The largest size of each band: every size if they are few, else ever wider groups."""
    if most - least < MOST_SINGLE_BANDS:
        return list(range(least, most + 1))
    edges = [least]
    while edges[-1] < most:
        growth = (most / edges[-1]) ** (1 / (GROUPED_BANDS - len(edges)))
        edges.append(max(edges[-1] + 1, round(edges[-1] * growth)))
    return edges


def _bands(limits: Floats, gammas: Floats) -> list[Trace]:
    """Each band lies between two neighbouring columns of thresholds."""
    colours = sample_colorscale(list(SEQUENTIAL), np.linspace(0, 1, limits.shape[1]).tolist())
    y, edge = np.concatenate([gammas, gammas[::-1]]), "rgba(255,255,255,0.55)"
    return [
        line(np.concatenate([left, right[::-1]]), y, "", edge, 0.7, fill="toself", fillcolor=colour)
        for colour, (right, left) in zip(colours, pairwise(limits.T), strict=False)
        if (right > left).any()
    ]


def _band_labels(
    limits: Floats, gammas: Floats, edges: list[int], decades: float, own_gamma: float
) -> list[dict[str, Any]]:
    """Low in each band, clear of the current setting, and upright where the band is narrow."""
    heights = gammas / gammas[-1]
    row = np.argmax((heights > 0.09) & (np.abs(heights - own_gamma / gammas[-1]) > 0.1))
    places, found = np.log10(limits[row]), []
    for i, (before, last) in enumerate(pairwise(edges)):
        width = (places[i] - places[i + 1]) / decades
        name = str(last) if last == before + 1 else f"{before + 1}–{last}"
        label = {
            "x": places[i : i + 2].mean(),
            "y": gammas[row],
            "text": f"<b>{name}</b>",
            "textangle": 0 if width > 0.004 + 0.009 * len(name) else -90,
            "font": {"size": 13, "color": "#FFFFFF" if i < 0.45 * len(edges) else "#11161C"},
            "showarrow": False,
        }
        if width > 0.014:
            found.append(label)
    return found


def _map_targets(path: SharpePath, setting: Setting, best: float, low: float, high: float) -> Trace:
    gammas = np.array([round_within(g, 0, math.inf) for g in np.linspace(0, best, 17)[:-1]])
    betas = np.array([round_within(b, 0, math.inf) for b in np.geomspace(low, high, 42)[1:-1]])
    sizes = size_map(path, setting, gammas, betas, threshold_map(path, setting, gammas))
    words = {-1: "No optimum", 0: "All cash"}
    columns, rows = [f"β = {number(b)}" for b in betas], [f"γ = {number(g)}" for g in gammas]
    cells = [(g, b, int(size)) for (g, b), size in np.ndenumerate(sizes)]
    hover = [
        f"<b>{words.get(size) or count(size, 'holding')}</b><br>{columns[b]}, {rows[g]}"
        for g, b, size in cells
    ]
    clicks = [[float(betas[b]), float(gammas[g])] for g, b, _ in cells]
    return targets(np.tile(betas, gammas.size), np.repeat(gammas, betas.size), hover, clicks)
