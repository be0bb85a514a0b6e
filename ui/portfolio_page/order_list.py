"""The portfolio in whole shares."""

import streamlit as st

from data.common import CURRENCIES, HUNDREDTHS
from engine import EngineError, Portfolio
from engine.analysis import whole_shares
from study.tables.orders import commonest_currency, orders_table, prices_in, quotes_of
from study.view import View
from ui.components.escaping import escape_markdown
from ui.components.page import download_csv
from ui.portfolio_page.order_prices import ask_rates, draw_price_age, settle_currencies


@st.dialog("Order list", width="large", on_dismiss=lambda: show_orders(False))
def _dialog(view: View, portfolio: Portfolio) -> None:
    if not (quoted := quotes_of(view.table)):
        st.info("Whole shares need prices, and this data has only returns. Load a file of prices.")
        return
    held = {name: quoted[name] for name in portfolio.holdings}
    if (quotes := settle_currencies(held, view.table.digest)) is None:
        return
    with st.container(horizontal=True):
        amount = _ask_amount()
        currency = _ask_currency(commonest_currency(each.currency for each in quotes.values()))
        rates = ask_rates(quotes, currency)
    try:
        prices = prices_in(currency, quotes, rates)
        orders = whole_shares(list(portfolio.holdings.values()), prices, amount)
    except EngineError as error:
        st.warning(escape_markdown(str(error)))
        return
    draw_price_age(quotes)
    rows = orders_table(portfolio.holdings, quotes, orders, amount, currency)
    money = st.column_config.NumberColumn(format="%,.2f")
    st.dataframe(
        rows,
        hide_index=True,
        placeholder="",
        column_config=dict.fromkeys(rows.select_dtypes(float).columns, money),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        download_csv("Download the order list", rows, "orders.csv")
        label = "Cash to borrow" if orders.cash < -0.005 else "Cash left over"
        st.markdown(f"{label}: **{abs(orders.cash):,.2f}** {escape_markdown(currency)}")


def _ask_amount() -> float:
    return st.number_input(
        "Amount to invest",
        min_value=1.0,
        max_value=1e13,
        value=100_000.0,
        step=10_000.0,
        format="%.0f",
        key="amount",
        persist_state="session",
        width=220,
    )


def _ask_currency(usual: str) -> str:
    """The currency of the amount. Where the prices have none, it is theirs."""
    if not usual:
        return ""
    choices = list(dict.fromkeys([usual, *(c for c in CURRENCIES if c not in HUNDREDTHS)]))
    return st.selectbox(
        "Its currency", choices, key=f"amount currency {usual}", persist_state="session", width=120
    )


def show_orders(shown: bool) -> None:
    # Kept in the session, since the search reruns the page and would close the dialog.
    st.session_state["orders shown"] = shown


def draw_order_list(view: View, portfolio: Portfolio) -> None:
    st.button("Order list", on_click=show_orders, args=(True,), icon=":material/receipt_long:")
    if st.session_state.get("orders shown"):
        _dialog(view, portfolio)
