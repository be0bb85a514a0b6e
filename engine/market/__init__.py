"""Estimates of means and covariances, and the unit of time that they are in."""

from .covariance import ESTIMATORS, SHRUNK, never_changes
from .estimation import MIN_PERIODS, estimate_market
from .factors import Factors
from .market import Market
from .max_sharpe import best_direction, correlation_factors, factor_direction, tangency
from .means import MEANS, shrinkage_note
from .moments import market_from_moments
from .units import Per, periods_in, scale_rate, scale_root

__all__ = [
    "ESTIMATORS",
    "MEANS",
    "MIN_PERIODS",
    "SHRUNK",
    "Factors",
    "Market",
    "Per",
    "best_direction",
    "correlation_factors",
    "estimate_market",
    "factor_direction",
    "market_from_moments",
    "never_changes",
    "periods_in",
    "scale_rate",
    "scale_root",
    "shrinkage_note",
    "tangency",
]
