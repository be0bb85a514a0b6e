"""Choose the market, and see what reading and cleaning did to it."""

from ui.components.page import page_header
from ui.data_page.layout import draw_page

page_header("Data", "Choose the market for every page, and check how it was read and cleaned.")
draw_page()
