"""A chart, and any cards, at every stop of a held slider, for the browser to flip through.

A run of the page for each stop is too slow to feel direct, mostly in the browser, which builds the
chart anew. Only stops that the search at hand has proven get a frame.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import plotly.graph_objects as go
import streamlit as st
from plotly.io.json import to_json_plotly

from sparse_frontier.charts.parts import Trace, is_click_target
from sparse_frontier.engine import EngineError, optimise
from sparse_frontier.engine.search import search_key
from sparse_frontier.study.posing.problems import build_setting
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.components.page import as_shown
from sparse_frontier.ui.components.widgets import stops_of
from sparse_frontier.ui.state.drag import held_slider
from sparse_frontier.ui.state.tab import current_choices


class Frame(NamedTuple):
    """What a stop shows. Stops that give the very same `figure` cost little more than one."""

    figure: go.Figure
    marks: Sequence[Trace] = ()  # points or lines over the figure, which slide at little cost
    cards: Sequence[tuple[str, str]] = ()  # the value and the detail of each


# It gets the view at a stop, whose intervals of β are still those of the page's own view.
Framer = Callable[[View], Frame | None]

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


def send_frames(
    view: View, chart: str, framer: Framer, sliders: Collection[str] | None = None
) -> None:
    """Have the chart with that key follow any of the `sliders`, by default all, in the browser."""
    drag, data = held_slider(), None
    proven = view.portfolio is not None and view.portfolio.proven  # no frame changes the badge
    if drag is None:
        st.session_state.pop("frames", None)
    elif proven and (sliders is None or drag.name in sliders):
        basis = chart, drag.name, view.table.digest, current_choices()
        if st.session_state.get("frames", (None,))[0] != basis:
            st.session_state["frames"] = basis, _packed(_frames(view, drag.name, framer))
        data = {"chart": chart, "name": drag.name, "serial": drag.serial}
        data |= st.session_state["frames"][1]
    st.html(_STYLE)
    _player(key=_KEY, data=data)


def _frames(view: View, name: str, framer: Framer) -> dict[str, Frame]:
    """By the label of the stop."""
    frames = {}
    for label, figure in stops_of(name).items():
        there = _moved(view, name, figure)
        frame = None if there is None else framer(there)
        if frame is not None:
            frames[label] = frame
    return frames


def _packed(frames: Mapping[str, Frame]) -> dict[str, Any]:
    """Each distinct trace or pair of axes is sent once, as JSON, and a stop lists their places."""
    parts: dict[str, int] = {}
    by_figure: dict[int, tuple[list[int], int]] = {}

    def place(part: object) -> int:
        return parts.setdefault(to_json_plotly(part), len(parts))

    stops = {}
    for label, frame in frames.items():
        if id(frame.figure) not in by_figure:
            shown = as_shown(frame.figure).to_dict()
            # Nothing can be clicked during a drag, and those points are most of the drawing.
            seen = [place(trace) for trace in shown["data"] if not is_click_target(trace)]
            both = {axis: shown["layout"][axis] for axis in ("xaxis", "yaxis")}
            by_figure[id(frame.figure)] = seen, place(both)
        traces, axes = by_figure[id(frame.figure)]
        marks = [place(mark) for mark in frame.marks]
        stops[label] = {"traces": traces, "marks": marks, "axes": axes, "cards": list(frame.cards)}
    return {"parts": list(parts), "stops": stops}


def _moved(view: View, name: str, figure: float) -> View | None:
    """None where no portfolio is proven, or it would take another search."""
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
    if not portfolio.proven:
        return None
    problem = replace(view.problem, setting=after)
    return replace(view, choices=choices, problem=problem, setting=setting, portfolio=portfolio)
