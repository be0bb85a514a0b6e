"""The Orders page, from top to bottom."""

import streamlit as st

from sparse_frontier.ui.components.orders_link import STEP_KEY, STEPS
from sparse_frontier.ui.frame.view import try_frame
from sparse_frontier.ui.pages.orders.editor import draw_editor
from sparse_frontier.ui.pages.orders.limits import draw_limits
from sparse_frontier.ui.pages.orders.orders import draw_orders
from sparse_frontier.ui.pages.orders.upload import draw_reading, draw_upload
from sparse_frontier.ui.pages.orders.wealth import draw_wealth
from sparse_frontier.ui.state.tab import current_choices, current_table


def draw_page() -> None:
    view = try_frame()  # the steps are where a refusal is mended, so the page goes on
    table, choices = current_table(), current_choices()
    holdings, limits, orders = st.tabs(STEPS, key=STEP_KEY, on_change="rerun")
    # The editors are drawn even when hidden, or they would lose what is not applied yet.
    with holdings:
        draw_upload()
        draw_wealth(table, choices, with_notes=view is None)
        draw_reading()
        draw_editor(table, choices)
    with limits:
        draw_limits(view, choices, bool(limits.open))
    if orders.open:
        with orders:
            draw_orders(view, table, choices)
