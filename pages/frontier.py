"""Risk against return, and what γ means."""

from sparse_frontier.ui.frame.header import page_header
from sparse_frontier.ui.pages.frontier.layout import draw_page

FORMULAS = r"""
Let $h_k$ be the best Sharpe ratio of $k$ assets, and $r_c$ the risk-free rate. At volatility
$\sigma$ they expect $r_c + h_k\sigma$, or $r_c + (h_k - \gamma)\sigma$ at the worst means. The
dashed lines are those of all $N$ assets: the **nominal** line and the **robust** one.

The number of holdings depends only on $\beta / T$ (P2) or $\beta / \bar r^2$ (P1), where $\bar r$
is the target above cash. So the frontier is a chain of straight pieces: a bolder portfolio can
afford more holdings. In P1 the pieces overlap, because each new holding lowers the risk at once.

Under a **mandate** the weights no longer just scale, so the frontier curves, and each point needs a
search of its own. Where the best assets change, it has a gap.

The grey hyperbola, which a click on the legend shows, is the classical minimum-variance frontier
with no cash, $\sum_i x_i = 1$, and short sales allowed.

With estimated means $r$ and covariance $D$, the true means $m$ may lie anywhere in the
**ellipsoid** $(m - r)'D^{-1}(m - r) \le \gamma^2$. For weights $x$ the worst of them is
$r - \gamma Dx / \sqrt{x'Dx}$. With $n$ independent periods and $\gamma$ per period, it covers
the true means with probability about $P(\chi^2_N \le n\gamma^2)$.
"""

page_header(
    "Frontier",
    "The best return at each level of risk, when every holding has a cost and the means may be "
    "wrong.",
    FORMULAS,
)
draw_page()
