"""The cards at the top of the page."""

import streamlit as st

from engine import Portfolio
from study.tables.portfolio import true_return
from study.text import number, percent
from study.view import View


def draw_headline(view: View, portfolio: Portfolio) -> None:
    time, everything = view.units.time, float(view.path.sharpe[-1])
    kept = f"{portfolio.sharpe / everything:.0%} of" if everything > 0 else "against"
    true = true_return(view, portfolio)
    with st.container(horizontal=True, gap="xsmall"):
        _card("Holdings", str(len(portfolio.support)), f"of {view.market.n_assets:,} assets")
        _card(
            "Expected return",
            percent(portfolio.expected_return),
            time,
            "If the future averages what this data did. Cash is included.",
        )
        _card(
            "Worst case",
            percent(portfolio.worst_case_return),
            time,
            "The expected return if the means are as wrong as γ allows. A year can be far worse.",
        )
        if true is not None:
            _card("True return", percent(true), time, "At the means that generated this market.")
        _card("Volatility", percent(portfolio.volatility), time)
        _card(
            "Sharpe ratio",
            number(portfolio.sharpe),
            f"{kept} all assets' {number(everything)}",
            "Expected return above cash, per unit of volatility, and how much that keeps of the "
            "best Sharpe ratio with all the assets that your restrictions allow.",
        )


def _card(label: str, value: str, detail: str, explanation: str | None = None) -> None:
    st.metric(label, value, delta_description=detail, help=explanation, border=True)
