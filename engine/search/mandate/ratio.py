"""The highest Sharpe ratio as a goal of the mandate search. See docs/max-sharpe.md.

A portfolio beats a ratio λ exactly when μ − γu − λσ > 0. That is P2 with no risk budget, and λ only
rises as portfolios are found, so whatever one tree has ruled out stays ruled out.
"""

import math

import numpy as np

from ...common import Floats
from ...market import best_direction
from ...problem import MaxSharpe, gamma_limits, ratio_risk_limit, tolerance
from .problem import Problem
from .workspace import GROSS, NET, Goal


class RatioGoal:
    """Objectives are minus the ratio. Volatilities and returns are in the units of the kernels."""

    def __init__(self, problem: Problem, model: MaxSharpe) -> None:
        self._problem, self._model = problem, model
        # A smaller ratio cannot be told from zero, and is not looked for.
        self.least_ratio = float(tolerance(problem.market, model, np.zeros(1))[0])
        self._sunk = problem.trade_cost * problem.selling_all
        self._least_risk = _least_risk(problem)
        self._most_risk = _most_risk(problem)

    def floors(self) -> Floats:
        """For each size, a bound that takes no search: infinite where no ratio is positive."""
        problem, model = self._problem, self._model
        mean = problem.market.excess_mean[problem.universe] / problem.scale * problem.unit
        highest = math.sqrt(best_direction(problem.covariance, mean, long_only=False)[0])
        if model.uncertainty == "covariance":
            highest -= model.gamma
        floors = np.full(problem.n_assets + 1, -highest if highest > self.least_ratio else math.inf)
        if model.uncertainty != "covariance":
            limits = gamma_limits(problem.market, problem.constraints, model.uncertainty)
            floors[limits <= model.gamma] = math.inf
        return floors

    def to_beat(self, cutoff: float) -> Goal:
        """What a portfolio must do to go below `cutoff`."""
        model, ratio = self._model, self._ratio(cutoff)
        if model.uncertainty == "box":
            return Goal(self._most_risk, self._sunk, ratio, float(model.gamma), False, True)
        assert not model.has_two_norms, "that takes a DiagonalRatioSearch"
        return Goal(self._most_risk, self._sunk, model.gamma + ratio, 0.0, False, True)

    def node_bound(self, kernel_bound: float, least_risk: float, cutoff: float) -> float:
        """From the kernels' bound on γu + λσ − μ, in a node where σ is at least `least_risk`."""
        surplus = max(-(kernel_bound + self._sunk), 0.0)
        return -(self._ratio(cutoff) + surplus / max(least_risk, self._least_risk))

    def _ratio(self, cutoff: float) -> float:
        return max(-cutoff, self.least_ratio)


def _least_risk(problem: Problem) -> float:
    """That of the minimum-variance portfolio with no limit but the least that is invested."""
    low, high = problem.constraints.mandate.net_range
    if problem.n_assets == 0:
        return math.inf
    precision = best_direction(problem.covariance, np.ones(problem.n_assets), long_only=False)[0]
    return max(low, -high) / problem.unit / math.sqrt(precision)


def _most_risk(problem: Problem) -> float:
    """A volatility that no portfolio of interest exceeds."""
    gross = min(problem.high[GROSS], problem.high[NET] if problem.long_only else math.inf)
    by_gross = gross * problem.volatility.max() if problem.n_assets else 0.0
    by_sizes = float(problem.most @ problem.volatility)
    # A portfolio of one asset lies on these limits, so they leave room for rounding.
    return float(
        min(1.001 * min(by_gross, by_sizes), ratio_risk_limit(problem.market) / problem.scale)
    )
