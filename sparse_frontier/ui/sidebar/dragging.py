"""Making the page follow a slider while it is dragged."""

from dataclasses import replace
from pathlib import Path

import streamlit as st

from sparse_frontier.study.options import Choices
from sparse_frontier.study.units import Units
from sparse_frontier.ui.components.widgets import figure_at, release_slider
from sparse_frontier.ui.state.drag import REPORTER, held_slider, last_drag

_reporter = st.components.v2.component(
    "drag_reporter", js=Path(__file__).with_name("drag_reporter.js").read_text("utf-8")
)
# A row that does not wrap scrolls instead, which cuts off the labels at a slider's ends.
_STYLE = f"""<style>
[class*="st-key-slider-row-"] {{overflow: visible}}
[class*="st-key-slider-row-"] label p {{font-weight: 600}}
.st-key-{REPORTER} {{display: none}}
</style>"""


def style_sliders() -> None:
    st.html(_STYLE)


def report_drags() -> None:
    drag = last_drag()
    answered = None if drag is None else drag.serial
    _reporter(key=REPORTER, data={"answered": answered}, on_drag_change=_reported)


def _reported() -> None:
    if (drag := last_drag()) is not None and not drag.held:
        release_slider(drag)


def previewed(choices: Choices, units: Units) -> Choices:
    """The choices as they would be if the slider that is held were released now."""
    if (drag := held_slider()) is None or (figure := figure_at(drag)) is None:
        return choices
    return replace(choices, **{drag.name: units.per_year(drag.name, figure)})  # type: ignore[arg-type]
