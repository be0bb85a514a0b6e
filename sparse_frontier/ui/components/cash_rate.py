"""The warning about a cash rate of zero, with a rate to try."""

import streamlit as st

from sparse_frontier.study.posing.cash_rate import TRIAL_RATE
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.notices import Level, notices
from sparse_frontier.ui.state.tab import choose, current_units


def draw_cash_warning(warning: str) -> None:
    with notices(Level.WARNING).container(horizontal=True, vertical_alignment="center", wrap=False):
        st.warning(escape_markdown(warning), icon=":material/warning:")
        rate = current_units().shown("risk_free", TRIAL_RATE)
        st.button(f"Try {TRIAL_RATE:g}%", on_click=choose, kwargs={"risk_free": rate})
