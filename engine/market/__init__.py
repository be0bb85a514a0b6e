"""Estimates of means and covariances, and the unit of time that they are in."""

from .covariance import ESTIMATORS, SHRUNK, never_changes
from .market import MIN_PERIODS, Market, estimate_market, market_from_moments
from .max_sharpe import best_direction, tangency
from .units import Per, periods_in, scale_rate, scale_root

__all__ = [
    "ESTIMATORS",
    "MIN_PERIODS",
    "SHRUNK",
    "Market",
    "Per",
    "best_direction",
    "estimate_market",
    "market_from_moments",
    "never_changes",
    "periods_in",
    "scale_rate",
    "scale_root",
    "tangency",
]
