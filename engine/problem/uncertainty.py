"""The shapes of the set in which the true means may lie, and what each takes off a return.

The lowest expected excess return is μ − γ·u(x). With σ_i each asset's own volatility, u(x) is:

    covariance   √(x'Dx)          the paper's ellipsoid, tilted as the returns are
    diagonal     √(Σ σ_i² x_i²)   an ellipsoid along the axes
    box          Σ σ_i |x_i|      an interval for each asset
"""

import math
from typing import Literal, get_args

import numpy as np

from ..common import Floats
from ..market import Market
from .constraints import Constraints

Shape = Literal["covariance", "diagonal", "box"]
SHAPES: tuple[Shape, ...] = get_args(Shape)


def worst_case_shift(market: Market, weights: Floats, shape: Shape) -> Floats:
    """How far each mean falls, for each unit of γ, where `weights` earn least."""
    if shape == "box":
        return np.sign(weights) * market.volatility
    held = np.flatnonzero(weights)
    pull = (
        market.covariance[:, held] @ weights[held]
        if shape == "covariance"
        else market.volatility**2 * weights
    )
    return pull / math.sqrt(size) if (size := float(weights @ pull)) > 0 else 0 * weights


def uncertainty_of(market: Market, weights: Floats, shape: Shape) -> float:
    """u(x), in percent."""
    return float(weights @ worst_case_shift(market, weights, shape))


def gamma_limits(market: Market, constraints: Constraints, shape: Shape) -> Floats:
    """For each k, the γ from which no portfolio of k holdings beats cash in the worst case.

    It is the most of μ/u(x), which for `diagonal` and `box` depends on each asset's own Sharpe
    ratio alone. A mandate can only lower it.
    """
    assert shape != "covariance", "that takes the search for the Sharpe path"
    universe = constraints.universe(market)
    ratios = market.asset_sharpe[universe]
    ratios = ratios.clip(min=0) if constraints.long_only else np.abs(ratios)
    free = ~np.isin(universe, sorted(constraints.always))
    in_order = np.append(0.0, ratios[np.lexsort((-ratios, free))])
    return np.maximum.accumulate(in_order) if shape == "box" else np.sqrt(np.cumsum(in_order**2))
