"""The cards at the top of the page."""

from typing import NamedTuple

import streamlit as st

from engine import Portfolio
from study.tables.portfolio import true_return, volatility_on_rows
from study.text import number, percent
from study.view import View
from ui.portfolio_page.held_out import draw_held_out

HELD_OUT_WIDTH = 172  # fixed, so that the other cards stay still when its figure arrives


class Card(NamedTuple):
    label: str
    value: str
    detail: str
    explanation: str | None = None


def draw_headline(view: View, portfolio: Portfolio) -> None:
    with st.container(horizontal=True, gap="xsmall", key="cards"):
        for card in fitted_cards(view, portfolio):
            _draw(card)
        with st.container(width=HELD_OUT_WIDTH):
            label = f"Held-out {_ratio(view)}"
            draw_held_out(view, portfolio, lambda reading: _draw(Card(label, *reading)))


def fitted_cards(view: View, portfolio: Portfolio) -> list[Card]:
    units, true = view.units, true_return(view, portfolio)
    idle = (view.size or 0) - len(portfolio.support)  # always held, at no weight
    detail = f"plus {idle} at 0%" if idle else f"of {view.market.n_assets:,} assets"
    cards = [
        Card("Holdings", str(len(portfolio.support)), detail),
        Card(
            "Active return" if units.tracking else "Expected return",
            percent(portfolio.expected_return),
            units.time,
            "What to expect if the means in use are right. "
            + ("It is over the benchmark's return." if units.tracking else "Cash is included."),
        ),
        Card(
            "Lowest expected",
            percent(portfolio.worst_case_return),
            f"{units.time}, within γ",
            f"The paper's “worst case”: the expected {units.gain} if the means are as wrong as γ "
            "allows. It is no floor. They can be more wrong than that, and any year can lose.",
        ),
    ]
    if true is not None:
        explanation = "At the means that generated this market."
        cards.append(Card("True return", percent(true), units.time, explanation))
    return [
        *cards,
        _risk_card(view, portfolio),
        Card(
            f"Fitted {_ratio(view)}",
            number(portfolio.sharpe),
            _against_all_assets(view, portfolio),
            f"{units.ratio}: expected return above {units.baseline}, per unit of "
            f"{units.risk.lower()}. It is measured on the rows that chose this portfolio, which "
            "flatters it. “All assets” are those that your restrictions allow.",
        ),
    ]


def _risk_card(view: View, portfolio: Portfolio) -> Card:
    units, modelled = view.units, percent(portfolio.volatility)
    if (on_rows := volatility_on_rows(view.table, view.choices, portfolio)) is None:
        return Card(units.risk, modelled, units.time)
    explanation = (
        f"Both are {units.time}. The first is by the covariance in use, which is a model. The "
        "second is what these weights had on the rows themselves."
    )
    return Card(units.risk, modelled, f"{percent(on_rows)} on the rows", explanation)


def _ratio(view: View) -> str:
    return "info. ratio" if view.units.tracking else "Sharpe"


def _against_all_assets(view: View, portfolio: Portfolio) -> str:
    everything = float(view.path.sharpe[-1])
    # Under a mandate the best portfolio of all need not have the highest ratio.
    if view.per_goal or everything <= 0:
        return f"all assets {number(everything)}" if view.path.proven[-1] else "in sample"
    return f"{portfolio.sharpe / everything:.0%} of all assets' {number(everything)}"


def _draw(card: Card) -> None:
    st.metric(
        card.label, card.value, delta_description=card.detail, help=card.explanation, border=True
    )
