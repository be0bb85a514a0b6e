"""Sparse, robust mean-variance portfolios, with proofs of optimality.

The names in `__all__` are the stable interface. Submodules may change between releases.
"""

if __name__ == "engine":  # in a clone
    from sparse_frontier.short_names import allow_short_name

    allow_short_name(__name__)

from .common import EngineError, InfeasibleError, UnitsWarning
from .market import Market, estimate_market, market_from_moments
from .problem import (
    Constraints,
    Exposure,
    Group,
    LeastRisk,
    Mandate,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Portfolio,
    Setting,
    SharpePath,
    optimise,
)
from .search import sharpe_path, solve

__all__ = [
    "Constraints",
    "EngineError",
    "Exposure",
    "Group",
    "InfeasibleError",
    "LeastRisk",
    "Mandate",
    "Market",
    "MaxReturn",
    "MaxSharpe",
    "MinRisk",
    "Portfolio",
    "Setting",
    "SharpePath",
    "UnitsWarning",
    "estimate_market",
    "market_from_moments",
    "optimise",
    "sharpe_path",
    "solve",
]
