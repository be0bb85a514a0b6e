"""The cards at the top of the page."""

from functools import partial

import streamlit as st

from engine import Portfolio
from study.tables.portfolio import true_return
from study.text import number, percent
from study.view import View
from ui.portfolio_page.held_out import draw_held_out
from ui.session.crowd import extras_wait
from ui.session.held_out import size_of

HELD_OUT_WIDTH = 172  # fixed, so that the other cards stay still when its figure arrives


def draw_headline(view: View, portfolio: Portfolio) -> None:
    units, true = view.units, true_return(view, portfolio)
    time, ratio = units.time, "info. ratio" if units.tracking else "Sharpe"
    with st.container(horizontal=True, gap="xsmall"):
        idle = size_of(view, portfolio) - len(portfolio.support)  # always held, at no weight
        detail = f"plus {idle} at 0%" if idle else f"of {view.market.n_assets:,} assets"
        _card("Holdings", str(len(portfolio.support)), detail)
        _card(
            "Active return" if units.tracking else "Expected return",
            percent(portfolio.expected_return),
            time,
            "What to expect if the means in use are right. "
            + ("It is over the benchmark's return." if units.tracking else "Cash is included."),
        )
        _card(
            "Lowest expected",
            percent(portfolio.worst_case_return),
            f"{time}, within γ",
            f"The paper's “worst case”: the expected {units.gain} if the means are as wrong as γ "
            "allows. It is no floor. They can be more wrong than that, and any year can lose.",
        )
        if true is not None:
            _card("True return", percent(true), time, "At the means that generated this market.")
        _card(units.risk, percent(portfolio.volatility), time)
        _card(
            f"Fitted {ratio}",
            number(portfolio.sharpe),
            _against_all_assets(view, portfolio),
            f"{units.ratio}: expected return above {units.baseline}, per unit of "
            f"{units.risk.lower()}. It is measured on the rows that chose this portfolio, which "
            "flatters it. “All assets” are those that your restrictions allow.",
        )
        with st.container(width=HELD_OUT_WIDTH):
            card = partial(_card, f"Held-out {ratio}")
            if extras_wait(view):
                card("–", "on request, below")
            else:
                draw_held_out(view, portfolio, card)


def _against_all_assets(view: View, portfolio: Portfolio) -> str:
    everything = float(view.path.sharpe[-1])
    # Under a mandate the best portfolio of all need not have the highest ratio.
    if view.has_mandate or everything <= 0:
        return f"all assets {number(everything)}" if view.path.proven[-1] else "in sample"
    return f"{portfolio.sharpe / everything:.0%} of all assets' {number(everything)}"


def _card(label: str, value: str, detail: str, explanation: str | None = None) -> None:
    st.metric(label, value, delta_description=detail, help=explanation, border=True)
