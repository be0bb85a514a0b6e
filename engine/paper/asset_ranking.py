"""The paper's warm start: remove the assets whose weight falls furthest below its lower bound."""

import math
from dataclasses import dataclass

import numpy as np

from ..common import EngineError, Floats, Ints
from ..market import Market, tangency
from ..problem import UNCONSTRAINED, Constraints, Setting, paper_model
from .theorems import weight_bounds


@dataclass(frozen=True, eq=False)
class WarmStart:
    """`assets` are in order of removal, largest deficit first, and the arrays follow that order."""

    assets: Ints
    weights: Floats  # in the portfolio of every candidate
    bounds: Floats

    @property
    def deficits(self) -> Floats:
        return self.bounds - np.abs(self.weights)

    def removed(self, drop_rate: float) -> Ints:
        """That share of the candidates, rounded down. One always stays."""
        if not 0 <= drop_rate < 1:
            raise EngineError(
                f"The drop rate is a fraction of the assets, from 0 to below 1, not {drop_rate:g}."
            )
        # 0.29 × 100 falls just short of 29 in floating point.
        count = math.floor(drop_rate * self.assets.size + 1e-9)
        return self.assets[: min(count, self.assets.size - 1)]

    def kept(self, drop_rate: float) -> Ints:
        """The candidates that remain, in the order of the market."""
        return np.sort(self.assets[self.removed(drop_rate).size :])

    def harmful_rate(self, support: Ints) -> float:
        """The drop rate at which the first asset of `support` goes, and 1 if none ever does."""
        places = np.flatnonzero(np.isin(self.assets, support))
        return float(places[0] + 1) / self.assets.size if places.size else 1.0


def warm_start(
    market: Market, setting: Setting, constraints: Constraints = UNCONSTRAINED
) -> WarmStart:
    """Rank the candidates. Of the constraints only `never` counts: the paper has no others."""
    model, universe = paper_model(setting.model), constraints.universe(market)
    sharpe, unit_weights = tangency(market, universe)
    weights = unit_weights[universe] * (model.volatility(sharpe) if sharpe > model.gamma else 0.0)
    bounds = weight_bounds(market, model, constraints).lower(setting.beta)[universe]
    order = np.argsort(np.abs(weights) - bounds, kind="stable")
    return WarmStart(universe[order], weights[order], bounds[order])
