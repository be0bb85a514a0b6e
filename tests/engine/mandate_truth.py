"""Random mandates, and their optima by enumeration and a cone solver.

It shares no code with the search.
"""

from dataclasses import replace
from itertools import product

import clarabel
import numpy as np
import scs
from scipy.sparse import csc_matrix

from engine import Constraints, Group, LeastRisk, Mandate, MaxReturn, MaxSharpe, MinRisk, Setting
from engine.problem import Exposure
from tests.engine.truth import random_market


def random_problem(seed, n_assets=None):
    random = np.random.default_rng([seed, 11])

    def maybe(chance, *values):
        return values[random.integers(len(values))] if random.random() < chance else None

    long_only = random.random() < 0.55
    least = maybe(0.55, 0.02, 0.1, 0.2, 0.25)
    n = n_assets or int(random.integers(2, 8 if long_only or not least else 6))
    market = random_market(seed, n, random.choice(["factor", "factor", "ties", "few rows"]))
    names = list(market.names)

    def some(share):
        return [name for name in names if random.random() < share]

    cash = maybe(0.45, (0, None), (1, 1), (0.1, 0.3), (None, 0.2), (-0.5, 0.5)) or (None, None)
    current = {name: random.choice([0.1, 0.25, 0.4, -0.15]) for name in some(0.5)}
    mandate = Mandate(
        fully_invested=cash == (None, None) and random.random() < 0.85,
        min_cash=cash[0],
        max_cash=cash[1],
        min_weight=least,
        max_weight=maybe(0.6, 0.25, 0.4, 0.5, 0.8),
        min_weights=dict.fromkeys(some(0.15), 0.15),
        max_weights={name: random.choice([0.0, 0.2, 0.3]) for name in some(0.15)},
        max_gross=maybe(0.35, 1.0, 1.3, 2.0),
        groups=[
            Group(f"G{j}", some(0.5), maybe(0.4, -0.1, 0.1, 0.3), maybe(0.6, 0.3, 0.5))
            for j in range(maybe(0.45, 1, 2, 3) or 0)
        ],
        max_group=maybe(0.2, 0.6),
        current=current,
        max_turnover=maybe(0.3, 0.3, 0.8, 1.5),
        trade_cost=maybe(0.3, 0.5, 3.0) or 0.0,
    )
    if not mandate:
        mandate = Mandate(fully_invested=True)
    order = random.permutation(n).tolist()
    always = frozenset(order[: maybe(0.25, 1, 2) or 0])
    never = frozenset(order[-1:] if random.random() < 0.2 else ()) - always
    gamma = maybe(0.75, 0.005, 0.02, 0.1, 0.3) or 0.0
    model = maybe(
        1,
        MaxReturn(maybe(1, 0.4, 0.8, 1.2, 5), gamma),
        MaxReturn(1.5, gamma),
        MinRisk(maybe(1, 0.005, 0.03, 0.06), gamma / 5),
        LeastRisk(),
    )
    most = maybe(0.6, 2, 3, 4)
    fewest = min(maybe(0.3, 2, 3, 4) or 0, most or n) if least else 0
    beta = (maybe(0.4, 0.002, 0.01) or 0.0) * (1 if isinstance(model, MaxReturn) else 10)
    return (
        market,
        Setting(model, beta, most, fewest),
        Constraints(long_only, always, never, mandate),
    )


def shaped_problem(seed, shape, n_assets=None):
    """A random problem in which γ matters. Some have no mandate, and some a target below cash."""
    market, setting, constraints = random_problem(seed, n_assets)
    random = np.random.default_rng([seed, 19])
    ratios = np.abs(market.asset_sharpe)
    limit = ratios.max() if shape == "box" else np.sqrt((ratios**2).sum())
    gamma, model = float(limit * random.choice([0.05, 0.2, 0.5, 0.8, 1.1])), setting.model
    if isinstance(model, LeastRisk):
        model = MinRisk(float(random.choice([-0.05, -0.01, 0.0, 0.002])))
    elif random.random() < 0.2:
        constraints, setting = (
            replace(constraints, mandate=Mandate()),
            replace(setting, min_assets=0),
        )
    return (
        market,
        replace(setting, model=replace(model, gamma=gamma, uncertainty=shape)),
        constraints,
    )


