"""The sharp test of an optimum: no holding is worth less than β, and no other asset more."""

import time
from dataclasses import dataclass

import numpy as np

from ..common import Floats, Ints
from ..market import Market, tangency
from ..problem import Constraints, LeastRisk, Portfolio, paper_model, tolerance
from ..search import Reweighing, depends_on_goal

MOST_SECONDS = 2.0


@dataclass(frozen=True, eq=False)
class DropAdd:
    """Changes in the objective before β, with the other weights optimised again. Largest first.

    Pinned and excluded assets are left out. A cost is infinite where the target or the mandate
    would be out of reach. The test binds only in the directions that the limits on holdings leave
    open.
    """

    held: Ints
    drop_costs: Floats
    others: Ints
    add_gains: Floats
    may_drop: bool
    may_add: bool
    untried: int = 0  # under a mandate, the least promising assets, for which there was no time


def drop_add(portfolio: Portfolio, constraints: Constraints) -> DropAdd:
    market, setting = portfolio.market, portfolio.setting
    # A pinned asset keeps its place even where a ban on short sales leaves it no weight.
    support = np.array(sorted({*portfolio.support.tolist(), *constraints.always}), dtype=np.int64)
    others = np.setdiff1d(constraints.universe(market), support)
    free = ~np.isin(support, list(constraints.always))
    untried, by_solver = 0, depends_on_goal(constraints, setting)
    if by_solver:
        value, without, with_, tried = _by_solver(portfolio, constraints, support, others)
        others, untried = others[tried], others.size - tried.size
    else:
        neighbours = _long_only_neighbours if constraints.long_only else _neighbours
        sharpe, fewer, more = neighbours(market, support, others)
        objective = paper_model(setting.model).value
        value, without, with_ = objective(sharpe), objective(fewer), objective(more)
    costs, gains = np.maximum(without - value, 0.0)[free], np.maximum(value - with_, 0.0)
    if by_solver:  # smaller changes are the cone solver's noise
        gains[gains < tolerance(market, setting.model, value)] = 0
    by_cost, by_gain = np.argsort(-costs, kind="stable"), np.argsort(-gains, kind="stable")
    return DropAdd(
        support[free][by_cost],
        costs[by_cost],
        others[by_gain],
        gains[by_gain],
        may_drop=support.size > setting.min_assets,
        may_add=setting.max_assets is None or support.size < setting.max_assets,
        untried=untried,
    )


def _by_solver(
    portfolio: Portfolio, constraints: Constraints, support: Ints, others: Ints
) -> tuple[Floats, Floats, Floats, Ints]:
    """The objective of the support, without each of its assets, and with the others that are
    listed.
    """
    market, weights = portfolio.market, portfolio.weights
    best = Reweighing(market, constraints, portfolio.setting.model).objective
    value = np.array(best(support, weights[support]))
    without = [best(rest, weights[rest]) for rest in (support[support != i] for i in support)]
    # What each asset earns beyond its covariance with the portfolio, or else how it hedges it.
    exposure = market.covariance @ weights / (portfolio.volatility or 1.0)
    appeal = (
        -exposure
        if isinstance(portfolio.setting.model, LeastRisk)
        else market.excess_mean - portfolio.sharpe * exposure
    )
    order = np.argsort(
        -(appeal if constraints.long_only else np.abs(appeal - appeal.mean()))[others]
    )
    sided = not constraints.long_only and constraints.mandate.size_ranges(market.names)[0].any()
    with_, deadline = [], time.monotonic() + MOST_SECONDS
    for j in others[order]:
        wider = np.append(support, j)
        with_.append(
            min(
                best(wider, np.append(weights[support], sign))
                for sign in ((1, -1) if sided else (1,))
            )
        )
        if time.monotonic() > deadline:
            break
    return value, np.array(without), np.array(with_), order[: len(with_)]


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
