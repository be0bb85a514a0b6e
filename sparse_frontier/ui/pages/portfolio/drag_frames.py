"""The cards and the chart at every stop of a held slider, for the browser to flip through.

A run of the page for each stop is too slow to feel direct, mostly in the browser, which builds the
chart anew. Only stops that the search at hand has proven get a frame.
"""

from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st

from sparse_frontier.engine import EngineError, Portfolio, optimise
from sparse_frontier.engine.search import search_key
from sparse_frontier.study.posing.problems import build_setting
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.components.page import as_shown
from sparse_frontier.ui.components.widgets import stops_of
from sparse_frontier.ui.pages.portfolio.headline import fitted_cards
from sparse_frontier.ui.pages.portfolio.held_out import Card, held_out_cards
from sparse_frontier.ui.pages.portfolio.overview import holdings_figure
from sparse_frontier.ui.state.drag import held_slider
from sparse_frontier.ui.state.tab import current_choices

Frame = dict[str, Any]

MOST_BARS = 100  # in one frame
_KEY = "drag-frames"
_player = st.components.v2.component(
    "drag_frames", js=Path(__file__).with_suffix(".js").read_text("utf-8")
)
# What no frame covers is faded until the page has caught up.
_STYLE = f"""<style>
.st-key-{_KEY} {{display: none}}
[data-showing-frame] :is(.stMain :is(.stDataFrame, .stTable, .stAlert), .st-key-exposure,
    .st-key-sectors, .st-key-beta-step) {{opacity: 0.3}}
</style>"""


def send_frames(view: View, portfolio: Portfolio) -> None:
    drag, data = held_slider(), None
    if drag is None:
        st.session_state.pop("frames", None)
    elif portfolio.proven:  # no frame changes the badge
        basis = drag.name, view.table.digest, current_choices()
        if st.session_state.get("frames", (None,))[0] != basis:
            st.session_state["frames"] = basis, frames_of(view, drag.name)
        data = {"name": drag.name, "serial": drag.serial, "frames": st.session_state["frames"][1]}
    st.html(_STYLE)
    _player(key=_KEY, data=data)


def frames_of(view: View, name: str) -> dict[str, Frame]:
    """By the label of the stop."""
    frames: dict[str, Frame] = {}
    readings: dict[tuple[int | None, float | None], list[Card]] = {}
    for label, figure in stops_of(name).items():
        there = _moved(view, name, figure)
        if there is None or (portfolio := there.portfolio) is None:
            continue
        if not portfolio.proven or len(portfolio.support) > MOST_BARS:
            continue
        tested = there.size, there.choices.gamma
        if tested not in readings:
            readings[tested] = held_out_cards(there, portfolio)
        cards = [*fitted_cards(there, portfolio), *readings[tested]]
        chart = as_shown(holdings_figure(portfolio)).to_dict()
        frames[label] = {
            "cards": [[card.value, card.detail] for card in cards],
            "traces": chart["data"],
            "axes": {axis: chart["layout"][axis] for axis in ("xaxis", "yaxis")},
        }
    return frames


def _moved(view: View, name: str, figure: float) -> View | None:
    """None where there is no portfolio, or it would take another search."""
    change: dict[str, Any] = {name: view.units.per_year(name, figure)}
    choices = replace(view.choices, **change)
    if choices.screen_gamma != view.choices.screen_gamma:
        return None
    try:
        before, after = build_setting(view.choices), build_setting(choices)
        if search_key(view.constraints, before) != search_key(view.constraints, after):
            return None
        setting = after.rescaled(view.units.years)
        portfolio = optimise(view.path, setting)
    except EngineError:
        return None
    problem = replace(view.problem, setting=after)
    return replace(view, choices=choices, problem=problem, setting=setting, portfolio=portfolio)
