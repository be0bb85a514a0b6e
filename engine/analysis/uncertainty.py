"""The ellipsoid of possible means, (m − r)' D⁻¹ (m − r) ≤ γ², and how likely it is to be right."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtr, chdtri

from ..common import EngineError, Floats
from ..market import Market, tangency


@dataclass(frozen=True, eq=False)
class PairView:
    """The ellipsoid seen along two assets. Every point is a pair of mean total returns."""

    estimate: Floats
    outline: Floats  # one point per row
    worst_case: Floats | None  # for the best mix of the two; None if none beats cash
    level_line: Floats | None  # two ends of the line on which that mix earns its worst case


def worst_case_mean(market: Market, weights: Floats, gamma: float) -> Floats:
    """The means in the ellipsoid at which `weights` earn least: r − γ Dx / √(x'Dx)."""
    exposure = market.covariance @ weights
    variance = float(weights @ exposure)
    return market.mean - gamma * exposure / math.sqrt(variance) if variance > 0 else market.mean


def pair_view(
    market: Market, pair: tuple[int, int], gamma: float, long_only: bool = False
) -> PairView:
    """The shadow of the whole ellipsoid on two assets is the ellipse of their own covariance."""
    index = np.array(pair)
    factor = np.linalg.cholesky(market.covariance[np.ix_(index, index)])
    angle = np.linspace(0, 2 * math.pi, 181)
    circle = np.column_stack([np.cos(angle), np.sin(angle)])
    estimate = market.mean[index]
    outline = estimate + gamma * circle @ factor.T
    sharpe, weights = tangency(market, index, long_only)
    if sharpe == 0:
        return PairView(estimate, outline, None, None)
    worst = worst_case_mean(market, weights, gamma)[index]
    across, up = factor.T @ weights[index]  # a unit vector, where the ellipse is a circle
    along = gamma * factor @ [-up, across]
    return PairView(estimate, outline, worst, np.array([worst - along, worst + along]))


def confidence(market: Market, gamma: ArrayLike, n_assets: int) -> Floats:
    """About how likely the true means of `n_assets` assets are to lie in their ellipsoid.

    It is χ²_N(n γ²) with γ per row, for independent rows and a covariance taken as known.
    """
    return chdtr(n_assets, _history(market) * np.square(gamma))


def gamma_for_confidence(market: Market, level: float, n_assets: int) -> float:
    return math.sqrt(chdtri(n_assets, 1 - level) / _history(market))


def _history(market: Market) -> float:
    """The length of the data in the market's unit of time."""
    if market.n_periods is None:
        raise EngineError("A confidence level needs the number of rows behind the estimates.")
    return market.n_periods / market.periods_per_unit
