"""What theory guarantees about the portfolio, and the proof that it is the best."""

from sparse_frontier.ui.frame.header import page_header
from sparse_frontier.ui.pages.bounds.layout import draw_page

FORMULAS = r"""
Asset $i$ has mean $r_i$ above cash and volatility $\sigma_i$. It passes **Assumption 2** if its
margin $m_i = |r_i| - \gamma\sigma_i$ is positive. **Assumption 1** is $\bar r > 0$, for the target
above cash, and **Assumption 3** is $T > \min_i \beta\sigma_i / m_i$.

**Theorem 1 (P1).** Each holding has
$|x_i| \ge \min\{(\sqrt{\eta + \beta} - \sqrt\eta) / \rho_i,\; \bar r / m_i\}$, where
$\eta = \min_j (\bar r\sigma_j / m_j)^2$ and
$\rho_i = \max_{j \ne i,\, \pm} \|e_i \pm e_j (|r_i| + \gamma\sigma_i) / m_j\|_D$. Here $j$ runs
over the assets that pass Assumption 2, and another holding must be among them.

**Theorem 2 (P2).** Each holding has
$|x_i| \ge \min\{\beta / (|r_i| + H\sigma_i),\; T / \sigma_i\}$,
where $H$ is the Sharpe ratio of all assets together.

**The box bound** is $|x_i| \le \sqrt{\eta / \lambda}$ in P1 and $T / \sqrt\lambda$ in P2, where
$\lambda$ is the least eigenvalue of the covariance $D$.

**Drop or add** removes or adds one asset, and optimises the weights again. Every optimum passes
this test, but passing it proves nothing: swapping several assets might still gain. The
**certificate** rules that out, with a bound on the best Sharpe ratio of every size.
"""

page_header(
    "Bounds",
    "Why these holdings and no others: what theory guarantees, and how close each call is.",
    FORMULAS,
)
draw_page()
