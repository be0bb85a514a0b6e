"""The paper's branch-and-bound, for the classroom."""

from sparse_frontier.ui.frame.header import page_header
from sparse_frontier.ui.pages.search.layout import draw_page

FORMULAS = r"""
Both models minimise $f(\omega) + \beta|\omega|$ over sets of assets $\omega$. Here $f$ is the least
variance (P1), or minus the best worst-case return above cash (P2), and more assets never raise it.

A **node** holds the assets $S$ and has yet to decide on the candidates $P$. Its upper bound is the
objective of holding $S$ alone, $f(S) + \beta|S|$. Nothing below it beats its lower bound $lb$.

1. Take the queued node with the least $lb$. If its upper bound is the best so far, $ub^*$, keep it.
2. **Branch** on the candidate $j$ along which the Lagrangian is steepest, which is the largest
   $|D_{j,S} D_S^{-1} r_S - r_j|$. While $S$ is empty, take the least $D_{jj} / r_j$ instead.
3. The **left** child holds $j$, and has $lb^L = lb + \beta$. The **right** child drops it, and has
   $lb^R = f(S \cup P \setminus \{j\}) + \beta|S|$.
4. **The pruning rule** cuts the right child if $lb^R + \beta \ge ub^*$: $S$ was scored already, and
   anything else below it pays one more $\beta$.
5. Stop when no queued $lb$ is below $ub^*$.

**The warm start** first removes a share of the assets, the drop rate: those whose weight among all
assets falls furthest below the bound of Theorem 1 or 2. They never return, so the proof is lost.
"""

page_header(
    "Search",
    "How the paper's Algorithm 1 finds the best few assets without trying every combination.",
    FORMULAS,
)
draw_page()
