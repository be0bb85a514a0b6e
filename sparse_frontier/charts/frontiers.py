"""The frontier of a view, whichever way it was found."""

import plotly.graph_objects as go

from sparse_frontier.charts.curved_frontier import curved_figure
from sparse_frontier.charts.frontier import frontier_figure
from sparse_frontier.study.posing.frontiers import Frontiers, volatility_range
from sparse_frontier.study.posing.view import View


def own_frontier_figure(view: View, frontiers: Frontiers) -> go.Figure:
    """Return against risk, with the view's portfolio marked."""
    if isinstance(frontiers, tuple):
        return curved_figure(*frontiers, view.portfolio, view.units)
    edge = volatility_range(view.market, view.portfolio, close=False)
    gamma = view.setting.model.gamma
    return frontier_figure(view.sharpe_path, gamma, frontiers, view.portfolio, edge, view.units)
