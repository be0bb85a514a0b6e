"""The paper's own methods: Algorithm 1, its warm start and its theorems."""

from .asset_ranking import WarmStart, warm_start
from .bound_curves import SmallestWeight, smallest_weights
from .comparison import (
    Comparison,
    Convergence,
    compare,
    convergence,
    node_reduction,
    relative_error,
    strongest_assets,
)
from .run import PaperResult, paper_search
from .theorems import (
    Assumptions,
    box_bound,
    check_assumptions,
    covered,
    restriction,
    weight_bounds,
    why_no_bound,
)
from .trace import State, Trace, TreeNode

__all__ = [
    "Assumptions",
    "Comparison",
    "Convergence",
    "PaperResult",
    "SmallestWeight",
    "State",
    "Trace",
    "TreeNode",
    "WarmStart",
    "box_bound",
    "check_assumptions",
    "compare",
    "convergence",
    "covered",
    "node_reduction",
    "paper_search",
    "relative_error",
    "restriction",
    "smallest_weights",
    "strongest_assets",
    "warm_start",
    "weight_bounds",
    "why_no_bound",
]
