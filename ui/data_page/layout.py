"""The Data page, from top to bottom."""

import streamlit as st

from ui.data_page.charts import draw_charts
from ui.data_page.settings import draw_settings
from ui.data_page.sources import draw_sources
from ui.data_page.status import draw_failure, draw_in_use
from ui.session.state import current_table


def draw_page() -> None:
    left, right = st.columns(2, border=True)
    with left:
        draw_sources()
        draw_failure()
    with st.sidebar:
        draw_settings()

    table = current_table()
    with right:
        draw_in_use(table)
    draw_charts(table)