def desk_problem(seed, n_assets=None):
    """A random problem with limits on trades, exposures, signed bounds and active sectors."""
    shape = ["covariance", "covariance", "diagonal", "box"][seed % 4]
    random = np.random.default_rng([seed, 21])
    n = n_assets or int(random.integers(3, 6))
    market, setting, constraints = (
        shaped_problem(seed, shape, n) if seed % 2 else random_problem(seed, n)
    )

    def maybe(chance, *values):
        return values[random.integers(len(values))] if random.random() < chance else None

    def some(share, *values):
        return {name: random.choice(values) for name in market.names if random.random() < share}

    scores = some(0.9, -20, 10, 40, 90)
    mandate = replace(
        constraints.mandate,
        current=some(0.6, 0.05, 0.2, 0.25, 0.3, -0.15),
        max_turnover=maybe(0.1, 0.8),
        max_trades=maybe(0.7, 1, 2, 2, 3, 3),
        min_trade=maybe(0.5, 0.04, 0.1, 0.25),
        lower_bounds=some(0.1, 0.0, 0.05, -0.1),
        upper_bounds=some(0.1, 0.0, 0.3, -0.05),
        exposures=[Exposure("score", scores, maybe(0.6, 10, 25), maybe(0.4, 30))]
        if maybe(0.35, 1)
        else [],
        groups=[replace(group, benchmark=0.4) for group in constraints.mandate.groups],
        max_active_group=maybe(0.3, 0.15),
    )
    return market, setting, replace(constraints, mandate=mandate or Mandate(fully_invested=True))


def wary_problem(seed):
    """A diagonal γ near the one at which everything goes to cash, where counting closes nodes."""
    market, setting, constraints = desk_problem(seed) if seed % 2 else random_problem(seed)
    random = np.random.default_rng([seed, 23])
    best = np.sort(np.abs(market.asset_sharpe))[-int(random.integers(1, 5)) :]
    gamma, share = float(np.linalg.norm(best)), float(random.choice([0.6, 0.8, 0.9, 0.97]))
    model = setting.model if isinstance(setting.model, MaxReturn) else MinRisk(0.01 * (1 - share))
    model = replace(model, gamma=share * gamma, uncertainty="diagonal")
    return market, replace(setting, model=model), constraints


def size_limits(market, mandate):
    least = [max(mandate.min_weight or 0, mandate.min_weights.get(a, 0)) for a in market.names]
    overall = np.inf if mandate.max_weight is None else mandate.max_weight
    most = [min(overall, mandate.max_weights.get(a, np.inf)) for a in market.names]
    return np.array(least), np.array(most)


def linear_limits(market, mandate):
    """Rows a and sides b of a'(x, |x|, |x − current|) ≤ b."""
    n = market.n_assets
    weights, sizes, trades = np.kron(np.eye(3), np.ones(n))
    pairs = [(sizes, mandate.max_gross), (trades, mandate.max_turnover)]
    if mandate.fully_invested:
        pairs += [(weights, 1), (-weights, -1)]
    if mandate.min_cash is not None:
        pairs.append((weights, 1 - mandate.min_cash))
    if mandate.max_cash is not None:
        pairs.append((-weights, mandate.max_cash - 1))
    for group in mandate.groups:
        row = np.pad([float(a in group.assets) for a in market.names], (0, 2 * n))
        floor = None if group.least is None else -group.least
        pairs += [(row, group.most), (row, mandate.max_group), (-row, floor)]
        if mandate.max_active_group is not None:
            pairs += [(s * row, mandate.max_active_group + s * group.benchmark) for s in (1, -1)]
    for exposure in mandate.exposures:
        row = np.pad([exposure.values.get(a, 0.0) for a in market.names], (0, 2 * n)) / 100
        pairs += [
            (s * row, s * x / 100)
            for s, x in ((-1, exposure.least), (1, exposure.most))
            if x is not None
        ]
    for sign, bounds in ((-1, mandate.lower_bounds), (1, mandate.upper_bounds)):
        pairs += [
            (sign * np.eye(3 * n)[market.names.index(a)], sign * x) for a, x in bounds.items()
        ]
    return [(row, side) for row, side in pairs if side is not None]


