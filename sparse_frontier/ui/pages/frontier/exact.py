"""Frontiers in the paper's model, where one search gives every straight piece."""

from collections.abc import Hashable, Sequence
from functools import cache

import plotly.graph_objects as go

from sparse_frontier.charts.frontier import current_marks, family_figure, frontier_figure
from sparse_frontier.data.common import count
from sparse_frontier.engine.analysis import Parameter, Piece, family, sparse_frontier
from sparse_frontier.study.posing.frontiers import volatility_range
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.frontier import family_table, frontier_table
from sparse_frontier.ui.components.drag_frames import Frame, Framer
from sparse_frontier.ui.pages.frontier.drawing import FAMILY_NOTES, Drawing, distinct_members

CLICK = "**Click a point** to make it your portfolio"


def own_drawing(view: View, close: bool) -> Drawing:
    """The view's own frontier. With `close`, the chart ends soon after its portfolio."""
    edge = volatility_range(view.market, view.portfolio, close)
    pieces = sparse_frontier(view.sharpe_path, view.setting, edge)
    gamma = view.setting.model.gamma
    figure = frontier_figure(view.sharpe_path, gamma, pieces, view.portfolio, edge, view.units)
    if not pieces:
        note = "At this β and γ no sparse portfolio in this range beats cash in the worst case."
        return Drawing(figure, note)
    note = f"The numbers count holdings. {CLICK}, or the legend for more lines."
    beyond = int((view.market.volatility[view.constraints.universe(view.market)] > edge).sum())
    if beyond:
        note += f" Beyond the right edge: {count(beyond, 'asset')}."
    return Drawing(figure, note, lambda: frontier_table(view, pieces))


def own_framer(view: View, close: bool) -> Framer:
    """Frames of `own_drawing` for a drag of the goal, which moves only the mark and the edge."""

    @cache
    def backdrop(edge: float) -> go.Figure:
        pieces = sparse_frontier(view.sharpe_path, view.setting, edge)
        gamma = view.setting.model.gamma
        return frontier_figure(view.sharpe_path, gamma, pieces, None, edge, view.units)

    def frame(there: View) -> Frame:
        edge = volatility_range(view.market, there.portfolio, close)
        return Frame(backdrop(edge), current_marks(there.portfolio, with_expected=True))

    return frame


def family_drawing(view: View, over: Parameter) -> Drawing:
    """A frontier for each of several values of the parameter."""
    edge = volatility_range(view.market, view.portfolio, close=False)
    frontiers: dict[float, Sequence[Piece]] = {}
    for value, setting in family(view.sharpe_path, view.setting, over).items():
        if pieces := sparse_frontier(view.sharpe_path, setting, edge):
            frontiers[value] = pieces
    if not frontiers:
        note = "No frontier of this family beats cash in the worst case. Lower γ or β."
        return Drawing(None, note)
    members = distinct_members(over, frontiers, _course)
    note = f"{FAMILY_NOTES[over]} {CLICK}."
    if over == "gamma" and view.choices.screen:
        note += " All use the assets screened at your γ; a click screens again."
    figure = family_figure(view.market, members, view.portfolio, edge, view.units)
    return Drawing(figure, note, lambda: family_table(view, members))


def _course(pieces: Sequence[Piece]) -> Hashable:
    ends = [piece.at(goal) for piece in pieces for goal in (piece.start, piece.end)]
    return tuple((end.volatility, end.worst_case_return) for end in ends)
