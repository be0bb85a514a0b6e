"""Forward selection in plain NumPy: good portfolios at once, with nothing to compile."""

import numpy as np

from ..common import Floats, Ints
from ..market import Market, tangency
from ..problem import Constraints, SharpePath

MOST_STEPS = 100
# A support this close to the Sharpe ratio of all assets has reached it.
ROUNDING = 1e-12


def greedy_path(market: Market, constraints: Constraints) -> SharpePath:
    """A portfolio for every size, ignoring any mandate. Its only bound is that of all assets."""
    universe, pinned = constraints.universe(market), sorted(constraints.always)

    def held(assets: Ints) -> tuple[Ints, float, float]:
        sharpe, weights = tangency(market, assets, constraints.long_only)
        return assets[(weights[assets] != 0) | np.isin(assets, pinned)], sharpe, weights.sum()

    steps = greedy_steps(market, constraints, len(pinned) + MOST_STEPS).supports
    found = [held(steps[0])] * len(pinned) + [held(each) for each in steps[len(pinned) :]]
    found += found[-1:] * (len(universe) + 1 - len(found))
    everything, best, _ = all_assets = held(universe)
    found[len(everything) :] = [all_assets] * (len(found) - len(everything))
    supports, sharpe, net = zip(*found, strict=True)

    ratios = np.array(sharpe)
    bound = np.where(ratios < best * (1 - ROUNDING), best, ratios)
    bound[: len(pinned) + 1] = ratios[: len(pinned) + 1]  # these sizes leave no choice
    return SharpePath(market, constraints, supports, ratios, bound, np.array(net))


def greedy_steps(market: Market, constraints: Constraints, most: int) -> SharpePath:
    """Add the asset that gains most, keeping what the chosen ones leave unexplained.

    Pinned assets come first. The Sharpe ratios allow short sales, and nothing is bounded.
    """
    mean, variance = market.asset_sharpe.copy(), np.ones(market.n_assets)
    free = np.isin(np.arange(market.n_assets), constraints.universe(market))
    pinned, most = sorted(constraints.always), min(most, int(free.sum()))
    factor = np.zeros((market.n_assets, most))
    chosen: list[int] = []
    supports: list[Ints] = [np.zeros(0, dtype=np.int64)]
    squared = [0.0]
    for k in range(most):
        gain: Floats = mean**2 / variance
        wanted = free & (mean > 0) if constraints.long_only else free
        if k >= len(pinned) and not wanted.any():
            break
        best = pinned[k] if k < len(pinned) else int(np.argmax(np.where(wanted, gain, -1)))
        correlation = market.covariance[best] / (market.volatility * market.volatility[best])
        factor[:, k] = (correlation - factor @ factor[best]) / np.sqrt(variance[best])
        mean -= factor[:, k] * mean[best] / np.sqrt(variance[best])
        variance -= factor[:, k] ** 2
        chosen.append(best)
        variance[chosen], free[best] = 1, False  # truly 0, and never used again
        supports.append(np.array(sorted(chosen)))
        squared.append(squared[-1] + gain[best])
    sharpe = np.sqrt(squared)
    unknown = np.full_like(sharpe, np.inf)
    return SharpePath(market, constraints, tuple(supports), sharpe, unknown, unknown)
