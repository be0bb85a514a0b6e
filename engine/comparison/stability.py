"""How often each holding is chosen again on resampled histories, and what takes its place."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..backtest import History
from ..problem import Portfolio
from ..validation import Steps, Stepwise, of_size, search_fold
from .contest import block_starts
from .trial import Recipe, latest_rows


@dataclass(frozen=True)
class Stability:
    """Counts, out of `n_resamples`. A holding is chosen again only if it is on the same side."""

    n_resamples: int
    chosen: dict[str, int]  # for each holding
    replacements: dict[str, Counter[str]]  # for each holding
    proven: bool


class Resampling(Stepwise[Stability]):
    """The recipe is fitted again to block bootstraps of the rows, at the size of `portfolio`."""

    def __init__(
        self, history: History, recipe: Recipe, portfolio: Portfolio, count: int, seconds: float
    ) -> None:
        self._history = history
        self._recipe = recipe
        self._portfolio = portfolio
        self._count = count
        super().__init__(seconds, count)

    def _work(self) -> Steps:
        held = self._portfolio.holdings
        rows, index = latest_rows(self._history, self._recipe.plan)
        size = len({*self._portfolio.support.tolist(), *self._portfolio.constraints.always})
        setting = of_size(self._recipe.plan.setting, size)
        starts, length = block_starts(len(rows), self._count)
        gaps = np.isnan(rows).any(axis=0)
        chosen, proven = dict.fromkeys(held, 0), True
        swaps: dict[str, Counter[str]] = {name: Counter() for name in held}
        for done, blocks in enumerate(starts, 1):
            order = (blocks[:, None] + np.arange(length)).ravel()[: len(rows)] % len(rows)
            drawn = np.where(gaps, np.nan, rows[order])
            market = None if index is None else index[order]
            fold = self._recipe.procedure.fold(drawn, slice(0, 0), setting, market)
            fit = yield from search_fold(fold, setting, self._allowance())
            weights = fit.weights(setting, size)
            found = {} if weights is None else dict(zip(fold.market.names, weights, strict=True))
            kept = {name for name, weight in held.items() if weight * found.get(name, 0.0) > 0}
            new = [name for name, weight in found.items() if weight and name not in held]
            for old, other in self._paired([name for name in held if name not in kept], new):
                swaps[old] = swaps[old] + Counter([other])
            chosen = {name: count + (name in kept) for name, count in chosen.items()}
            proven = proven and fit.proven(setting, size)
            self.result = Stability(done, chosen, dict(swaps), proven)
            yield

    def _paired(self, left: list[str], entered: list[str]) -> list[tuple[str, str]]:
        """Each asset that left, with the one that entered and moves most like it."""
        market = self._portfolio.market
        places = [market.names.index(name) for name in (*left, *entered)]
        likeness = np.abs(market.correlation(places)[: len(left), len(left) :])
        pairs = zip(*linear_sum_assignment(likeness, maximize=True), strict=True)
        return [(left[i], entered[j]) for i, j in pairs]
