"""The bounds of Algorithm 1 as it runs."""

import math
from collections.abc import Collection, Mapping

import numpy as np
import plotly.graph_objects as go

from sparse_frontier.charts.parts import line, marks
from sparse_frontier.charts.theme import BOUND, CURRENT, WORST_CASE, figure
from sparse_frontier.engine.paper import Convergence
from sparse_frontier.study.text import number


def bound_text(value: float) -> str:
    return "∞ (infeasible)" if math.isinf(value) else number(value, 5)


def convergence_figure(
    curves: Mapping[str, Convergence], unit: str, step: int | None = None
) -> go.Figure:
    """Both bounds against nodes, for a solid and perhaps a dotted search."""
    traces = []
    for (name, curve), dash in zip(curves.items(), ("solid", "dot"), strict=False):
        for title, values, colour in (
            ("Best objective found", curve.upper, WORST_CASE),
            ("Lower bound", curve.lower, BOUND),
        ):
            finite = np.isfinite(values)
            legend = f"{title}, {name}" if name else title
            drawn = line(curve.nodes[finite], values[finite], legend, colour, 2.5, dash)
            drawn["line"]["shape"] = "hv"
            template = "%{y:.5g} after %{x} nodes<extra></extra>"
            traces.append({**drawn, "hoverinfo": "all", "hovertemplate": template})
        if np.isfinite(curve.upper[-1]):
            hover = f"Ended after {curve.nodes[-1]:,} nodes"
            traces.append(marks(curve.nodes[-1:], curve.upper[-1:], "", WORST_CASE, [hover]))
    now = {"type": "line", "x0": step, "x1": step, "yref": "paper", "y0": 0, "y1": 1}
    shapes = [] if step is None else [{**now, "line": {"color": CURRENT, "width": 2}}]
    short = max(curve.nodes[-1] for curve in curves.values()) < 8
    return figure(
        traces,
        "Nodes explored",
        f"Objective ({unit})",
        xaxis={"dtick": 1} if short else {},
        yaxis={"exponentformat": "e", "zeroline": False, **_near_the_end(curves.values())},
        shapes=shapes,
        height=300,
    )


def _near_the_end(curves: Collection[Convergence]) -> dict[str, list[float]]:
    """The first portfolios are so poor that an axis which showed them would show nothing else."""
    low, best = min(curve.lower[0] for curve in curves), max(curve.upper[-1] for curve in curves)
    if not low < best < math.inf:
        return {}
    return {"range": [low - 0.15 * (best - low), best + 2.5 * (best - low)]}
