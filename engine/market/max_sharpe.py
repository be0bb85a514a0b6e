"""The maximum-Sharpe portfolio of a given set of assets, from a fresh factorisation."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import solve_triangular
from scipy.optimize import nnls

from ..common import Floats, Ints
from .factors import Factors
from .market import Market

# Dividing by a smaller share of specific variance would cost digits that a proof needs.
LEAST_USEFUL_SPECIFIC = 1e-3
SIGN_ROUNDS = 30


def tangency(market: Market, assets: ArrayLike, long_only: bool = False) -> tuple[float, Floats]:
    """The best Sharpe ratio H on `assets`, and the weights that reach it at volatility 1.

    The weights, D⁻¹r / H on the support, cover the whole market and are all zero if H is.
    """
    index = np.asarray(assets, dtype=np.int64)
    mean, factors = market.asset_sharpe[index], correlation_factors(market, index)
    if factors is None:
        squared, direction = best_direction(market.correlation(index), mean, long_only)
    else:
        squared, direction = factor_direction(factors, mean, long_only)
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


def correlation_factors(market: Market, assets: Ints) -> Factors | None:
    """The structure of these assets' correlations, if they have one that is safe to solve with."""
    if market.factors is None:
        return None
    factors = market.factors.among(assets).standardised(market.volatility[assets])
    return factors if (factors.specific >= LEAST_USEFUL_SPECIFIC).all() else None


def factor_direction(factors: Factors, mean: Floats, long_only: bool) -> tuple[float, Floats]:
    """As `best_direction`, in N·F² steps: H² is the least w'w + Σ (r − Lw)_i² / δ_i over w.

    Long-only, just the positive terms count, and they are guessed again until they settle.
    """
    held, used = factors, np.ones(len(mean), dtype=bool)
    for _ in range(SIGN_ROUNDS):
        exposure = np.linalg.solve(held.precision(), (mean[used] / held.specific) @ held.loadings)
        residual = mean - factors.loadings @ exposure
        if not long_only or ((residual > 0) == used).all():
            direction = np.where(used, residual / factors.specific, 0.0)
            return float(exposure @ exposure + residual @ direction), direction
        used = residual > 0
        held = factors.among(np.flatnonzero(used))
    return best_direction(factors.covariance(), mean, long_only)
