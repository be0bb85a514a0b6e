"""From what the user holds, within their limits, to orders in shares."""

from sparse_frontier.ui.frame.header import page_header
from sparse_frontier.ui.pages.orders.layout import draw_page

page_header("Orders", "From what you hold to the portfolio that the sidebar selects, in shares.")
draw_page()
