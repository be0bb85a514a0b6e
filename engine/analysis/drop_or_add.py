"""The sharp test of an optimum: no holding is worth less than β, and no other asset more."""

from dataclasses import dataclass

import numpy as np

from ..common import Floats, Ints
from ..market import Market, tangency
from ..problem import Constraints, Portfolio


@dataclass(frozen=True, eq=False)
class DropAdd:
    """Changes in the objective before β, with the other weights optimised again. Largest first.

    Pinned and excluded assets are left out. A cost is infinite where the target would be out of
    reach. The test binds only in the directions that the limits on holdings leave open.
    """

    held: Ints
    drop_costs: Floats
    others: Ints
    add_gains: Floats
    may_drop: bool
    may_add: bool


def drop_add(portfolio: Portfolio, constraints: Constraints) -> DropAdd:
    market, setting = portfolio.market, portfolio.setting
    # A pinned asset keeps its place even where a ban on short sales leaves it no weight.
    support = np.array(sorted({*portfolio.support.tolist(), *constraints.always}), dtype=np.int64)
    others = np.setdiff1d(constraints.universe(market), support)
    neighbours = _long_only_neighbours if constraints.long_only else _neighbours
    sharpe, without, with_ = neighbours(market, support, others)

    value = setting.model.value(sharpe)
    free = ~np.isin(support, list(constraints.always))
    costs = np.maximum(setting.model.value(without) - value, 0.0)[free]
    gains = np.maximum(value - setting.model.value(with_), 0.0)
    by_cost, by_gain = np.argsort(-costs, kind="stable"), np.argsort(-gains, kind="stable")
    return DropAdd(
        support[free][by_cost],
        costs[by_cost],
        others[by_gain],
        gains[by_gain],
        may_drop=support.size > setting.min_assets,
        may_add=setting.max_assets is None or support.size < setting.max_assets,
    )


def _neighbours(market: Market, support: Ints, others: Ints) -> tuple[float, Floats, Floats]:
    """H of the support, H without each of its assets, and H with each of the others."""
    mean, volatility = market.asset_sharpe, market.volatility
    whiten = np.linalg.inv(np.linalg.cholesky(market.correlation(support)))
    whitened = whiten @ mean[support]
    squared = float(whitened @ whitened)
    # Dropping i loses z_i² / (D⁻¹)_ii of H². With one asset, that is all of it.
    lost = (whiten.T @ whitened) ** 2 / (whiten**2).sum(axis=0)
    left = np.maximum(squared - lost, 0.0) if support.size > 1 else np.zeros(support.size)
    # Adding j gains its unexplained mean, squared, over its unexplained variance.
    scale = np.outer(volatility[support], volatility[others])
    explained = whiten @ (market.covariance[np.ix_(support, others)] / scale)
    gained = (mean[others] - whitened @ explained) ** 2 / (1 - (explained**2).sum(axis=0))
    return float(np.sqrt(squared)), np.sqrt(left), np.sqrt(squared + gained)


def _long_only_neighbours(
    market: Market, support: Ints, others: Ints
) -> tuple[float, Floats, Floats]:
    sharpe, weights = tangency(market, support, long_only=True)
    without = [tangency(market, support[support != i], long_only=True)[0] for i in support]
    # Only an asset that earns more than its covariance with the portfolio demands is bought.
    attractive = market.excess_mean > sharpe * (market.covariance @ weights)
    with_ = [
        tangency(market, np.append(support, j), long_only=True)[0] if attractive[j] else sharpe
        for j in others
    ]
    return sharpe, np.array(without), np.array(with_)
