"""The currency of the user's money and of each price, and the rates between them."""

from collections.abc import Mapping

import streamlit as st

from sparse_frontier.data.common import currencies_in_use
from sparse_frontier.study.money.pricing import Pricing
from sparse_frontier.study.options import Choices, Pair
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.widgets import bound
from sparse_frontier.ui.state.tab import choose, current_choices


def settle_currencies(pricing: Pricing, names: list[str], choices: Choices) -> bool:
    """False while the currency of one of these assets is only a guess."""
    guessed = {name: pricing.quotes[name].currency for name in names if name in pricing.guessed}
    if guessed:
        st.markdown(
            "The data does not give these currencies, so they are guessed from the exchange. "
            "GBp, ZAc and ILA are hundredths."
        )
        _ask_currencies(pricing, list(guessed))
        st.button("These currencies are right", on_click=_state, args=(guessed,), type="primary")
    if foreign := pricing.foreign(names):
        with st.container(horizontal=True):
            _ask_own_currency(pricing)
            for code in foreign:
                _ask_rate(code, pricing, choices)
    return not guessed


def offer_currencies(pricing: Pricing, names: list[str]) -> None:
    """For those who know better than the data."""
    if st.toggle("Set the currency of each price"):
        if pricing.currency and not pricing.foreign(names):
            _ask_own_currency(pricing)
        _ask_currencies(pricing, [name for name in names if name not in pricing.guessed])


def _ask_currencies(pricing: Pricing, names: list[str]) -> None:
    with st.container(horizontal=True):
        for name in names:
            _ask_currency_of(name, pricing.quotes[name].currency)


def _ask_currency_of(name: str, likely: str) -> None:
    codes = list(dict.fromkeys([likely, "GBp", "ZAc", "ILA", *currencies_in_use()]))
    st.selectbox(
        escape_markdown(name),
        codes,
        format_func=lambda code: code or "Not stated",
        width=130,
        **bound(f"currency of {name}", likely, change=lambda x: _state({name: x}), among=codes),
    )


def _state(currencies: Mapping[str, str]) -> None:
    stated = dict(current_choices().price_currency) | dict(currencies)
    choose(price_currency=tuple(Pair(name, code) for name, code in stated.items() if code))


def _ask_own_currency(pricing: Pricing) -> None:
    codes = list(dict.fromkeys([pricing.currency, *currencies_in_use()]))

    def change(code: str) -> None:
        choose(currency=code, exchange_rate=())  # they were rates into the other currency

    st.selectbox(
        "Your money is in",
        codes,
        width=130,
        **bound("currency", pricing.currency, change=change, among=codes),
    )


def _ask_rate(code: str, pricing: Pricing, choices: Choices) -> None:
    def change(rate: float | None) -> None:
        rates = dict(current_choices().exchange_rate) | {code: rate}
        given = tuple(Pair(*pair) for pair in rates.items() if pair[1])
        choose(currency=pricing.currency, exchange_rate=given)

    rate = dict(choices.exchange_rate).get(code)
    st.number_input(
        escape_markdown(f"1 {code} in {pricing.currency}"),
        1e-9,
        1e9,
        format="%g",
        placeholder="Exchange rate",
        width=180,
        **bound(f"rate {code}", rate, change=change, given_as="state"),
    )
