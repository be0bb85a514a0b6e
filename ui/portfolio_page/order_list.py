"""The portfolio in whole shares."""

import streamlit as st

from engine import EngineError, Portfolio
from engine.analysis import whole_shares
from study.tables.portfolio import held_positions, orders_table
from study.view import View
from ui.components.escaping import escape_markdown
from ui.components.page import download_csv


@st.dialog("Order list", width="medium", on_dismiss=lambda: show_orders(False))
def _dialog(view: View, portfolio: Portfolio) -> None:
    table = view.table
    if table.last_prices is None:
        st.info("Whole shares need prices, and this data has only returns. Load a file of prices.")
        return
    amount = st.number_input(
        "Amount to invest, in the currency of the prices",
        min_value=1.0,
        max_value=1e13,
        value=100_000.0,
        step=10_000.0,
        format="%.0f",
        key="amount",
        persist_state="session",
    )
    prices = table.last_prices[held_positions(portfolio)].tolist()
    try:
        orders = whole_shares(list(portfolio.holdings.values()), prices, amount)
    except EngineError as error:
        st.error(escape_markdown(str(error)))
        return
    rows = orders_table(portfolio.holdings, prices, orders, amount)
    money = st.column_config.NumberColumn(format="%,.2f")
    st.dataframe(
        rows,
        hide_index=True,
        placeholder="",
        column_config=dict.fromkeys(rows.columns[3:], money),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        download_csv("Download the order list", rows, "orders.csv")
        label = "Cash to borrow" if orders.cash < -0.005 else "Cash left over"
        st.markdown(f"{label}: **{abs(orders.cash):,.2f}**")
    when = "" if table.dates is None else f" ({table.dates[-1]:%Y-%m-%d})"
    st.caption(f"At the last prices in the data{when}, before costs. Check them before you trade.")


def show_orders(shown: bool) -> None:
    # Kept in the session, since the search reruns the page and would close the dialog.
    st.session_state["orders shown"] = shown


def draw_order_list(view: View, portfolio: Portfolio) -> None:
    st.button("Order list", on_click=show_orders, args=(True,), icon=":material/receipt_long:")
    if st.session_state.get("orders shown"):
        _dialog(view, portfolio)
