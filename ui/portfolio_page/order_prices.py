"""What the order list must know about its prices: their currencies, the rates, and their age."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from data.common import CURRENCIES, Quote, listed
from study.tables.orders import doubtful_currencies, likely_currencies
from ui.components.escaping import escape_markdown

_OLD_DAYS = 7


def settle_currencies(quotes: Mapping[str, Quote], digest: str) -> dict[str, Quote] | None:
    """The quotes in the currencies that the user accepts, or None while one is in doubt."""
    currencies = likely_currencies(quotes)
    doubtful = doubtful_currencies(quotes)
    if doubtful:
        st.markdown(
            "The data does not give these currencies, so they are guessed from the exchange. "
            "GBp, ZAc and ILA are hundredths."
        )
    if doubtful or st.toggle("Set the currency of each price", key=f"set currencies {digest}"):
        with st.container(horizontal=True):
            for name in doubtful or quotes:
                currencies[name] = _ask_currency_of(name, currencies[name], digest)
    if doubtful and not st.checkbox(
        "These currencies are right",
        key=f"currencies right {digest} {sorted(doubtful)}",
        persist_state="session",
    ):
        return None
    if any(currencies.values()) and (blank := [n for n, c in currencies.items() if not c]):
        st.info(f"Choose the currency of {escape_markdown(listed(blank, 5))} above.")
        return None
    return {name: replace(quote, currency=currencies[name]) for name, quote in quotes.items()}


def _ask_currency_of(name: str, likely: str, digest: str) -> str:
    return st.selectbox(
        escape_markdown(name),
        list(dict.fromkeys([likely, *CURRENCIES])),
        format_func=lambda code: code or "Not stated",
        key=f"currency of {name} {digest}",
        persist_state="session",
        width=130,
    )


def ask_rates(quotes: Mapping[str, Quote], currency: str) -> dict[str, float | None]:
    """What one unit of each other currency is worth in `currency`. No rate is assumed."""
    others = {quote.in_whole_units().currency for quote in quotes.values()} - {currency}
    return {
        code: st.number_input(
            escape_markdown(f"1 {code} in {currency}"),
            min_value=0.0,
            value=None,
            format="%g",
            placeholder="Exchange rate",
            key=f"rate {code} in {currency}",
            persist_state="session",
            width=160,
        )
        for code in sorted(others)
    }


def draw_price_age(quotes: Mapping[str, Quote]) -> None:
    if stale := [f"{name} ({q.date or 'no date'})" for name, q in quotes.items() if q.stale]:
        st.warning(
            f"Stale prices, which end or stop moving before the data does: "
            f"{escape_markdown(listed(stale, 8))}. These assets may no longer trade.",
            icon=":material/warning:",
        )
    newest = max((quote.date for quote in quotes.values() if quote.date), default=None)
    days = (dt.date.today() - newest).days if newest else 0
    age = f" **Even the newest is {days:,} days old.**" if days > _OLD_DAYS else ""
    st.caption(
        f"At each asset's last price in the data, before costs.{age} Check them before you trade."
    )
