"""The tabs of the Frontier page."""

from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from sparse_frontier.charts.frontier import family_figure, frontier_figure
from sparse_frontier.data.common import count
from sparse_frontier.engine.analysis import Parameter, Piece, family, sparse_frontier
from sparse_frontier.study.posing.frontiers import volatility_range
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.frontier import family_table, frontier_table
from sparse_frontier.study.text import number
from sparse_frontier.ui.components.page import download_csv, show_chart
from sparse_frontier.ui.state.tab import choose

SYMBOLS: dict[Parameter, str] = {"gamma": "γ", "beta": "β", "max_assets": "k"}
FAMILY_NOTES: dict[Parameter, str] = {
    "gamma": "More distrust tilts the frontier down.",
    "beta": "A higher cost holds fewer assets, and gives up some return.",
    "max_assets": "Each line is the best portfolio of at most k assets, with β at 0.",
}


def draw_frontier(view: View) -> None:
    chart, footer = st.container(), st.container(horizontal=True, vertical_alignment="center")
    caption = footer.empty()
    close = footer.toggle("Zoom in", key="frontier zoom", persist_state="session")
    edge = volatility_range(view.market, view.portfolio, close)
    pieces = sparse_frontier(view.sharpe_path, view.setting, edge)
    gamma = view.setting.model.gamma
    with chart:
        figure = frontier_figure(view.sharpe_path, gamma, pieces, view.portfolio, edge, view.units)
        show_chart(figure, "frontier", lambda point: _adopt(view, point))
    caption.caption(_frontier_note(view, pieces, edge))
    if pieces:
        with footer:
            download_csv("Points", lambda: frontier_table(view, pieces), "frontier.csv")


def _frontier_note(view: View, pieces: Sequence[Piece], edge: float) -> str:
    if not pieces:
        return "At this β and γ no sparse portfolio in this range beats cash in the worst case."
    note = (
        "The numbers count holdings. **Click a point** to make it your portfolio, or the legend "
        "for more lines."
    )
    beyond = int((view.market.volatility[view.constraints.universe(view.market)] > edge).sum())
    return note + (f" Beyond the right edge: {count(beyond, 'asset')}." if beyond else "")


def choose_family() -> Parameter:
    return st.segmented_control(
        "One frontier for each",
        list(SYMBOLS),
        default="gamma",
        format_func=lambda parameter: f"Vary {SYMBOLS[parameter]}",
        required=True,
        label_visibility="collapsed",
        key="family",
        persist_state="session",
    )


def member_label(over: Parameter, value: float) -> str:
    return f"{SYMBOLS[over]} {'≤' if over == 'max_assets' else '='} {number(value)}"


def draw_family(view: View) -> None:
    chart, footer = st.container(), st.container(horizontal=True, vertical_alignment="center")
    with footer:
        over = choose_family()
    edge = volatility_range(view.market, view.portfolio, close=False)
    members = {}
    for value, setting in family(view.sharpe_path, view.setting, over).items():
        if pieces := sparse_frontier(view.sharpe_path, setting, edge):
            members[member_label(over, value)] = value, pieces
    if not members:
        chart.info("No frontier of this family beats cash in the worst case. Lower γ or β.")
        return
    with chart:
        figure = family_figure(view.market, members, view.portfolio, edge, view.units)
        show_chart(figure, "families", lambda point: _adopt(view, point, over))
    screened = over == "gamma" and view.choices.screen
    footer.caption(
        f"{FAMILY_NOTES[over]} **Click a point** to make it your portfolio."
        + (" All use the assets screened at your γ; a click screens again." if screened else "")
    )
    with footer:
        download_csv("Points", lambda: family_table(view, members), "frontiers.csv")


def _adopt(view: View, point: Mapping[str, Any], over: Parameter | None = None) -> None:
    if not point.get("customdata"):  # a single asset, or cash
        return
    goal, *value = point["customdata"]
    changes = {"beta": 0.0 if over == "max_assets" else view.setting.beta}
    if view.choices.min_risk:
        changes["target"] = view.market.risk_free + goal
    else:
        changes["risk_budget"] = goal
    if over:
        changes[over] = value[0]
    choose(**changes)
