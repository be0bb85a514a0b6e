"""The portfolio in whole shares."""

import streamlit as st

from data.common import CURRENCIES, HUNDREDTHS
from engine import EngineError, Portfolio
from engine.analysis import whole_shares, within_limits
from engine.problem import Use
from study.tables.mandate import current_weights
from study.tables.orders import commonest_currency, orders_table, prices_in, quotes_of, shares_owned
from study.text import number
from study.view import View
from ui.components.escaping import escape_markdown
from ui.components.page import download_csv
from ui.portfolio_page.order_prices import ask_rates, draw_price_age, settle_currencies
from ui.state.tab import show_dialog, shown_dialog


@st.dialog("Order list", width="large", on_dismiss=lambda: show_dialog(None))
def _dialog(view: View, portfolio: Portfolio) -> None:
    if not (quoted := quotes_of(view.table)):
        st.info("Whole shares need prices, and this data has none. Load a file of prices.")
        return
    assets = view.choices.asset_table
    weights = portfolio.holdings | {
        n: 0.0 for n in current_weights(assets) if n not in portfolio.holdings
    }
    held = {name: quoted[name] for name in weights}
    if (quotes := settle_currencies(held, view.table.digest)) is None:
        return
    with st.container(horizontal=True):
        amount = _ask_amount(view.wealth)
        currency = _ask_currency(commonest_currency(each.currency for each in quotes.values()))
        rates = ask_rates(quotes, currency)
    try:
        prices = prices_in(currency, quotes, rates)
        orders = whole_shares(list(weights.values()), prices, amount)
    except EngineError as error:
        st.warning(escape_markdown(str(error)))
        return
    draw_price_age(quotes)
    if (mandate := portfolio.constraints.mandate) and weights:
        orders, crossed = within_limits(orders, weights, prices, amount, mandate)
        _draw_crossed(crossed)
    owned = shares_owned(assets, dict(zip(weights, prices, strict=True)), amount)
    rows = orders_table(weights, quotes, orders, amount, currency, owned)
    money = st.column_config.NumberColumn(format="%,.2f")
    st.dataframe(
        rows,
        hide_index=True,
        placeholder="",
        column_config=dict.fromkeys(rows.select_dtypes("float64").columns, money),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        download_csv("Download the order list", rows, "orders.csv")
        label = "Cash to borrow" if orders.cash < -0.005 else "Cash left over"
        st.markdown(f"{label}: **{abs(orders.cash):,.2f}** {escape_markdown(currency)}")


def _draw_crossed(crossed: list[Use]) -> None:
    if not crossed:
        st.caption("These whole shares keep to every limit of the mandate.")
        return
    each = "; ".join(f"{use.limit}, by {number(-100 * use.room, 2)}% of wealth" for use in crossed)
    st.caption(f":orange[**Rounding to whole shares crosses:**] {escape_markdown(each)}.")


def _ask_amount(wealth: float | None) -> float:
    """`wealth` is the worth of the shares and cash that the asset table lists."""
    return st.number_input(
        "Amount to invest, holdings included",
        min_value=1.0,
        max_value=1e13,
        value=min(max(wealth or 100_000.0, 1.0), 1e13),
        step=10_000.0,
        format="%.0f",
        key=f"amount {wealth}" if wealth else "amount",
        persist_state="session",
        width=260,
    )


def _ask_currency(usual: str) -> str:
    """The currency of the amount. Where the prices have none, it is theirs."""
    if not usual:
        return ""
    choices = list(dict.fromkeys([usual, *(c for c in CURRENCIES if c not in HUNDREDTHS)]))
    return st.selectbox(
        "Its currency", choices, key=f"amount currency {usual}", persist_state="session", width=120
    )


def draw_order_list(view: View, portfolio: Portfolio) -> None:
    st.button("Order list", on_click=show_dialog, args=("orders",), icon=":material/receipt_long:")
    if shown_dialog() == "orders":
        _dialog(view, portfolio)
