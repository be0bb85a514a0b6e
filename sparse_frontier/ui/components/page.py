"""The charts and downloads of a page."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from sparse_frontier.charts.sizes import no_taller_than, with_large_text
from sparse_frontier.charts.theme import CHART_CONFIG
from sparse_frontier.ui.components.csv_export import csv_bytes
from sparse_frontier.ui.state.tab import projecting, step_in_progress

LESSON_CHART_HEIGHT = "lesson chart height"  # where a step leaves its own, in the session


def as_shown(chart: go.Figure) -> go.Figure:
    """Sized for the lesson and the projector."""
    if step_in_progress() is not None:
        chart = no_taller_than(chart, st.session_state[LESSON_CHART_HEIGHT])
    return with_large_text(chart) if projecting() else chart


def show_chart(
    chart: go.Figure, key: str, on_click: Callable[[Mapping[str, Any]], None] | None = None
) -> None:
    """Draw a figure. `on_click` gets the clicked point, before the page runs again."""
    chart = as_shown(chart)
    if on_click is None:
        st.plotly_chart(chart, key=key, config=CHART_CONFIG)
        return

    def clicked() -> None:
        if points := st.session_state[key]["selection"]["points"]:
            on_click(points[0])

    st.plotly_chart(chart, key=key, config=CHART_CONFIG, on_select=clicked, selection_mode="points")


def download_csv(
    label: str, frame: pd.DataFrame | Callable[[], pd.DataFrame], file_name: str
) -> None:
    """A download button. The file is written only on a click; `frame` may be as lazy."""
    st.download_button(
        label,
        lambda: csv_bytes(frame() if callable(frame) else frame),
        file_name,
        "text/csv",
        key=f"download:{file_name}",
        on_click="ignore",
        icon=":material/download:",
    )