def best_between(market, model, mandate, low, high):
    """The least objective with each weight from `low` to `high`, or infinity."""
    n = market.n_assets
    current = np.array([mandate.current.get(a, 0.0) for a in market.names])
    x, size, trade = (np.eye(n, 3 * n + 2, k * n) for k in range(3))
    risk, spread = np.eye(2, 3 * n + 2, 3 * n)
    doubt = {"covariance": risk, "diagonal": spread, "box": market.volatility @ size}
    distrust = model.gamma * doubt[model.uncertainty]
    mean = market.excess_mean @ x - mandate.trade_cost / 100 * trade.sum(axis=0)
    pairs = [(np.append(row, [0, 0]), side) for row, side in linear_limits(market, mandate)]
    for rows, sides in (
        (x, high),
        (-x, -low),
        (x - size, 0 * current),
        (-x - size, 0 * current),
        (x - trade, current),
        (-x - trade, -current),
    ):
        pairs += [pair for pair in zip(rows, sides, strict=True) if np.isfinite(pair[1])]
    cost = risk
    if isinstance(model, MaxReturn):
        pairs.append((risk, model.risk_budget))
        cost = distrust - mean
    elif isinstance(model, MinRisk):
        pairs.append((distrust - mean, -model.excess_target))
    cone = np.vstack([risk, np.linalg.cholesky(market.covariance).T @ x])
    cone = np.vstack([cone, spread, np.diag(market.volatility) @ x])
    matrix = csc_matrix(np.vstack([*(row for row, _ in pairs), -cone]))
    sides = np.concatenate([[side for _, side in pairs], np.zeros(2 * n + 2)])
    if isinstance(model, MaxSharpe):
        return minus_highest_ratio(market, distrust - mean, matrix, sides, len(pairs))
    least = least_in_cone(cost, matrix, sides, len(pairs))
    return least if isinstance(model, MaxReturn) else least**2


