"""What a page shows while a first start compiles the searches in the background."""

import streamlit as st

from engine import Constraints, Market, Portfolio, SharpePath
from engine.analysis import greedy_path
from engine.search import compile_in_background, compile_kernels, kernels_at_hand
from ui.session.mandates import remembered
from ui.session.proof import POLL, draw_badge

COMPILING = "Compiling the search. This can take a minute, and happens only on the first start…"


class StillCompilingError(Exception):
    """Only the search can find a portfolio that keeps to a mandate."""

    def __init__(self, constraints: Constraints) -> None:
        super().__init__(COMPILING)
        self.constraints = constraints


def search_is_ready(constraints: Constraints) -> bool:
    """It never waits for the compiler."""
    compile_in_background(constraints)
    if not kernels_at_hand(constraints):
        return False
    loaded = f"search loaded, with a mandate: {bool(constraints.mandate)}"
    if loaded not in st.session_state:  # a spinner costs a thread, so not on every run
        with st.spinner(COMPILING, show_time=True):  # seen only if the saved copy is of no use
            if note := compile_kernels(constraints):
                st.toast(note)
        st.session_state[loaded] = True
    return True


@remembered
def path_meanwhile(market: Market, constraints: Constraints) -> SharpePath:
    return greedy_path(market, constraints)


def draw_quick_pick(portfolio: Portfolio | None) -> None:
    if portfolio is not None:
        draw_badge(portfolio)
    st.caption(
        "A quick pick, while the exact search compiles (first start only)",
        width="content",
        help="Assets were added one at a time. The search takes over by itself within a minute or "
        "so, and may find a better portfolio.",
    )


def rerun_when_compiled(constraints: Constraints) -> None:
    polling = False

    @st.fragment(run_every=POLL)
    def poll() -> None:
        # Not while the page itself is running: a rerun would swallow the click that started it.
        if polling and kernels_at_hand(constraints):
            st.rerun()

    poll()
    polling = True
