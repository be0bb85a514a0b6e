"""The sentence and the cards at the top of the page."""

import streamlit as st

from sparse_frontier.engine import Portfolio
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.portfolio import (
    historical_return,
    true_return,
    volatility_on_rows,
)
from sparse_frontier.study.text import number, percent
from sparse_frontier.ui.components.navigation import page_file
from sparse_frontier.ui.components.notices import Level, add_notice
from sparse_frontier.ui.pages.portfolio.held_out import Card, cards_of, finding, follow_held_out

HELD_OUT_WIDTH = 196  # fixed, so that the other cards stay still when its figure arrives


def draw_headline(view: View, portfolio: Portfolio) -> None:
    sentence = st.container(key="finding")
    with st.container(horizontal=True, gap="xsmall", key="cards"):
        for card in fitted_cards(view, portfolio):
            _draw(card)
        width = HELD_OUT_WIDTH * (2 if view.choices.least_risk else 1)
        with st.container(width=width):
            reading = follow_held_out(view, portfolio, lambda each: _draw_all(cards_of(view, each)))
    if view.units.basis:
        add_notice(Level.NOTE, view.units.basis_note)
    if portfolio.holdings:
        with sentence:
            _draw_finding(view, *finding(view, portfolio, reading))


def _draw_finding(view: View, text: str, bad_news: bool) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        (st.warning if bad_news else st.info)(text)
        if view.table.moments is None:
            label = "Look for better" if bad_news else "Compare"
            st.page_link(
                page_file("compare"), label=f"**{label}**", icon=":material/arrow_forward:"
            )


def _draw_all(cards: list[Card]) -> None:
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        for card in cards:
            _draw(card)


def fitted_cards(view: View, portfolio: Portfolio) -> list[Card]:
    units, true = view.units, true_return(view, portfolio)
    idle = (view.size or 0) - len(portfolio.support)  # always held, at no weight
    detail = f"plus {idle} at 0%" if idle else f"of {view.market.n_assets:,} assets"
    cards = [Card("Holdings", str(len(portfolio.support)), detail), _return_card(view, portfolio)]
    if not view.choices.least_risk:  # which has no use for γ
        cards += [
            Card(
                "Worst-case expected",
                percent(portfolio.worst_case_return),
                f"{units.time}, {units.basis or 'within γ'}",
                f"The expected {units.gain} if the means are as wrong as "
                "γ allows. It is no floor. They can be more wrong than that, and any year can "
                "lose.",
            ),
        ]
    if true is not None:
        explanation = "At the means that generated this market."
        cards.append(Card("True return", percent(true), units.time, explanation))
    return [
        *cards,
        _risk_card(view, portfolio),
        Card(
            f"In-sample {units.short_ratio}",
            number(portfolio.sharpe),
            f"{units.basis} means" if units.basis else "not a forecast",
            f"{units.ratio}: expected return above {units.baseline}, per unit of "
            f"{units.risk.lower()}. It is measured on the {'means' if units.basis else 'data'} "
            f"that chose this portfolio, which flatters it.{_against_all_assets(view)}",
        ),
    ]


def _return_card(view: View, portfolio: Portfolio) -> Card:
    units, expected = view.units, percent(portfolio.expected_return)
    explanation = f"What to expect {units.time} if the means in use are right. " + (
        "It is over the benchmark's return." if units.tracking else "Cash is included."
    )
    label = units.gain_title if units.tracking or units.basis else "Expected return"
    historical = historical_return(view.table, units, portfolio)
    if historical is None:
        return Card(label, expected, units.time, explanation)
    explanation += " Below it is what these weights earn at the history's own means."
    return Card(label, expected, f"{percent(historical)} in history", explanation)


def _risk_card(view: View, portfolio: Portfolio) -> Card:
    units, modelled = view.units, percent(portfolio.volatility)
    if (on_rows := volatility_on_rows(view.table, view.choices, portfolio)) is None:
        return Card(units.risk, modelled, units.time)
    explanation = (
        f"Both are {units.time}. The first is by the covariance in use, which is a model. The "
        "second is what these weights had in the history itself."
    )
    return Card(units.risk, modelled, f"{percent(on_rows)} in history", explanation)


def _against_all_assets(view: View) -> str:
    known = view.path.proven[-1] and view.path.sharpe[-1] > 0
    return f" With no limit on holdings it is {number(view.path.sharpe[-1])}." if known else ""


def _draw(card: Card) -> None:
    st.metric(
        card.label, card.value, delta_description=card.detail, help=card.explanation, border=True
    )
