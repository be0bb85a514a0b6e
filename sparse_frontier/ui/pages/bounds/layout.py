"""The Bounds page, from top to bottom."""

from sparse_frontier.ui.components.tabs import draw_tabs
from sparse_frontier.ui.frame.view import draw_frame
from sparse_frontier.ui.pages.bounds import tabs
from sparse_frontier.ui.sidebar.mandate import offer_papers_model

EVERYWHERE = {"Drop or add": tabs.draw_drop_add, "Certificate": tabs.draw_certificate}
THE_PAPERS = {"Weight bounds": tabs.draw_theorems}


def draw_page() -> None:
    view = draw_frame(live=True)
    draw_tabs(view, "bounds tab", EVERYWHERE if view.per_goal else EVERYWHERE | THE_PAPERS)
    if view.per_goal:
        offer_papers_model(view, "the paper's bounds on weights, and its assumptions")
