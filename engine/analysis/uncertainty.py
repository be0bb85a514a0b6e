"""The set of possible means, seen along two assets, and how likely it is to hold the true ones."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtr, chdtri

from ..common import EngineError, Floats
from ..market import Market, tangency
from ..problem import Shape, worst_case_shift


@dataclass(frozen=True, eq=False)
class PairView:
    """Every point is a pair of mean total returns."""

    estimate: Floats
    outline: Floats  # one point per row
    worst_case: Floats | None  # for the best mix of the two; None if none beats cash
    level_line: Floats | None  # two ends of the line on which that mix earns its worst case


def worst_case_mean(
    market: Market, weights: Floats, gamma: float, shape: Shape = "covariance"
) -> Floats:
    """The means in the set at which `weights` earn least."""
    return market.mean - gamma * worst_case_shift(market, weights, shape)


def pair_view(
    market: Market,
    pair: tuple[int, int],
    gamma: float,
    long_only: bool = False,
    shape: Shape = "covariance",
) -> PairView:
    """The shadow of the whole set on two assets is the set of those two alone."""
    index = np.array(pair)
    estimate, matrix = market.mean[index], market.covariance[np.ix_(index, index)]
    factor = np.linalg.cholesky(matrix if shape == "covariance" else np.diag(np.diag(matrix)))
    circle = _circle(361 if shape == "box" else 181)
    rim = circle / np.abs(circle).max(axis=1)[:, None] if shape == "box" else circle
    outline = estimate + gamma * rim @ factor.T
    sharpe, weights = tangency(market, index, long_only)
    if sharpe == 0:
        return PairView(estimate, outline, None, None)
    if shape != "covariance":  # the mix now depends on γ, and is found to a degree
        mixes = _circle(361).round(12)[: 91 if long_only else None] / market.volatility[index]
        worst = (mixes @ (outline - market.risk_free).T).min(axis=1)
        weights[index] = mixes[np.argmax(worst / np.sqrt(((mixes @ matrix) * mixes).sum(axis=1)))]
    worst = worst_case_mean(market, weights, gamma, shape)[index]
    across, up = factor.T @ weights[index]  # where an ellipse is a circle
    along = gamma * factor @ [-up, across] / math.hypot(across, up)
    return PairView(estimate, outline, worst, np.array([worst - along, worst + along]))


def _circle(n_points: int) -> Floats:
    angle = np.linspace(0, 2 * math.pi, n_points)
    return np.column_stack([np.cos(angle), np.sin(angle)])


def confidence(
    market: Market, gamma: ArrayLike, n_assets: int, shape: Shape = "covariance"
) -> Floats:
    """About how likely the true means of `n_assets` assets are to lie in their set.

    Rows are taken to be independent, and the covariance to be known.
    """
    scale, freedom, power = _chi_squared(market, n_assets, shape)
    return chdtr(freedom, _history(market) * np.square(gamma) / scale) ** power


def gamma_for_confidence(
    market: Market, level: float, n_assets: int, shape: Shape = "covariance"
) -> float:
    scale, freedom, power = _chi_squared(market, n_assets, shape)
    return math.sqrt(scale * chdtri(freedom, 1 - level ** (1 / power)) / _history(market))


def _chi_squared(market: Market, n_assets: int, shape: Shape) -> tuple[float, float, int]:
    """A scale, degrees of freedom and a power.

    They are exact for the paper's shape, Satterthwaite's approximation for the diagonal one, and
    Šidák's lower bound for a box.
    """
    if shape == "box":
        return 1.0, 1.0, n_assets
    scale, n = 1.0, market.n_assets
    if shape == "diagonal" and n > 1:
        mean_square = ((market.correlation(np.arange(n)) ** 2).sum() - n) / (n * (n - 1))
        scale += (n_assets - 1) * float(mean_square)
    return scale, n_assets / scale, 1


def _history(market: Market) -> float:
    """The length of the data in the market's unit of time."""
    if market.n_periods is None:
        raise EngineError("A confidence level needs the number of periods behind the estimates.")
    return market.n_periods / market.periods_per_unit
