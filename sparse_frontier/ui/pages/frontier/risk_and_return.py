"""The tab that shows your frontier, or a family of them, whether exact or curved."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from sparse_frontier.engine.analysis import Parameter
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.background.searches import FrontierJob
from sparse_frontier.ui.components.drag_frames import send_frames
from sparse_frontier.ui.components.page import download_csv, show_chart
from sparse_frontier.ui.components.tabs import choose_view
from sparse_frontier.ui.pages.frontier import curved, exact
from sparse_frontier.ui.pages.frontier.drawing import SYMBOLS, Drawing
from sparse_frontier.ui.pages.frontier.tracing import follow_frontiers
from sparse_frontier.ui.state.frontiers import frontier_jobs
from sparse_frontier.ui.state.tab import choose

CHART = "frontier"
# The parameter that each view varies.
VIEWS: dict[str, Parameter | None] = {
    "Your frontier": None,
    **{f"Vary {symbol}": parameter for parameter, symbol in SYMBOLS.items()},
}


def draw_risk_and_return(view: View) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        over = VIEWS[choose_view("frontier", list(VIEWS))]
        st.space("stretch")
        rescaled = over is None and _choose_scale(view)
        jobs, drawing = _source(view, over, rescaled)
        file_name = "frontiers.csv" if over else "frontier.csv"
        download_csv("Points", lambda: drawing().table(), file_name)

    def draw() -> None:
        figure, note, _ = drawing()
        if figure is None:
            st.info(note)
            return
        show_chart(figure, CHART, lambda point: _adopt(view, point, over))
        st.caption(note)

    if jobs:
        follow_frontiers(jobs, draw)
    else:
        draw()
    if over is None and not view.per_goal:
        send_frames(view, CHART, exact.own_framer(view, rescaled), ("risk_budget", "target"))


def _choose_scale(view: View) -> bool:
    """An exact frontier opens wide, and a curved one close. Returns whether to do the opposite."""
    if view.per_goal:
        return st.toggle("Show the assets", key="frontier assets", persist_state="session")
    return st.toggle("Zoom in", key="frontier zoom", persist_state="session")


def _source(
    view: View, over: Parameter | None, rescaled: bool
) -> tuple[list[FrontierJob], Callable[[], Drawing]]:
    """The jobs that must run, and what gives the drawing as it then stands."""
    if not view.per_goal:
        if over is None:
            return [], partial(exact.own_drawing, view, rescaled)
        return [], partial(exact.family_drawing, view, over)
    if over is None:
        jobs = frontier_jobs(view)
        return jobs, partial(curved.own_drawing, view, jobs, rescaled)
    by_value = curved.family_jobs(view, over)
    return list(by_value.values()), partial(curved.family_drawing, view, over, by_value)


def _adopt(view: View, point: Mapping[str, Any], over: Parameter | None) -> None:
    if not point.get("customdata"):  # a single asset, or cash
        return
    if view.per_goal:
        goal, figure, *value = point["customdata"]
    else:
        figure, *value = point["customdata"]
        goal = "target" if view.choices.min_risk else "risk_budget"
        if goal == "target":  # an exact piece gives it above cash
            figure += view.market.risk_free
    changes = {goal: figure, "beta": 0.0 if over == "max_assets" else view.setting.beta}
    if over:
        changes[over] = value[0]
    choose(model="min-risk" if goal == "target" else "max-return", least_risk=False, **changes)
