"""Where a tab is in the lesson, and the user's own work, which waits until the lesson ends."""

from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from sparse_frontier.data import ReturnsTable, load_sample
from sparse_frontier.study.options import Choices
from sparse_frontier.ui.components.page import LESSON_CHART_HEIGHT
from sparse_frontier.ui.components.widgets import renew_widgets
from sparse_frontier.ui.lesson.steps import STEPS
from sparse_frontier.ui.state.loading import Request, request_in_use, sample_request, use
from sparse_frontier.ui.state.tab import (
    LESSON_STEP,
    current_choices,
    current_table,
    set_choices,
    step_in_progress,
)

_OWN_WORK, _PAGE_STATE = "work before the lesson", "lesson page state"
# What else a user has set that would change how a step looks, or that a step overwrites.
_SET_ASIDE = (
    "absent",
    "custom mandate",
    "gammas",
    "beta of max-return",
    "beta of min-risk",
    *dict.fromkeys(key for step in STEPS for key in step.widgets),
)


@dataclass(frozen=True)
class OwnWork:
    table: ReturnsTable
    request: Request
    choices: Choices
    state: dict[str, Any]


@st.cache_resource(show_spinner=False)
def _lesson_table() -> ReturnsTable:
    return load_sample()


def is_sample(table: ReturnsTable) -> bool:
    return table.digest == _lesson_table().digest


def own_data_waits() -> bool:
    return not is_sample(st.session_state[_OWN_WORK].table)


def set_up(index: int) -> None:
    """Follow it with a switch to the step's page."""
    st.session_state[_OWN_WORK] = _own_work()
    _clear_state()
    if not is_sample(current_table()):
        use(_lesson_table(), sample_request())
    step = STEPS[index]
    set_choices(step.choices_on(current_table()))
    st.session_state[LESSON_STEP] = index
    st.session_state[_PAGE_STATE] = step.page_state
    st.session_state[LESSON_CHART_HEIGHT] = step.chart_height


def end_lesson() -> None:
    """A callback. A second click may arrive after the first has ended it."""
    if step_in_progress() is None:
        return
    work = _own_work()
    del st.session_state[LESSON_STEP], st.session_state[_OWN_WORK]
    _clear_state()
    if work.table is not current_table():
        use(work.table, work.request)
    set_choices(work.choices)
    st.session_state.update(work.state)


def apply_page_state() -> None:
    """Only on the step's own page: Streamlit drops the state of widgets that a page lacks."""
    st.session_state.update(st.session_state.pop(_PAGE_STATE, {}))


def _own_work() -> OwnWork:
    """What was there before the lesson, and any data that was loaded during it."""
    table, choices = current_table(), current_choices()
    work: OwnWork | None = st.session_state.get(_OWN_WORK)
    if work is None:
        state = {key: st.session_state[key] for key in _SET_ASIDE if key in st.session_state}
        return OwnWork(table, request_in_use(), choices, state)
    if not is_sample(table):
        work = replace(work, table=table, request=request_in_use())
    if choices.asset_table:
        work = replace(work, choices=replace(work.choices, asset_table=choices.asset_table))
    return work


def _clear_state() -> None:
    for key in _SET_ASIDE:
        st.session_state.pop(key, None)
    renew_widgets()
