"""The Search page, from top to bottom."""

from sparse_frontier.ui.components.tabs import draw_tabs
from sparse_frontier.ui.frame.view import draw_frame
from sparse_frontier.ui.pages.search.comparison import draw_comparison
from sparse_frontier.ui.pages.search.stepping import draw_steps


def draw_page() -> None:
    view = draw_frame(prove=False)
    draw_tabs(
        view,
        "search tab",
        {"Step through the tree": draw_steps, "Compare speed and error": draw_comparison},
    )
