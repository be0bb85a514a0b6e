"""The lesson in a page's header: its buttons, and what to look at."""

import streamlit as st

from sparse_frontier.ui.components.navigation import page_file
from sparse_frontier.ui.lesson.progress import (
    apply_page_state,
    end_lesson,
    is_sample,
    own_data_waits,
    set_up,
)
from sparse_frontier.ui.lesson.steps import STEPS
from sparse_frontier.ui.state.tab import current_table, step_in_progress

_INVITATION = (
    f"{len(STEPS)} steps on the sample. Your data and settings are set aside, and come back when "
    "you end the lesson."
)
_ON_ENDING = "Brings back the data and settings that you had before the lesson."
_DATA_WAITS = (
    "The lesson uses the sample. **End lesson** brings back your own data and settings, "
    "so press it before you reload."
)
_NEW_DATA = (
    "This data replaces any that you had before the lesson. The steps use the sample, and "
    "**End lesson** brings this back."
)
_SETTINGS_WAIT = "**End lesson** brings back your own settings, so press it before you reload."
# A step's text takes room from its chart, so the boxes above the chart give some back.
_COMPACT = """<style>
.stMain [data-testid="stAlertContainer"] {padding-block: 0.45rem}
.stMain .st-key-cards .stMetric > div {padding-block: 0.35rem}
</style>"""


def draw_lesson_buttons() -> None:
    index = step_in_progress()
    if index is None:
        icon = ":material/school:"
        if st.button("Lesson", key="lesson start", help=_INVITATION, type="tertiary", icon=icon):
            _go_to(0)
        return
    chosen = st.menu_button(
        f"Step {index + 1} of {len(STEPS)}",
        range(len(STEPS)),
        format_func=lambda i: f"{i + 1} · {STEPS[i].title}",
        key="lesson menu",
    )
    if st.button("Previous", key="lesson previous", disabled=index == 0):
        chosen = index - 1
    if st.button("Next step", key="lesson next", type="primary", disabled=index + 1 == len(STEPS)):
        chosen = index + 1
    st.button("End lesson", key="lesson end", help=_ON_ENDING, on_click=end_lesson)
    if chosen is not None:
        _go_to(chosen)


def draw_lesson_text(page: str) -> None:
    if (index := step_in_progress()) is None:
        return
    st.html(_COMPACT)
    step = STEPS[index]
    on_sample = is_sample(current_table())
    if step.page == page and on_sample:
        apply_page_state()
        st.info(f"**{step.title}.** {step.text}")
    elif st.button(f"Back to step {index + 1}, on the {step.page.title()} page", key="lesson back"):
        _go_to(index)
    if not on_sample:
        st.caption(_NEW_DATA)
    elif own_data_waits():
        st.caption(_DATA_WAITS)
    elif index == 0:
        st.caption(_SETTINGS_WAIT)


def _go_to(index: int) -> None:
    set_up(index)
    st.switch_page(page_file(STEPS[index].page))
