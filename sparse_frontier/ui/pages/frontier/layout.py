"""The Frontier page, from top to bottom."""

from sparse_frontier.ui.components.tabs import draw_tabs
from sparse_frontier.ui.frame.view import draw_frame
from sparse_frontier.ui.pages.frontier.gamma import draw_gamma
from sparse_frontier.ui.pages.frontier.risk_and_return import draw_risk_and_return

TABS = {"Risk and return": draw_risk_and_return, "What γ does": draw_gamma}


def draw_page() -> None:
    draw_tabs(draw_frame(live=True), "frontier tab", TABS)
