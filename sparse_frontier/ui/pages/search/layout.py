"""The Search page, from top to bottom."""

import streamlit as st

from sparse_frontier.ui.components.tabs import draw_tabs
from sparse_frontier.ui.frame.view import draw_frame
from sparse_frontier.ui.pages.search.comparison import draw_comparison
from sparse_frontier.ui.pages.search.stepping import draw_steps
from sparse_frontier.ui.pages.search.warm_start import draw_warm_start

KEY, WARM_START = "search tab", "Warm start"
TABS = {
    "Step through the tree": draw_steps,
    "Compare speed and error": draw_comparison,
    WARM_START: draw_warm_start,
}


def draw_page() -> None:
    # The other tabs run searches of their own, and only this one needs your portfolio.
    needs_proof = st.session_state.get(KEY) == WARM_START
    draw_tabs(draw_frame(live=needs_proof, prove=needs_proof), KEY, TABS)
