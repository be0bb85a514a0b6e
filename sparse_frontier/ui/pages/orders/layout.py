"""The Orders page, from top to bottom."""

import streamlit as st

from sparse_frontier.ui.components.orders_link import ORDERS, STEP_KEY, STEPS
from sparse_frontier.ui.frame.view import try_frame
from sparse_frontier.ui.pages.orders.alerts import draw_unexplained
from sparse_frontier.ui.pages.orders.editor import draw_editor
from sparse_frontier.ui.pages.orders.gains import draw_trades_step
from sparse_frontier.ui.pages.orders.orders import draw_orders
from sparse_frontier.ui.pages.orders.upload import draw_reading, draw_upload
from sparse_frontier.ui.pages.orders.wealth import draw_wealth
from sparse_frontier.ui.state.tab import current_choices, current_table


def draw_page() -> None:
    on_orders = st.session_state.get(STEP_KEY) == ORDERS
    # The steps are where a refusal is mended, so the page goes on.
    view = try_frame(with_unexplained=not on_orders)
    if on_orders and view is not None:
        draw_unexplained(view.wealth.unexplained)
    table, choices = current_table(), current_choices()
    holdings, trades, orders = st.tabs(STEPS, key=STEP_KEY, on_change="rerun")
    # The editor is drawn even when hidden, or it would lose what is not applied yet.
    with holdings:
        draw_upload()
        draw_wealth(table, choices, with_notes=view is None)
        draw_reading()
        draw_editor(table, choices)
    if trades.open:
        with trades:
            draw_trades_step(view)
    if orders.open:
        with orders:
            draw_orders(view, table, choices)
