"""Choose the market, and see what reading and cleaning did to it."""

from ui.data_page.layout import draw_page
from ui.frame.header import page_header

page_header("Data", "Choose the market for every page, and check how it was read and cleaned.")
draw_page()
