"""The Frontier page, from top to bottom."""

from sparse_frontier.ui.components.tabs import draw_tabs
from sparse_frontier.ui.frame.view import draw_frame
from sparse_frontier.ui.pages.frontier import curved, gamma, tabs


def draw_page() -> None:
    view = draw_frame(live=True)
    frontiers = curved if view.per_goal else tabs
    draw_tabs(
        view,
        "frontier tab",
        {
            "Risk and return": frontiers.draw_frontier,
            "Compare frontiers": frontiers.draw_family,
            "What γ means": gamma.draw_meaning,
            "What γ does": gamma.draw_effect,
        },
    )
