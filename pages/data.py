"""Choose the market, and see what reading and cleaning did to it."""

from sparse_frontier.ui.frame.header import page_header
from sparse_frontier.ui.pages.data.layout import draw_page

page_header("Data", "Choose the market for every page, and check how it was read and cleaned.")
draw_page()
