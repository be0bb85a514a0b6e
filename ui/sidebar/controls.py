"""The sidebar: one set of controls for all pages."""

from collections.abc import Sequence

import streamlit as st

from data import ReturnsTable
from engine.analysis import Interval, Suggestion
from study.options import Choices
from study.units import Units
from ui.components.details import details
from ui.sidebar.dragging import report_drags, style_sliders
from ui.sidebar.goal import draw_beta, draw_gamma, draw_goal
from ui.sidebar.holdings import draw_holdings, draw_restrictions
from ui.sidebar.mandate import draw_mandate
from ui.sidebar.market import draw_market
from ui.sidebar.sharing import draw_sharing
from ui.sidebar.views import draw_views
from ui.state.tab import reset_choices


def draw_controls(
    choices: Choices,
    suggestion: Suggestion,
    units: Units,
    table: ReturnsTable,
    steps: Sequence[Interval],
    follow_drags: bool,
) -> None:
    """`steps` are the breakpoints of β in the units on screen, if they are known."""
    with st.sidebar:
        draw_goal(choices, suggestion, units)
        draw_gamma(choices, suggestion, units)
        draw_beta(choices, suggestion, units, steps)
        draw_holdings(choices)
        draw_mandate(choices, table)
        details("More restrictions", lambda: draw_restrictions(choices, table.names))
        details("Cash rate, estimates and units", lambda: draw_market(choices, units))
        with st.container(horizontal=True, horizontal_alignment="distribute"):
            draw_sharing(choices.to_share(suggestion))
            icon = ":material/restart_alt:"
            st.button("Reset", on_click=reset_choices, type="tertiary", icon=icon)
        style_sliders()
        if follow_drags:
            report_drags()
    draw_views(choices, table)
