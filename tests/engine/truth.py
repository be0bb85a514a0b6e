"""Random markets, and answers by enumeration that share no code with the engine."""

from itertools import combinations

import numpy as np

from engine import Constraints, MinRisk, market_from_moments

KINDS = ("factor", "few rows", "ties", "near duplicates", "ill conditioned")
ANYTHING = Constraints()


def random_market(seed, n_assets=8, kind="factor", risk_free=0.01):
    """Daily-sized moments in percent. Means have both signs, and some are close to the rate."""
    random = np.random.default_rng(seed)
    n = n_assets
    loadings = random.normal(0.4, 0.7, (n, 3))
    covariance = loadings @ loadings.T + np.diag(random.uniform(0.2, 2, n))
    excess = random.normal(0.03, 0.08, n)
    if kind == "few rows":
        covariance = np.atleast_2d(np.cov(random.normal(size=(n + 3, n)), rowvar=False))
    elif kind == "ties":
        covariance = np.eye(n) + random.choice([0.0, 0.5])
        excess = random.choice([-0.0625, 0.0, 0.0625, 0.125], n)
    elif kind == "near duplicates":
        mix = np.eye(n)
        for copy in range(1, n, 3):
            mix[copy] = mix[copy - 1] + 10 ** random.uniform(-3, -1) * mix[copy]
        covariance, excess = mix @ covariance @ mix.T, mix @ excess
    elif kind == "ill conditioned":
        rotation = np.linalg.qr(random.normal(size=(n, n)))[0]
        root = rotation * np.geomspace(1, 1e-4, n)
        covariance, excess = root @ root.T, root @ excess
    return market_from_moments(excess + risk_free, covariance, risk_free=risk_free)


def all_supports(market, constraints=ANYTHING):
    """Every allowed support with its Sharpe ratio.

    Long-only, the best portfolio on a support is the unconstrained one on some subset whose
    weights are all positive.
    """
    allowed = [i for i in range(market.n_assets) if i not in constraints.never]
    sharpe = {(): 0.0}
    for size in range(1, len(allowed) + 1):
        supports = list(combinations(allowed, size))
        held = np.array(supports)
        means, blocks = market.excess_mean[held], market.covariance[held[:, :, None], held[:, None]]
        weights = np.linalg.solve(blocks, means[..., None])[..., 0]
        ratios = np.sqrt((means * weights).sum(axis=1)).tolist()
        for support, ratio, least in zip(supports, ratios, weights.min(axis=1), strict=True):
            if constraints.long_only and least < 0:
                sharpe[support] = max(sharpe[part] for part in combinations(support, size - 1))
            else:
                sharpe[support] = ratio
    return {support: h for support, h in sharpe.items() if constraints.always <= set(support)}


def brute_force_path(market, constraints=ANYTHING):
    """h_k for k from 0, with zeros where the pinned assets do not fit."""
    best = np.zeros(market.n_assets - len(constraints.never) + 1)
    for support, sharpe in all_supports(market, constraints).items():
        best[len(support)] = max(best[len(support)], sharpe)
    return np.maximum.accumulate(best)


def brute_force_optimum(market, setting, constraints=ANYTHING):
    """The best objective and its support; infinity and None if there is no feasible one."""
    model, best = setting.model, (np.inf, None)
    for support, sharpe in all_supports(market, constraints).items():
        if not setting.min_assets <= len(support) <= (setting.max_assets or market.n_assets):
            continue
        margin = sharpe - model.gamma
        if isinstance(model, MinRisk):
            value = (model.excess_target / margin) ** 2 if margin > 0 else np.inf
        else:
            value = -model.risk_budget * max(margin, 0)
        if value + setting.beta * len(support) < best[0]:
            best = (value + setting.beta * len(support), support)
    return best


def orlib_market(shared, number):
    numbers = np.array((shared / f"data/orlib_port{number}.txt").read_text().split(), dtype=float)
    n = int(numbers[0])
    mean, deviation = numbers[1 : 1 + 2 * n].reshape(n, 2).T
    correlation = np.zeros((n, n))
    for i, j, value in numbers[1 + 2 * n :].reshape(-1, 3):
        correlation[int(i) - 1, int(j) - 1] = correlation[int(j) - 1, int(i) - 1] = value
    return market_from_moments(mean, correlation * np.outer(deviation, deviation))
