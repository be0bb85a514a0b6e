"""Estimates of means and covariances, and the unit of time that they are in."""

from .covariance import ESTIMATORS, never_changes
from .doubts import doubts_about_moments, doubts_about_returns, typical_volatility
from .estimation import MEANS, MIN_PERIODS, Estimator, estimate_market, needs_history
from .factors import Factors
from .market import Market
from .max_sharpe import best_direction, correlation_factors, factor_direction, tangency
from .means import View
from .moments import market_from_moments
from .units import Per, periods_in, scale_rate, scale_root

__all__ = [
    "ESTIMATORS",
    "MEANS",
    "MIN_PERIODS",
    "Estimator",
    "Factors",
    "Market",
    "Per",
    "View",
    "best_direction",
    "correlation_factors",
    "doubts_about_moments",
    "doubts_about_returns",
    "estimate_market",
    "factor_direction",
    "market_from_moments",
    "needs_history",
    "never_changes",
    "periods_in",
    "scale_rate",
    "scale_root",
    "tangency",
    "typical_volatility",
]
