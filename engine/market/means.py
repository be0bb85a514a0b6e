"""Mean returns, the noisiest part of a market: shrinking them, implying them, and adding views."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from ..common import EngineError, Floats, FrozenMap
from .market import Market


def shrink_means(excess: Floats, covariance: Floats, length: float) -> tuple[Floats, float]:
    """James–Stein shrinkage toward the excess means that would make equal weights optimal.

    `length` is that of the history, in the figures' unit of time. Returns the new means, and the
    weight from 0 to 1 on that prior.
    """
    n_assets = len(excess)
    if n_assets <= 3:
        return excess, 0.0
    prior = excess.sum() * covariance.sum(axis=1) / covariance.sum()
    departure = excess - prior
    evidence = length * float(departure @ cho_solve(cho_factor(covariance), departure))
    weight = (n_assets - 3) / max(evidence, n_assets - 3)
    return excess - weight * departure, weight


def shrinkage_note(weight: float) -> str:
    if weight == 0:
        return "The means were not shrunk, since that takes at least four assets."
    if weight == 1:
        return (
            "The means were shrunk 100%, to those that make equal weights optimal: the history "
            "differs from them by no more than noise would."
        )
    return (
        f"The means were shrunk {weight:.0%} of the way to those that make equal weights optimal."
    )


def implied_means(covariance: Floats, weights: Floats, premium: float) -> Floats:
    """The excess means at which the market's `weights` are optimal, and earn `premium`."""
    exposure = covariance @ weights
    return premium * weights.sum() * exposure / float(weights @ exposure)


def implied_note(weights: Floats, given: bool) -> str:
    if not given:
        return "The means are implied by equal weights, as the asset table has no market caps."
    lacking = int((weights == 0).sum())
    rest = f", in which {lacking} of {len(weights)} assets have no weight" if lacking else ""
    return f"The means are implied by the asset table's market weights{rest}."


def equal_sharpe_means(market: Market) -> Floats:
    """Excess means whose best portfolio is the most diversified one."""
    return market.volatility * float(market.asset_sharpe.mean())


@dataclass(frozen=True)
class View:
    """That a sum of assets' total returns, each times its coefficient, has the mean `value`."""

    coefficients: FrozenMap
    value: float
    confidence: float = 0.5  # from 0, which ignores it, to 1, which makes it hold exactly

    def __post_init__(self) -> None:
        if not any(self.coefficients.values()):
            raise EngineError("A view's assets cancel out. Give each asset once.")
        if not (0 <= self.confidence <= 1 and abs(self.value) < 1e12):
            raise EngineError("A view needs an ordinary return, and a confidence of 0 to 100%.")


def with_views(market: Market, views: Sequence[View]) -> Floats:
    """Black and Litterman's posterior excess means, with the market's own as the prior."""
    held = [view for view in views if view.confidence > 0]
    if not held:
        return market.excess_mean
    picks = np.array([[view.coefficients.get(name, 0.0) for name in market.names] for view in held])
    values = np.array([view.value for view in held]) - market.risk_free * picks.sum(axis=1)
    exposure = market.covariance @ picks.T
    spread, confidence = picks @ exposure, np.array([view.confidence for view in held])
    spread[np.diag_indices(len(held))] /= confidence  # adds Ω = p'Dp·(1 − c)/c
    # Certain views that repeat or contradict each other are met as nearly as they can be.
    return (
        market.excess_mean
        + exposure @ np.linalg.lstsq(spread, values - picks @ market.excess_mean)[0]
    )
