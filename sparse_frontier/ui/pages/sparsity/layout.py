"""The Sparsity page, from top to bottom."""

import streamlit as st

from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.components.tabs import draw_tabs
from sparse_frontier.ui.frame.view import draw_frame
from sparse_frontier.ui.pages.sparsity.held_out_tab import draw_held_out
from sparse_frontier.ui.pages.sparsity.tabs import draw_holdings, draw_map, draw_sharpe, draw_steps
from sparse_frontier.ui.sidebar.mandate import offer_papers_model


def draw_sizes(view: View) -> None:
    """The held-out figures come first, since the fitted ones are no evidence."""
    with st.container(gap="xsmall"):
        draw_held_out(view)
    draw_sharpe(view)


TABS = {"Holdings by β": draw_steps, "Best by size": draw_sizes, "Who is held": draw_holdings}


def draw_page() -> None:
    view = draw_frame(live=True)
    draw_tabs(
        view, "sparsity tab", TABS if view.per_goal else TABS | {"β and γ together": draw_map}
    )
    if view.per_goal:
        offer_papers_model(view, "the map of β and γ, which needs one search for every γ")
