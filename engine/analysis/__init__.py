"""What a path or a portfolio implies: thresholds, frontiers, costs and orders."""

from .account import Account, Position, Side, Terms, Trade
from .certificate import objective_by_size
from .curved_frontier import CurvedFrontier, FrontierSearch
from .drop_or_add import DropAdd, drop_add
from .envelope import fully_invested_budget
from .frontier import Parameter, Piece, Point, family, hyperbola, market_lines, sparse_frontier
from .greedy import greedy_path
from .one_way import trading_only
from .order_check import faults_in_orders
from .orders import ShortfallError, round_orders
from .restrictions import Lifted, Relief, reliefs
from .sparsity import (
    Interval,
    Thresholds,
    beta_intervals,
    holdings_map,
    size_map,
    skipped_sizes,
    threshold_map,
    thresholds,
)
from .suggestion import (
    AS_CHOSEN,
    HANDFUL,
    PLAIN_SUGGESTION,
    Derived,
    Suggestion,
    for_shape,
    near_cash,
    suggest,
    suggest_under,
)
from .uncertainty import confidence, gamma_for_confidence, pair_view

__all__ = [
    "AS_CHOSEN",
    "HANDFUL",
    "PLAIN_SUGGESTION",
    "Account",
    "CurvedFrontier",
    "Derived",
    "DropAdd",
    "FrontierSearch",
    "Interval",
    "Lifted",
    "Parameter",
    "Piece",
    "Point",
    "Position",
    "Relief",
    "ShortfallError",
    "Side",
    "Suggestion",
    "Terms",
    "Thresholds",
    "Trade",
    "beta_intervals",
    "confidence",
    "drop_add",
    "family",
    "faults_in_orders",
    "for_shape",
    "fully_invested_budget",
    "gamma_for_confidence",
    "greedy_path",
    "holdings_map",
    "hyperbola",
    "market_lines",
    "near_cash",
    "objective_by_size",
    "pair_view",
    "reliefs",
    "round_orders",
    "size_map",
    "skipped_sizes",
    "sparse_frontier",
    "suggest",
    "suggest_under",
    "threshold_map",
    "thresholds",
    "trading_only",
]
