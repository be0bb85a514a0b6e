"""Choose the market, and see what reading and cleaning did to it."""

import streamlit as st

from ui.data_page.charts import draw_charts
from ui.data_page.settings import draw_settings
from ui.data_page.sources import draw_sources
from ui.data_page.status import draw_failure, draw_in_use
from ui.page import page_header
from ui.state import current_table

page_header("Data", "Choose the market for every page, and check how it was read and cleaned.")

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
