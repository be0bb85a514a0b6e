"""The comparison's section of the HTML report. It may be built outside the script's thread."""

import uuid
from collections.abc import Callable
from functools import partial
from html import escape

import plotly.graph_objects as go
import streamlit as st

from sparse_frontier.charts.comparison import comparison_figure
from sparse_frontier.engine import EngineError
from sparse_frontier.study.evidence.comparison import Lineup, caveats, line_up, method, verdict
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.comparison import comparison_table
from sparse_frontier.ui.background.comparison import as_it_stands, trials
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.pages.compare.layout import size_to_compare, uncompiled_kernels
from sparse_frontier.ui.pages.compare.recipes import EFFORT
from sparse_frontier.ui.state.loading import walk_table
from sparse_frontier.ui.state.shared import suggestion_for
from sparse_frontier.ui.state.tab import current_choices

REPORT_SECONDS = 10.0  # the most that a download waits for


Section = Callable[[Callable[[go.Figure], str]], str]  # takes what turns a figure into HTML


def comparison_section(view: View) -> Section:
    """It shares its jobs with the Compare page, so the two agree."""
    question = walk_table(), current_choices(), size_to_compare(view), suggestion_for(view.table)
    return partial(_section, partial(line_up, *question), st.session_state.get(EFFORT, 1))


def _section(line_up: Callable[[], Lineup], effort: int, chart: Callable[[go.Figure], str]) -> str:
    try:
        lineup = line_up()
    except EngineError as error:
        return f"<p>{escape(error.cause)}</p>"
    if uncompiled_kernels(lineup):
        return "<p>The search is still being compiled. Download again for a comparison.</p>"
    watches, viewer = trials(lineup, effort), uuid.uuid4().hex
    WORKER.wait_for(viewer, list(watches.values()), "report", REPORT_SECONDS)
    WORKER.leave(viewer)
    finding = "Some recipes are still untested. Let the Compare page finish, and download again."
    finished = not any(watch.needs_work for watch in watches.values())
    comparison = as_it_stands(lineup, watches)
    table = comparison_table(comparison).to_html(index=False, border=0)
    notes = "".join(f"<p>{escape(text)}</p>" for text in (*caveats(comparison), method(comparison)))
    lead = escape(verdict(comparison) if finished else finding)
    return f"<p>{lead}</p>{chart(comparison_figure(comparison))}{table}{notes}"
