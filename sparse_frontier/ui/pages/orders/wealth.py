"""The wealth that the asset table gives, and the money to add to it or take from it."""

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import count, listed
from sparse_frontier.engine import EngineError
from sparse_frontier.study.money.wealth import NOMINAL_AMOUNT, Wealth, wealth_of
from sparse_frontier.study.money.wealth_notes import wealth_notes
from sparse_frontier.study.options import LARGEST_AMOUNT, Choices
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.widgets import bound

_UNPRICED = {"keep": "Keep apart", "sell": "Sell"}


def draw_wealth(table: ReturnsTable, choices: Choices, with_notes: bool) -> None:
    """The top of the page has the notes, unless the problem is refused."""
    benchmark = (choices.benchmark or "").casefold()
    try:
        wealth = wealth_of(table, choices, {x for x in table.names if x.casefold() != benchmark})
    except EngineError:
        return  # the top of the page says why
    if wealth.holds or wealth.from_table:
        _draw_cards(wealth)
    if with_notes and (notes := " ".join(wealth_notes(wealth, choices))):
        st.caption(escape_markdown(notes))
    with st.container(horizontal=True, gap="medium"):
        if not wealth.from_table:
            ask_amount(choices, "amount")
        _ask_money(
            "Add money, or withdraw it with a minus",
            "add_cash",
            choices.add_cash,
            least=-LARGEST_AMOUNT,
            placeholder="0",
        )
        if wealth.unpriced:
            _ask_about_unpriced(wealth)


def ask_amount(choices: Choices, key: str) -> None:
    label, placeholder = "Amount to invest, holdings included", f"{NOMINAL_AMOUNT:,.0f}, say"
    _ask_money(label, "amount", choices.amount, 0.0, placeholder, key)


def _ask_money(
    label: str, name: str, amount: float, least: float, placeholder: str, key: str = ""
) -> None:
    st.number_input(
        label,
        least,
        LARGEST_AMOUNT,
        step=1000.0,
        format="%.2f",
        placeholder=placeholder,
        width=280,
        **bound(name, amount or None, lambda entry: float(entry or 0), key, given_as="state"),
    )


def _ask_about_unpriced(wealth: Wealth) -> None:
    st.radio(
        f"Without prices: {escape_markdown(listed((x[:20] for x in wealth.unpriced), 3))}",
        _UNPRICED,
        format_func=lambda fate: _UNPRICED[fate],
        horizontal=True,
        help="The portfolio cannot hold these. Kept apart, they are no part of your wealth. "
        "Sold, at the value in your file, they pay for purchases.",
        **bound("unpriced", "sell" if wealth.sells_unpriced else "keep", among=_UNPRICED),
    )


def _draw_cards(wealth: Wealth) -> None:
    cards = [
        ("Holdings", wealth.invested, f"{count(len(wealth.values), 'asset')}"),
        ("Cash", wealth.cash, _share_of(wealth.cash, wealth.read)),
    ]
    if wealth.unpriced:
        unknown = sum(each.value is None for each in wealth.unpriced.values())
        detail = f"{unknown} of unknown value" if unknown else count(len(wealth.unpriced), "asset")
        cards.append(("Without prices", wealth.unpriced_value, detail))
    cards.append(("In all", wealth.read, _source(wealth)))
    if wealth.file_total:
        gap = wealth.read / wealth.file_total - 1
        detail = "they agree" if abs(gap) < 5e-4 else f"last prices give {gap:+.1%}"
        cards.append(("The file's total", wealth.file_total, detail))
    if abs(wealth.total - wealth.read) >= 0.005:
        cards.append(("To invest", wealth.total, "100% of the weights"))
    with st.container(horizontal=True, gap="xsmall"):
        for label, amount, detail in cards:
            st.metric(label, f"{round(amount):,}", delta_description=detail, border=True)


def _share_of(part: float, whole: float) -> str:
    return f"{round(part / whole, 4) + 0.0:.1%} of all" if whole else "of nothing"


def _source(wealth: Wealth) -> str:
    if not wealth.from_table:
        return "assumed" if wealth.nominal else "as you gave it"
    return f"{wealth.pricing.currency} at the last prices".strip()
