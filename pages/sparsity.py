"""How β sets the number of holdings, and what each size is worth."""

from sparse_frontier.ui.frame.header import page_header
from sparse_frontier.ui.pages.sparsity.layout import draw_page

FORMULAS = r"""
Let $h_k$ be the best Sharpe ratio of at most $k$ assets. Before the cost of its holdings, that
portfolio scores $f_k = \bar r^2 / (h_k - \gamma)^2$ in P1, where $\bar r$ is the target above cash,
and $f_k = -T(h_k - \gamma)$ in P2, where all cash scores 0. The optimum is the $k$ with the least
$f_k + \beta k$.

The **exact threshold**, from which at most $k$ assets are held, is
$\;\max_{j > k}\, \min_{i \le k}\, (f_i - f_j) / (j - i)$.

The paper's **sufficient threshold** $\beta_k$ is $f_k$ in P1, and $T(h_N - h_k)$ in P2. It is never
below the exact one. The paper has no restrictions on holdings, but the same argument covers them.

No $\beta$ selects a size whose $f_k$ lies above the line between a smaller size and a larger one.
A cap on holdings still reaches it.

**Cross-validation.** The history is cut into five folds. The best portfolio of each size is fitted
to four of them and held through the fifth, in turn. The **cross-validated** Sharpe ratio is that of
the five folds joined, and the **in-sample** one is the mean of the five fits. Their difference, the
**overfitting gap**, is the $\gamma$ that this history asked for. Some folds are judged by later
data, so this is not a backtest.
"""

page_header(
    "Sparsity",
    "How the penalty β sets the number of holdings, and what each is worth in and out of sample.",
    FORMULAS,
)
draw_page()
