"""The Search page, from top to bottom."""

from ui.components.tabs import draw_tabs
from ui.frame.view import draw_frame
from ui.search_page.comparison import draw_comparison
from ui.search_page.stepping import draw_steps


def draw_page() -> None:
    view = draw_frame(prove=False)
    draw_tabs(
        view,
        "search tab",
        {"Step through the tree": draw_steps, "Compare speed and error": draw_comparison},
    )
