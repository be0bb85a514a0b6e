"""The orders in shares, what they do to the cash, and the portfolio before and after."""

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import count
from sparse_frontier.data.reading import Doubt
from sparse_frontier.study.money.advice import OrderAdvice, advise_orders
from sparse_frontier.study.money.orders import OrderList, assets_in_orders
from sparse_frontier.study.money.pricing import pricing_of
from sparse_frontier.study.money.withdrawal import OrdersRefusedError
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.orders import cash_rows, change_table, orders_table
from sparse_frontier.study.tables.portfolio import basis_note
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.notices import Level, add_notice
from sparse_frontier.ui.components.page import download_csv
from sparse_frontier.ui.components.widgets import bound
from sparse_frontier.ui.pages.orders.alerts import (
    confirm_unexplained,
    draw_order_refusal,
    draw_warnings,
)
from sparse_frontier.ui.pages.orders.currencies import offer_currencies, settle_currencies
from sparse_frontier.ui.pages.orders.wealth import ask_amount

ROW_HEIGHT, MOST_ROWS = 28, 16
_SIDES = {"both": "Buy and sell", "buy": "Only buy", "sell": "Only sell"}
_DOWNLOAD = "Download the orders"


def draw_orders(view: View | None, table: ReturnsTable, choices: Choices) -> None:
    if table.last_prices is None:
        st.info("Orders need prices, and this data has none. Load a file of prices.")
        return
    _ask_terms(choices)
    if view is None or view.portfolio is None:
        in_shares = choices.asset_table.matched(table.names)[0].column("shares")
        held = [name for name in in_shares if name in table.names]
        settle_currencies(pricing_of(table, choices, held), held, choices)
        st.info("There are no orders until there is a portfolio. The reason is above.")
        return
    wealth = view.wealth
    names = assets_in_orders(view.portfolio, wealth)
    if not wealth.from_table:
        ask_amount(choices, "amount of the orders")
    if settle_currencies(wealth.pricing, names, choices):
        try:
            advice = advise_orders(view.portfolio, wealth, view.choices, always=True)
        except OrdersRefusedError as error:
            draw_order_refusal(error, table)
        else:
            _draw_advice(advice, view, choices)
    offer_currencies(wealth.pricing, names)


def _ask_terms(choices: Choices) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", gap="large"):
        st.radio(
            "Orders may",
            _SIDES,
            format_func=lambda side: _SIDES[side],
            horizontal=True,
            help="Only buy invests new money with no sale. Only sell raises a withdrawal with no "
            "purchase. The portfolio is then the best that this allows.",
            **bound(
                "only",
                choices.only or "both",
                lambda side: None if side == "both" else side,
                among=_SIDES,
            ),
        )
        st.toggle(
            "Fractional shares",
            help="To six decimals, if your broker trades them.",
            **bound("fractional", choices.fractional),
        )


def _draw_advice(advice: OrderAdvice, view: View, choices: Choices) -> None:
    draw_warnings(advice.warnings)
    for note in advice.notes:
        if isinstance(note, Doubt):
            add_notice(Level.WARNING, note)
    found = advice.orders
    if found is None:
        return
    _draw_cash(found)
    if found.trades:
        _draw_trades(found)
    else:
        st.success("No orders: no trade would bring you closer to this portfolio.")
    ready = confirm_unexplained(advice.unexplained, view.table, choices)
    with st.container(horizontal=True, vertical_alignment="center"):
        if ready:
            download_csv(_DOWNLOAD, orders_table(found), "orders.csv")
        else:
            st.button(_DOWNLOAD, icon=":material/download:", disabled=True)
        remarks = (note for note in advice.notes if not isinstance(note, Doubt))
        st.container().caption(escape_markdown(" ".join(remarks)))
    st.subheader("Before and after", anchor=False)
    changes = change_table(found, view.choices.asset_table, view.units)
    st.table(changes.map(escape_markdown), hide_index=True, border="horizontal", width=560)
    if basis := basis_note(view.table, view.units, found.after):
        st.caption(basis)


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
    # Left to itself, the table would cut a fraction of a share to four decimals.
    for name in ("Shares", "Held now", "Held after"):
        formats[name] = "%,.6f" if (rows[name].dropna() % 1).any() else "%,.0f"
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
