"""The maximum-Sharpe portfolio of a given set of assets, from a fresh Cholesky factor."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular
from scipy.optimize import nnls

from ..common import Floats
from .market import Market


def tangency(market: Market, assets: ArrayLike, long_only: bool = False) -> tuple[float, Floats]:
    """The best Sharpe ratio H on `assets`, and the weights that reach it at volatility 1.

    The weights, D⁻¹r / H on the support, cover the whole market and are all zero if H is.
    """
    index = np.asarray(assets, dtype=np.int64)
    squared, direction = best_direction(
        market.correlation(index), market.asset_sharpe[index], long_only
    )
    sharpe = float(np.sqrt(squared))
    weights = np.zeros(market.n_assets)
    if sharpe > 0:
        weights[index] = direction / (sharpe * market.volatility[index])
    return sharpe, weights


def best_direction(matrix: Floats, mean: Floats, long_only: bool) -> tuple[float, Floats]:
    """The maximum of 2 r'x − x'Dx, which is H², and the x that attains it."""
    if mean.size == 0:
        return 0.0, np.zeros(0)
    factor = np.linalg.cholesky(matrix)
    whitened = solve_triangular(factor, mean, lower=True, check_finite=False)
    direction = solve_triangular(factor, whitened, lower=True, trans="T", check_finite=False)
    if long_only and (direction < 0).any():
        direction = nnls(factor.T, whitened, maxiter=30 * mean.size)[0]
        whitened = factor.T @ direction
    return float(whitened @ whitened), direction
