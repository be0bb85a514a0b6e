"""The cards at the top of the page."""

from functools import partial

import streamlit as st

from engine import Portfolio
from study.tables.portfolio import true_return
from study.text import number, percent
from study.view import View
from ui.portfolio_page.held_out import draw_held_out

HELD_OUT_WIDTH = 172  # fixed, so that the other cards stay still when its figure arrives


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
            "If the means in use are right. Cash is included.",
        )
        _card(
            "Lowest expected",
            percent(portfolio.worst_case_return),
            f"{time}, within γ",
            "The paper's “worst case”: the expected return if the means are as wrong as γ allows. "
            "It is no floor. The means can be more wrong than that, and any year can lose money.",
        )
        if true is not None:
            _card("True return", percent(true), time, "At the means that generated this market.")
        _card("Volatility", percent(portfolio.volatility), time)
        _card(
            "Fitted Sharpe",
            number(portfolio.sharpe),
            f"{kept} all assets' {number(everything)}",
            "Expected return above cash, per unit of volatility, on the rows that chose this "
            "portfolio, which flatters it. Below is how much that keeps of the best Sharpe ratio "
            "with all the assets that your restrictions allow.",
        )
        with st.container(width=HELD_OUT_WIDTH):
            draw_held_out(view, portfolio, partial(_card, "Held-out Sharpe"))


def _card(label: str, value: str, detail: str, explanation: str | None = None) -> None:
    st.metric(label, value, delta_description=detail, help=explanation, border=True)
