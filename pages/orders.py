"""From what the user holds, within their limits, to orders in shares."""

from ui.frame.header import page_header
from ui.orders_page.layout import draw_page

page_header("Orders", "From what you hold to the portfolio that the sidebar selects, in shares.")
draw_page()
