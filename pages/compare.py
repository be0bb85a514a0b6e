"""Which settings hold up: whole recipes side by side, out of sample."""

from sparse_frontier.ui.frame.header import page_header
from sparse_frontier.ui.pages.compare.layout import draw_page

FORMULAS = r"""
Every strategy is held through the same periods as equal weights, so most of their luck is shared.
The **paired difference** $d$ of two Sharpe ratios therefore has a smaller error $s$ than either.

The best of several strategies looks good by luck alone. So a winner's $d / s$ must exceed the 95th
percentile of $\max_j d_j / s_j$, over a block bootstrap in which no strategy is better.

**CVaR**, or expected shortfall, is the mean loss in the worst 5% of the periods.
"""

page_header(
    "Compare", "Your settings beside other strategies, on data that none was fitted to.", FORMULAS
)
draw_page()
