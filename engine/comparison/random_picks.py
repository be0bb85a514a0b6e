"""What equal weights on as many assets, picked at random, would have done."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..backtest import Backtest, equally, follow
from ..common import Floats, Ints

N_PICKS, N_WALKS = 400, 60
RANGE = (0.05, 0.95)


@dataclass(frozen=True)
class RandomPicks:
    """Nine in ten picks of `size` assets lie in these ranges, per year."""

    size: int
    sharpe: tuple[float, float]
    volatility: tuple[float, float]

    def at(self, net_exposure: float) -> "RandomPicks":
        """The same picks, with the rest of wealth in cash."""
        low, high = self.volatility
        return replace(self, volatility=(net_exposure * low, net_exposure * high))


def random_picks(excess: Floats, allowed: Ints, size: int, per_year: float) -> RandomPicks:
    """Each pick is held through every row of `excess`."""
    random = np.random.default_rng(0)
    weights = np.zeros((excess.shape[1], N_PICKS))
    for pick in weights.T:
        pick[random.choice(allowed, size, replace=False)] = 1 / size
    return _summed_up(list((excess @ weights).T), size, per_year)


def random_walks(backtest: Backtest, size: int) -> RandomPicks:
    """Each pick is kept for as long as its assets stay eligible, and pays the same costs."""
    random, history = np.random.default_rng(0), backtest.fitted.history
    everyone = backtest.tracks["equal_weights"]
    walks = []
    for _ in range(N_WALKS):
        rank = random.random(len(history.names))
        picks = (equally(x.assets[np.argsort(rank[x.assets])[:size]]) for x in everyone.decisions)
        decisions = dict(zip(everyone.starts.tolist(), picks, strict=True))
        walks.append(follow(history, backtest.plan, decisions).excess)
    return _summed_up(walks, size, backtest.plan.periods_per_year)


def _summed_up(picks: list[Floats], size: int, per_year: float) -> RandomPicks:
    means, risks = np.array([[each.mean(), each.std(ddof=1)] for each in picks]).T
    sharpe, risk = (
        math.sqrt(per_year) * np.nanquantile(each, RANGE) for each in (means / risks, risks)
    )
    return RandomPicks(size, tuple(sharpe.tolist()), tuple(risk.tolist()))
