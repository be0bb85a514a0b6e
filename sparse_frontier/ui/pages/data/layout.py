"""The Data page, from top to bottom."""

import streamlit as st

from sparse_frontier.ui.frame.data_line import draw_cautions
from sparse_frontier.ui.pages.data.charts import draw_charts
from sparse_frontier.ui.pages.data.preview import draw_preview
from sparse_frontier.ui.pages.data.settings import draw_settings
from sparse_frontier.ui.pages.data.sources import draw_sources
from sparse_frontier.ui.pages.data.status import draw_failure, draw_in_use
from sparse_frontier.ui.state.loading import last_failure
from sparse_frontier.ui.state.tab import current_table, data_mention


def draw_page() -> None:
    mention = data_mention()
    left, right = st.columns(2, border=True)
    with left:
        draw_sources()
        if data_mention() != mention:
            st.rerun()  # the header has already written the address, and its notice
        draw_failure()
    with st.sidebar:
        draw_settings()

    table = current_table()
    draw_cautions(table)
    with right:
        if (failure := last_failure()) and failure.error.preview:
            draw_preview([failure.error.preview])
        draw_in_use(table)
    draw_charts(table)
