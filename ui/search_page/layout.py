"""The Search page, from top to bottom."""

from ui.components.tabs import draw_tabs
from ui.search_page.comparison import draw_comparison
from ui.search_page.stepping import draw_steps
from ui.session.view import current_view


def draw_page() -> None:
    draw_tabs(
        current_view(prove=False),
        "search tab",
        {"Step through the tree": draw_steps, "Compare speed and error": draw_comparison},
    )
