"""Shrinking the mean returns, which are the noisiest part of a market."""

from scipy.linalg import cho_factor, cho_solve

from ..common import Floats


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
