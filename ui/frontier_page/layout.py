"""The Frontier page, from top to bottom."""

from ui.components.tabs import draw_tabs
from ui.frontier_page import curved, tabs
from ui.session.view import current_view


def draw_page() -> None:
    view = current_view(live=True)
    frontiers = curved if view.has_mandate else tabs
    draw_tabs(
        view,
        "frontier tab",
        {
            "Risk and return": frontiers.draw_frontier,
            "Compare frontiers": frontiers.draw_family,
            "What γ means": tabs.draw_uncertainty,
        },
    )
