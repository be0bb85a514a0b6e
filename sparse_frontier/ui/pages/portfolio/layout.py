"""The Portfolio page, from top to bottom."""

import streamlit as st

from sparse_frontier.charts.report import html_report
from sparse_frontier.engine import Portfolio
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.portfolio import holdings_table
from sparse_frontier.ui.components.orders_link import ORDERS, link_to_step
from sparse_frontier.ui.components.page import download_csv
from sparse_frontier.ui.components.recipes import add_recipe
from sparse_frontier.ui.frame.view import draw_frame, require_portfolio
from sparse_frontier.ui.pages.portfolio import overview
from sparse_frontier.ui.pages.portfolio.drag_frames import send_frames
from sparse_frontier.ui.pages.portfolio.findings import Gatherer
from sparse_frontier.ui.pages.portfolio.headline import draw_headline
from sparse_frontier.ui.state.answer import ask_for_extras, extras_wait, view_on_demand
from sparse_frontier.ui.state.tab import current_choices, set_choices


def draw_page() -> None:
    view = draw_frame(costs=True)
    portfolio = require_portfolio(view)

    draw_headline(view, portfolio)
    overview.draw_notes(view, portfolio)
    overview.draw_holdings(view, portfolio)
    overview.draw_exposure(view, portfolio)

    with st.container(horizontal=True):
        st.button(
            "Keep to compare",
            on_click=_keep,
            icon=":material/keep:",
            help="Add these settings as a strategy on the Compare page.",
        )
        link_to_step(ORDERS, "Order list", icon=":material/receipt_long:")
        download_csv("Weights", lambda: holdings_table(portfolio, view.units), "weights.csv")
        _offer_report(view, portfolio)

    if extras_wait(view):
        label = "The server is busy. Work out the cross-validated figure and costs anyway"
        st.button(f":primary[{label}]", on_click=ask_for_extras, type="tertiary")
    overview.draw_costs(view, portfolio)
    overview.draw_sectors_and_trades(view, portfolio)
    send_frames(view, portfolio)


def _offer_report(view: View, portfolio: Portfolio) -> None:
    latest, gatherer = view_on_demand(view), Gatherer.for_this_tab(view)

    def build() -> str:
        """On a click, and outside the script."""
        now = latest()
        best = now.portfolio or portfolio
        return html_report(now, best, gatherer.findings(now, best))

    icon = ":material/download:"
    st.download_button("Report", build, "report.html", "text/html", on_click="ignore", icon=icon)


def _keep() -> None:
    own = current_choices()
    set_choices(kept := add_recipe(own, "Mine", own))
    if kept != own:
        st.toast(f"These settings are on the Compare page, as “{kept.recipes[-1].name}”.")
