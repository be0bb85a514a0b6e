"""Random problems of the highest Sharpe ratio, whose optima `mandate_truth` enumerates."""

from dataclasses import replace

import numpy as np

from engine import MaxSharpe
from tests.engine.mandate_truth import desk_problem, random_problem


def ratio_problem(seed, shape):
    """A random mandate that is invested, and whose leverage has a limit."""
    market, setting, constraints = (desk_problem if seed % 3 == 0 else random_problem)(seed, 5)
    random = np.random.default_rng([seed, 29])
    mandate = constraints.mandate
    if mandate.net_range[0] <= 0:
        mandate = replace(mandate, fully_invested=True, min_cash=None, max_cash=None)
    mandate = replace(mandate, max_gross=mandate.max_gross or 3.0)
    if seed % 4:  # or most would have no portfolio
        mandate = replace(mandate, max_weight=0.6, max_weights={}, max_turnover=None)
        mandate = replace(mandate, max_trades=mandate.max_trades and 4)
        market = replace(market, risk_free=market.risk_free - 0.1)
    gamma = float(np.abs(market.asset_sharpe).max() * random.choice([0.0, 0.05, 0.2, 0.5, 0.9]))
    setting = replace(setting, model=MaxSharpe(gamma, shape), beta=0.0)
    return market, setting, replace(constraints, mandate=mandate)
