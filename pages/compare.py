"""Which settings hold up: whole recipes side by side, out of sample."""

from sparse_frontier.ui.frame.header import page_header
from sparse_frontier.ui.pages.compare.layout import draw_page

FORMULAS = r"""
Every recipe is held through the same rows as equal weights, so most of their luck is shared. The
**paired difference** $d$ of two Sharpe ratios therefore has a smaller error $s$ than either has.

The best of several recipes looks good by luck alone. So a winner's $d / s$ must exceed the 95th
percentile of $\max_j d_j / s_j$, over a block bootstrap of the rows in which no recipe is better.

**Expected shortfall** is the mean loss in the worst 5% of the rows.
"""

page_header(
    "Compare", "Your settings beside other recipes, on rows that none was fitted to.", FORMULAS
)
draw_page()
