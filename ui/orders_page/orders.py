"""The orders in shares, what they do to the cash, and the portfolio before and after."""

import streamlit as st

from data import ReturnsTable
from data.common import count
from data.reading import Doubt
from engine import EngineError
from study.options import Choices
from study.orders import OrderList, assets_in_orders, order_list
from study.pricing import pricing_of
from study.tables.orders import cash_rows, change_table, orders_table
from study.view import View
from ui.components.escaping import escape_markdown
from ui.components.page import download_csv
from ui.orders_page.currencies import offer_currencies, settle_currencies
from ui.orders_page.wealth import ask_amount

ROW_HEIGHT, MOST_ROWS = 28, 16


def draw_orders(view: View | None, table: ReturnsTable, choices: Choices) -> None:
    if table.last_prices is None:
        st.info("Whole shares need prices, and this data has none. Load a file of prices.")
        return
    if view is None or view.portfolio is None:
        held = [
            x
            for x in choices.asset_table.matched(table.names)[0].column("shares")
            if x in table.names
        ]
        settle_currencies(pricing_of(table, choices, held), held, choices)
        st.info("There are no orders until there is a portfolio. The reason is above.")
        return
    wealth, names = view.wealth, assets_in_orders(view.portfolio, view.wealth)
    if not wealth.from_table:
        ask_amount(choices, "amount of the orders")
    if settle_currencies(wealth.pricing, names, choices):
        try:
            _draw_list(order_list(view.portfolio, wealth, view.choices.trade_cost), view)
        except EngineError as error:
            st.warning(escape_markdown(str(error)))
    offer_currencies(wealth.pricing, names)


def _draw_list(found: OrderList, view: View) -> None:
    for note in found.notes:
        if isinstance(note, Doubt):
            st.warning(escape_markdown(note), icon=":material/warning:")
    _draw_cash(found)
    if found.trades:
        _draw_trades(found)
    else:
        st.success("No orders: in whole shares, you already hold this portfolio.")
    with st.container(horizontal=True, vertical_alignment="center"):
        download_csv("Download the orders", orders_table(found), "orders.csv")
        remarks = (note for note in found.notes if not isinstance(note, Doubt))
        st.container().caption(escape_markdown(" ".join(remarks)))
    st.subheader("Before and after", anchor=False)
    changes = change_table(found, view.choices.asset_table, view.units)
    st.table(changes.map(escape_markdown), hide_index=True, border="horizontal", width=560)


def _draw_cash(found: OrderList) -> None:
    n_sales = sum(order.value < 0 for order in found.trades)
    details = {
        "Sales": count(n_sales, "order"),
        "Purchases": count(len(found.trades) - n_sales, "order"),
    }
    with st.container(horizontal=True, gap="xsmall"):
        for label, amount in cash_rows(found).items():
            detail = details.get(label, found.wealth.pricing.currency or " ")
            st.metric(label, amount, delta_description=detail, border=True)


def _draw_trades(found: OrderList) -> None:
    rows = orders_table(found)
    formats = {name: "%,.2f" for name in rows if name.startswith(("Value", "Price"))}
    formats |= {"Target (%)": "%.1f", "Actual (%)": "%.1f"}
    alike = [name for name in ("Currency", "Price date") if rows[name].nunique() == 1]
    hidden = [*alike, *rows.filter(like="Value after")]
    st.dataframe(
        rows,
        hide_index=True,
        placeholder="",
        row_height=ROW_HEIGHT,
        height="content" if len(rows) <= MOST_ROWS else ROW_HEIGHT * (MOST_ROWS + 1),
        column_order=[name for name in rows if name not in hidden],
        column_config={
            name: st.column_config.NumberColumn(format=style)
            for name, style in formats.items()
            if name != "Price date"
        },
    )
