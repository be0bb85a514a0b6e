"""The header of every page."""

import streamlit as st

from sparse_frontier.ui.components.navigation import ensure_navigation
from sparse_frontier.ui.components.notices import Level, add_notice, reserve_top
from sparse_frontier.ui.components.widgets import bound
from sparse_frontier.ui.frame.browser_script import run_browser_script
from sparse_frontier.ui.frame.reconnecting import rerun_on_reconnecting
from sparse_frontier.ui.lesson.controls import draw_lesson_buttons, draw_lesson_text
from sparse_frontier.ui.state.tab import (
    current_notice,
    project,
    projecting,
    step_in_progress,
    write_url,
)

# Charts enlarge their own text, since zooming would move their clicks.
_PROJECTED = """<style>
[data-testid="stMain"] :is(
    [data-testid="stMarkdown"], [data-testid="stAlert"], [data-testid="stMetric"],
    [data-testid="stTable"], [data-testid="stDataFrame"], [role="tab"]
) {zoom: 1.25}
[data-testid^="stDataFrame"]:is(.stDataFrame, [data-testid$="Resizable"]) {
    max-width: 100% !important; min-width: 0 !important
}
[data-testid="stMain"] .st-key-cards {zoom: 1.05}
[data-testid="stMain"] .st-key-cards [data-testid="stMetric"] {zoom: 1}
.st-key-cards [data-testid="stMetricValue"] {font-size: 1.85rem}
.stMain .st-key-cards .stMetric > div {padding-inline: 0.45rem}
</style>"""


def page_header(title: str, sentence: str, formulas: str = "") -> None:
    """A page's first call. `sentence` and `formulas` are Markdown."""
    ensure_navigation()
    run_browser_script()
    rerun_on_reconnecting()
    write_url()
    if projecting():
        st.html(_PROJECTED)
    with st.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.title(title, anchor=False, width="content")
            if step_in_progress() is None:
                st.container().caption(sentence)  # in a container, it wraps before the row does
            else:
                st.space("stretch")
            with st.container(horizontal=True, vertical_alignment="center", width="content"):
                draw_lesson_buttons()
                if formulas:
                    st.popover("Formulas", type="tertiary").markdown(formulas)
                st.toggle("Projector", **bound("projector", projecting(), change=project))
        draw_lesson_text(title.lower())
        reserve_top()
    if notice := current_notice():
        add_notice(Level.WARNING, notice)
