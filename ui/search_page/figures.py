"""The tree of Algorithm 1, and its bounds as it runs."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from engine.common import Floats, Ints
from engine.paper import Convergence, State, Trace, TreeNode
from study.text import number
from ui.components.escaping import escape_plotly
from ui.components.figure_parts import (
    INVISIBLE,
    labels,
    line,
    marks,
    segments,
    short_name,
    uncrowded,
)
from ui.components.theme import (
    BOUND,
    CURRENT,
    LONG,
    NEUTRAL,
    SHORT,
    WORST_CASE,
    figure,
    translucent,
)

LABELS_ACROSS = 14  # that fit side by side


class Look(NamedTuple):
    legend: str
    reason: str
    colour: str
    symbol: str


STATES: dict[State, Look] = {
    "branched": Look("Explored", "Explored and branched", NEUTRAL, "circle"),
    "leaf": Look("Explored", "Explored: no candidates left", NEUTRAL, "circle"),
    "queued": Look("Queued", "Waiting in the queue", LONG, "circle-open"),
    "pruning rule": Look("Cut by rule", "Cut by the rule: bound + β is no better", SHORT, "x"),
    "bound": Look("Cut by bound", "Cut: its bound is no better than the best", BOUND, "square"),
    "empty": Look("Empty", "Cut: no asset is left", NEUTRAL, "diamond-open"),
}


def bound_text(value: float) -> str:
    return "∞ (infeasible)" if math.isinf(value) else number(value, 5)


def set_text(names: Sequence[str], assets: Ints) -> str:
    return "{" + ", ".join(names[i] for i in assets) + "}"


def tree_figure(trace: Trace, step: int, names: Sequence[str]) -> go.Figure:
    """The tree after `step` nodes. They stand where they do in the whole tree, and never move."""
    place, tree = _layout(trace.tree(len(trace.steps))), trace.tree(step)
    width, depth = np.max(list(place.values()), axis=0)

    def at(numbers: Sequence[int]) -> tuple[Floats, Floats]:
        x, y = np.reshape([place[n] for n in numbers], (-1, 2)).T
        return x, y

    edges = [at([entry.parent, n]) for n, entry in tree.items() if entry.parent is not None]
    across, down = segments(x for x, _ in edges), segments(y for _, y in edges)
    traces = [line(across, down, "", translucent(NEUTRAL, 0.45), 1.2)]
    size = 11 if width < 40 else 7
    for legend, look in {look.legend: look for look in STATES.values()}.items():
        if group := [n for n, entry in tree.items() if STATES[entry.state].legend == legend]:
            hover = [_describe(tree[n], names) for n in group]
            outline = {"width": 2 if "open" in look.symbol else 0}
            style: dict[str, Any] = {"symbol": look.symbol, "size": size, "line": outline}
            traces.append(marks(*at(group), legend, look.colour, hover, **style))
    if step > 0:
        latest = trace.steps[step - 1]
        if math.isfinite(latest.incumbent.upper):
            best = at([latest.incumbent.number])
            traces.append(marks(*best, "Best", WORST_CASE, symbol="star", size=19))
        if step < len(trace.steps):
            ring: dict[str, Any] = {"size": 23, "line": {"color": CURRENT, "width": 3}}
            traces.append(marks(*at([latest.branching.node.number]), "Now", INVISIBLE, **ring))

    named = [n for n in _with_room(place, (width + 1) / LABELS_ACROSS) if n in tree]
    texts, sides = [_label(tree[n], names) for n in named], [_label_side(tree[n]) for n in named]
    traces.append(labels(*at(named), texts, sides, 13, size=11))
    margin = 0.06 * width + 0.5
    return figure(
        traces,
        xaxis={"visible": False, "range": [-margin, width + margin]},
        yaxis={"visible": False, "range": [depth + 0.7, -0.7]},
        height=350,
        legend={"itemclick": False, "itemdoubleclick": False},
    )


def _layout(tree: Mapping[int, TreeNode]) -> dict[int, tuple[float, float]]:
    """Leaves side by side, each parent above the middle of its children, left child first."""
    children = defaultdict(list)
    for n, entry in sorted(tree.items(), key=lambda item: not item[1].holds_asset):
        children[entry.parent].append(n)
    place: dict[int, tuple[float, float]] = {}
    leaves = iter(range(len(tree)))

    def visit(n: int, depth: int) -> float:
        below = [visit(child, depth + 1) for child in children[n]]
        place[n] = (sum(below) / len(below) if below else next(leaves), depth)
        return place[n][0]

    visit(0, 0)
    return place


def _with_room(place: Mapping[int, tuple[float, float]], room: float) -> list[int]:
    """The nodes whose labels fit on their level. The rest are named on hover."""
    levels = defaultdict(list)
    for n, (_, depth) in sorted(place.items()):
        levels[depth].append(n)
    return [
        level[i]
        for level in levels.values()
        for i in uncrowded(np.array([place[n][0] for n in level]), room)
    ]


def _label(entry: TreeNode, names: Sequence[str]) -> str:
    if entry.asset is None:
        return "root"
    return ("+" if entry.holds_asset else "−") + short_name(names[entry.asset], 6)


def _label_side(entry: TreeNode) -> str:
    """Clear of the edges to its parent and its children."""
    if entry.parent is None:
        return "top center"
    if entry.state != "branched":
        return "bottom center"
    return "top left" if entry.holds_asset else "top right"


def _describe(entry: TreeNode, names: Sequence[str]) -> str:
    node = entry.node
    return (
        f"<b>Node {node.number}</b><br>S = {escape_plotly(set_text(names, node.held))}<br>"
        f"P = {escape_plotly(set_text(names, node.candidates))}<br>"
        f"Lower bound {bound_text(node.lower)}<br>Upper bound {bound_text(node.upper)}<br>"
        f"{STATES[entry.state].reason}"
    )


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
