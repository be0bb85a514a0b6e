"""The Frontier page, from top to bottom."""

from ui.components.tabs import draw_tabs
from ui.frontier_page.tabs import draw_family, draw_frontier, draw_uncertainty
from ui.session.view import current_view


def draw_page() -> None:
    draw_tabs(
        current_view(live=True),
        "frontier tab",
        {
            "Risk and return": draw_frontier,
            "Compare frontiers": draw_family,
            "What γ means": draw_uncertainty,
        },
    )
