"""The Data page, from top to bottom."""

import streamlit as st

from ui.data_page.charts import draw_charts
from ui.data_page.preview import draw_preview
from ui.data_page.settings import draw_settings
from ui.data_page.sources import draw_sources
from ui.data_page.status import draw_failure, draw_in_use
from ui.frame.data_line import draw_cautions
from ui.state.loading import last_failure
from ui.state.tab import current_table, data_mention


def draw_page() -> None:
    mention = data_mention()
    top = st.container()
    left, right = st.columns(2, border=True)
    with left:
        draw_sources()
        if data_mention() != mention:
            st.rerun()  # the header has already written the address, and its notice
        draw_failure()
    with st.sidebar:
        draw_settings()

    table = current_table()
    with top:
        draw_cautions(table)
    with right:
        if (failure := last_failure()) and failure.error.preview:
            draw_preview([failure.error.preview])
        draw_in_use(table)
    draw_charts(table)
