"""The tree of Algorithm 1, with its nodes numbered as the narration and the table have them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from sparse_frontier.charts.escaping import escape_plotly
from sparse_frontier.charts.paper_search import bound_text
from sparse_frontier.charts.parts import free_sides, labels, line, marks, segments, short_name
from sparse_frontier.charts.sizes import at_both_sizes
from sparse_frontier.charts.theme import (
    BOUND,
    CURRENT,
    EXPECTED,
    NEUTRAL,
    WORST_CASE,
    figure,
    translucent,
)
from sparse_frontier.engine.common import Floats, Ints
from sparse_frontier.engine.paper import State, Trace, TreeNode

PLOT_PIXELS = 650, 345  # on a laptop, under a lesson's text
HEIGHT = 450
TEXT_SIZE = 11
# Nodes this far apart, in pixels, carry their number inside. Closer ones have it alongside.
ROOMY = 20
RING = 6  # pixels that a ring adds to a node's width
# Light fills, on which a dark number reads in either theme.
INK, GREY, ORANGE = "#11161C", "#BCC4CD", "#F28C4B"


class Look(NamedTuple):
    legend: str
    reason: str
    colour: str
    symbol: str


STATES: dict[State, Look] = {
    "branched": Look("Explored", "Explored and branched", GREY, "circle"),
    "leaf": Look("Explored", "Explored: no candidates left", GREY, "circle"),
    "queued": Look("Queued", "Waiting in the queue", EXPECTED, "circle"),
    "pruning rule": Look(
        "Cut by rule", "Cut by the rule: bound + β is no better", ORANGE, "square"
    ),
    "bound": Look("Cut by bound", "Cut: its bound is no better than the best", BOUND, "hexagon"),
    "empty": Look("Empty", "Cut: no asset is left", GREY, "diamond"),
}


def set_text(names: Sequence[str], assets: Ints) -> str:
    return "{" + ", ".join(names[i] for i in assets) + "}"


def tree_figure(trace: Trace, step: int, names: Sequence[str]) -> go.Figure:
    """The tree after `step` nodes. They stand where they do in the whole tree, and never move."""
    whole, tree = trace.tree(len(trace.steps)), trace.tree(step)
    grid = _Grid(_layout(whole))
    at, size = grid.at, grid.node_size

    edges = [at([entry.parent, n]) for n, entry in tree.items() if entry.parent is not None]
    across, down = segments(x for x, _ in edges), segments(y for _, y in edges)
    traces = [line(across, down, "", translucent(NEUTRAL, 0.45), 1.2)]
    for legend, look in {look.legend: look for look in STATES.values()}.items():
        if group := [n for n, entry in tree.items() if STATES[entry.state].legend == legend]:
            hover = [_describe(tree[n], names) for n in group]
            traces.append(
                marks(*at(group), legend, look.colour, hover, symbol=look.symbol, size=size)
            )
    if step > 0:
        latest = trace.steps[step - 1]
        if math.isfinite(latest.incumbent.upper):
            traces.append(_ring(grid, latest.incumbent.number, "Best", WORST_CASE, size + RING))
        if step < len(trace.steps):
            traces.append(
                _ring(grid, latest.branching.node.number, "Now", CURRENT, size + 2 * RING)
            )
    if grid.roomy:
        numbers = list(map(str, tree))
        traces.append(labels(*at(list(tree)), numbers, "middle center", size=TEXT_SIZE, color=INK))
    traces.append(at_both_sizes(lambda scale: _branch_labels(grid, whole, tree, names, scale)))
    return figure(
        traces,
        xaxis={"visible": False, "range": list(grid.across)},
        yaxis={"visible": False, "range": list(grid.down)},
        height=HEIGHT,
        legend={"itemclick": False, "itemdoubleclick": False, "itemsizing": "constant"},
    )


class _Grid:
    """Where the nodes stand, and how much room that leaves each on the screen."""

    def __init__(self, place: Mapping[int, tuple[float, float]]) -> None:
        self.place = place
        width, depth = np.max(list(place.values()), axis=0)
        margin = 0.06 * width + 0.5
        self.across, self.down = (-margin, width + margin), (depth + 0.7, -0.7)
        self.column = PLOT_PIXELS[0] / (width + 2 * margin)
        self.row = PLOT_PIXELS[1] / (depth + 1.4)
        room = min(self.column, self.row)
        self.roomy = room >= ROOMY
        self.node_size = int(min(room - 1, 24)) if self.roomy else 7

    def at(self, numbers: Sequence[int]) -> tuple[Floats, Floats]:
        x, y = np.reshape([self.place[n] for n in numbers], (-1, 2)).T
        return x, y


def _ring(grid: _Grid, node: int, name: str, colour: str, size: int) -> dict[str, Any]:
    return marks(*grid.at([node]), name, colour, symbol="circle-open", size=size, line={"width": 3})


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


def _branch_labels(
    grid: _Grid,
    whole: Mapping[int, TreeNode],
    tree: Mapping[int, TreeNode],
    names: Sequence[str],
    scale: float,
) -> dict[str, Any]:
    """The labels that fit in the whole tree, from the root down. The rest are named on hover."""
    order = sorted(whole, key=lambda n: (grid.place[n][1], n))
    texts = [_label(whole[n], names, numbered=not grid.roomy) for n in order]
    x, y = grid.at(order)
    gap = grid.node_size + RING
    sides = free_sides(
        (x - grid.across[0]) * grid.column,
        -y * grid.row,
        texts,
        PLOT_PIXELS[0],
        scale,
        gap / 2,
        [_label_sides(whole[n]) for n in order],
    )
    shown = [i for i in sides if order[i] in tree]
    where = [sides[i] for i in shown]
    placed = labels(x[shown], y[shown], [texts[i] for i in shown], where, gap, size=TEXT_SIZE)
    return placed | {"cliponaxis": False}


def _label(entry: TreeNode, names: Sequence[str], numbered: bool) -> str:
    branch = "root"
    if entry.asset is not None:
        branch = ("+" if entry.holds_asset else "−") + short_name(names[entry.asset], 6)
    return f"{entry.node.number} {branch}" if numbered else branch


def _label_sides(entry: TreeNode) -> tuple[str, ...]:
    """The best first: clear of the edges to its parent and its children."""
    if entry.parent is None:
        return ("top center",)
    outside = "middle left" if entry.holds_asset else "middle right"
    return (outside, "bottom center") if entry.state == "branched" else ("bottom center", outside)


def _describe(entry: TreeNode, names: Sequence[str]) -> str:
    node = entry.node
    return (
        f"<b>Node {node.number}</b><br>S = {escape_plotly(set_text(names, node.held))}<br>"
        f"P = {escape_plotly(set_text(names, node.candidates))}<br>"
        f"Lower bound {bound_text(node.lower)}<br>Upper bound {bound_text(node.upper)}<br>"
        f"{STATES[entry.state].reason}"
    )
