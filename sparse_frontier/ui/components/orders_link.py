"""The way to a step of the Orders page."""

from typing import Any

import streamlit as st

from sparse_frontier.ui.components.navigation import page_file

STEP_KEY = "orders tab"
STEPS = HOLDINGS, TRADES, ORDERS = "1. Holdings", "2. Trades", "3. Orders"


def link_to_step(step: str, label: str, **button: Any) -> None:
    """A button, as a page link cannot choose the tab."""
    if st.button(label, **button):
        st.session_state[STEP_KEY] = step
        st.switch_page(page_file("orders"))
