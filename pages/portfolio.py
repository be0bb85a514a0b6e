"""The portfolio that the controls select, and the ways to take it away."""

from sparse_frontier.ui.frame.header import page_header
from sparse_frontier.ui.pages.portfolio.layout import draw_page

FORMULAS = r"""
The weights are $x$, the estimated mean returns above cash $r$, and their covariance $D$. The true
means may lie anywhere in an ellipsoid of radius $\gamma$ around $r$, so the worst-case return above
cash is $r'x - \gamma\sqrt{x'Dx}$. Each of the $\|x\|_0$ holdings costs $\beta$.

**Max return (P2):** $\;\max\; r'x - \gamma\sqrt{x'Dx} - \beta\|x\|_0\;$ subject to
$\;\sqrt{x'Dx} \le T$

**Min risk (P1):** $\;\min\; x'Dx + \beta\|x\|_0\;$ subject to
$\;r'x - \gamma\sqrt{x'Dx} \ge \bar r$, the target less the risk-free rate

Both hold the best-Sharpe-ratio mix of the chosen assets, and differ only in how much of it. What is
not invested, $1 - \sum_i x_i$, is cash. Asset $i$'s share of risk is $x_i (Dx)_i \,/\, x'Dx$.
"""

page_header(
    "Portfolio",
    "The few assets that do best when their estimated returns may be wrong. "
    "Move **β** to hold more or fewer.",
    FORMULAS,
)
draw_page()
