"""The sidebar: one set of controls for all pages."""

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine.analysis import Suggestion
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.units import Units
from sparse_frontier.ui.components.details import details
from sparse_frontier.ui.sidebar.dragging import report_drags, style_sliders
from sparse_frontier.ui.sidebar.goal import draw_beta, draw_gamma, draw_goal
from sparse_frontier.ui.sidebar.group_limits import draw_group_limits
from sparse_frontier.ui.sidebar.mandate import draw_mandate
from sparse_frontier.ui.sidebar.market import draw_market
from sparse_frontier.ui.sidebar.sharing import draw_sharing
from sparse_frontier.ui.sidebar.views import draw_views
from sparse_frontier.ui.state.tab import reset_choices


def draw_controls(
    choices: Choices,
    suggestion: Suggestion,
    units: Units,
    table: ReturnsTable,
    view: View | None,
    follow_drags: bool,
) -> None:
    """There is no `view` while the problem is refused."""
    with st.sidebar:
        draw_goal(choices, suggestion, units, view.derived_budget if view else None)
        draw_gamma(choices, suggestion, units)
        draw_beta(choices, suggestion, units, view.intervals if view else ())
        draw_mandate(choices, table)
        details("Risk-free rate, estimates, units", lambda: draw_market(choices, units))
        with st.container(horizontal=True, horizontal_alignment="distribute"):
            draw_sharing(choices.to_share(suggestion))
            icon = ":material/restart_alt:"
            st.button("Reset", on_click=reset_choices, type="tertiary", icon=icon)
        style_sliders()
        if follow_drags:
            report_drags()
    draw_views(choices, table)
    draw_group_limits(view, choices)
