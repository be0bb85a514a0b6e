"""What every page is built from: its header, its charts and its downloads."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from ui.components.csv_export import csv_bytes
from ui.components.escaping import escape_markdown
from ui.components.navigation import ensure_navigation
from ui.components.theme import CHART_CONFIG
from ui.session.state import current_notice, write_url


def page_header(title: str, sentence: str, formulas: str = "") -> None:
    """A page's first call. `sentence` and `formulas` are Markdown."""
    ensure_navigation()
    write_url()
    with st.container(gap="xxsmall"):
        st.title(title, anchor=False)
        st.markdown(sentence)
        if formulas:
            st.expander("Formulas", type="compact").markdown(formulas)
        if notice := current_notice():
            st.warning(escape_markdown(notice), icon=":material/warning:")


def show_chart(
    chart: go.Figure, key: str, on_click: Callable[[Mapping[str, Any]], None] | None = None
) -> None:
    """Draw a figure. `on_click` gets the clicked point, before the page runs again."""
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
