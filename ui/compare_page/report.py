"""The comparison's section of the HTML report. It may be built outside the script's thread."""

import uuid
from collections.abc import Callable
from html import escape

import plotly.graph_objects as go

from engine import EngineError
from study.comparison import Lineup, caveats, method, verdict
from study.tables.comparison import comparison_table
from ui.background.comparison import as_it_stands, trials
from ui.background.worker import WORKER
from ui.compare_page.figures import comparison_figure

REPORT_SECONDS = 10.0  # the most that a download waits for


def comparison_section(
    line_up: Callable[[], Lineup], effort: int, chart: Callable[[go.Figure], str]
) -> str:
    """It shares its jobs with the Compare page, so the two agree."""
    try:
        lineup = line_up()
    except EngineError as error:
        return f"<p>{escape(error.cause)}</p>"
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