def minus_highest_ratio(market, loss, matrix, sides, n_linear):
    """By Dinkelbach's iteration, where the search changes variables. Infinite if it is ≤ 0."""
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.tol_gap_abs, settings.tol_gap_rel = False, 1e-10, 1e-10
    norm = clarabel.SecondOrderConeT((len(sides) - n_linear) // 2)
    cones, zero = [clarabel.NonnegativeConeT(n_linear), norm, norm], csc_matrix((len(loss),) * 2)
    risk, ratio = np.eye(1, len(loss), len(loss) - 2)[0], 1e-8
    while True:
        cost = loss + ratio * risk
        solution = clarabel.DefaultSolver(zero, cost, matrix, sides, cones, settings).solve()
        if "Infeasible" in str(solution.status) or solution.obj_val > -1e-10:
            return -ratio if ratio > 1e-8 else np.inf
        weights = np.array(solution.x[: market.n_assets])
        better = -(loss @ solution.x) / np.sqrt(weights @ market.covariance @ weights)
        if better < ratio + 1e-10:
            return -ratio
        ratio = better


def least_in_cone(cost, matrix, sides, n_linear):
    """By SCS, or by Clarabel in the few cases where that does not converge."""
    problem, cones = (
        {"A": matrix, "b": sides, "c": cost},
        {"l": n_linear, "q": [(len(sides) - n_linear) // 2] * 2},
    )
    accuracy = {"eps_abs": 1e-9, "eps_rel": 1e-9, "max_iters": 2000}
    info = scs.solve(problem, cones, verbose=False, **accuracy)["info"]
    if info["status"] in ("solved", "infeasible"):
        return info["pobj"]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.tol_gap_abs, settings.tol_gap_rel = False, 1e-9, 1e-9
    cones = [clarabel.NonnegativeConeT(n_linear), *map(clarabel.SecondOrderConeT, cones["q"])]
    zero = csc_matrix((len(cost), len(cost)))
    solution = clarabel.DefaultSolver(zero, cost, matrix, sides, cones, settings).solve()
    return np.inf if "Infeasible" in str(solution.status) else solution.obj_val


def by_trade(ways, now, mandate):
    """Each way of holding an asset, cut into keeping, selling and buying, and whether it trades."""
    step = mandate.min_trade or 0.0
    for way in ways:
        if mandate.max_trades is None and not step:
            yield way, False
        elif way is None:
            yield from [(None, now != 0)] * bool(now == 0 or abs(now) >= step - 1e-12)
        else:
            low, high = way
            parts = [(low, min(high, now - step)), (max(low, now + step), high)]
            yield from (((min(a, b), b), True) for a, b in parts if a <= b + 1e-12 and (a or b))
            yield from [((now, now), False)] * bool(now and low <= now <= high)


def true_path(market, setting, constraints):
    """The least objective before β of every size, up to the setting's cap."""
    mandate = constraints.mandate
    least, most = size_limits(market, mandate)
    ranges = []
    for i, (small, large) in enumerate(zip(least, most, strict=True)):
        ways = [(small, large)] if constraints.long_only else [(-large, large)]
        if small > 0 and not constraints.long_only:
            ways = [(small, large), (-large, -small)]
        if small > large or large == 0 or i in constraints.never:
            ways = []
        ways = ways if i in constraints.always else [None, *ways]
        ranges.append(list(by_trade(ways, mandate.current.get(market.names[i], 0.0), mandate)))
    best = np.full(
        min(setting.max_assets or 99, market.n_assets - len(constraints.never)) + 1, np.inf
    )
    for ways in product(*ranges):
        if (
            mandate.max_trades is not None
            and sum(traded for _, traded in ways) > mandate.max_trades
        ):
            continue
        choice = [way for way, _ in ways]
        size = sum(way is not None for way in choice)
        if setting.min_assets <= size < len(best):
            low, high = np.array([way or (0.0, 0.0) for way in choice]).T
            best[size] = min(best[size], best_between(market, setting.model, mandate, low, high))
    return np.minimum.accumulate(best)


def worst_breach(portfolio, constraints):
    """By how much a portfolio crosses its limits or its goal."""
    market, mandate, model = portfolio.market, constraints.mandate, portfolio.setting.model
    x, held = portfolio.weights, portfolio.weights != 0
    traded = np.abs(x - [mandate.current.get(a, 0.0) for a in market.names])
    least, most = size_limits(market, mandate)
    point = np.concatenate([x, np.abs(x), traded])
    breaches = [row @ point - side for row, side in linear_limits(market, mandate)]
    breaches += [
        *(least - np.abs(x))[held],
        *(np.abs(x) - most),
        *np.abs(x[list(constraints.never)]),
    ]
    breaches += [*-x] if constraints.long_only else []
    breaches += [least[i] - abs(x[i]) for i in constraints.always]
    changes = traded[traded > 1e-9]
    breaches += [*((mandate.min_trade or 0) - changes)]
    breaches += [] if mandate.max_trades is None else [len(changes) - mandate.max_trades]
    risk = np.sqrt(x @ market.covariance @ x)
    if isinstance(model, MaxReturn):
        breaches.append(risk - model.risk_budget)
    elif isinstance(model, MinRisk):
        mean = market.excess_mean @ x - mandate.trade_cost / 100 * traded.sum()
        parts = market.volatility * np.abs(x)
        doubt = {"covariance": risk, "diagonal": np.sqrt(parts @ parts), "box": parts.sum()}
        breaches.append(model.excess_target - mean + model.gamma * doubt[model.uncertainty])
    setting = portfolio.setting
    return max(*breaches, setting.min_assets - held.sum(), held.sum() - (setting.max_assets or 1e9))
