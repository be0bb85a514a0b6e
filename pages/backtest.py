"""How the portfolios would have done on data that they were not fitted to."""

from sparse_frontier.ui.frame.header import page_header
from sparse_frontier.ui.pages.backtest.layout import draw_page

FORMULAS = r"""
At each rebalance, the means and covariance are estimated from the lookback window before it, and
nothing later. Four strategies are then held until the next:

- **Robust sparse:** your settings and your mandate.
- **Sparse, γ = 0:** the same, but trusting the estimated means.
- **All assets:** your γ, with $\beta = 0$ and no limit on holdings.
- **Equal weights:** $1/N$ of wealth in each allowed asset, whatever the mandate.

Weights drift with prices, and cash earns or pays the risk-free rate. A rebalance costs
$c \sum_i |x_i^\text{new} - x_i^\text{drifted}|$ of wealth. **Turnover** is a year's such sums.
**Leverage** is $\sum_i |x_i|$. The **promise** is the worst-case expected excess return,
$r'x - \gamma\sqrt{x'Dx}$, as estimated at the rebalance.

Against a benchmark, returns are measured above the benchmark's and not above cash. Their mean is
the **active return**, their volatility the **tracking error**, and the ratio of the two the
**information ratio**.

The standard error of a Sharpe ratio $S$ from $n$ periods is
$\sqrt{(1 - \text{skew} \cdot S + (\text{kurtosis} - 1) S^2 / 4) / n}$, per period. It takes the
periods to be independent. Results on this page are always per year.
"""

page_header(
    "Backtest",
    "How these portfolios would have done, each fitted only to what was known at the time.",
    FORMULAS,
)
draw_page()
