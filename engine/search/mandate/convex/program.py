"""A convex problem: some assets, each within one interval, under the mandate's other limits."""

import math

import numpy as np

from ....common import Floats, Ints
from ....problem import LeastRisk, MaxReturn, MaxSharpe, MinRisk, Model, ratio_risk_limit
from ..problem import Problem
from ..workspace import GROSS, NET, RETURN, TURNOVER

# The first row is minus the return μ, and its multiplier is τ. The limits follow it.
LOSS, LIMITS = 0, slice(1, None)


class Program:
    """In the units of `problem`. The return μ is net of trading costs and of a box's charge.

    A row is linear in the weights, their sizes and the value traded, and a limit keeps its row at
    or below zero. `delta` must leave the covariance positive semidefinite when taken off it.
    """

    def __init__(
        self, problem: Problem, model: Model, assets: Ints, low: Floats, high: Floats, delta: Floats
    ) -> None:
        self.low, self.high, self.delta = low, high, delta
        self.covariance = problem.matrix(assets)
        self.variance = problem.volatility[assets] ** 2
        self.current = problem.current[assets]

        # The objective is σ, or minus the worst-case return, or minus that over σ.
        self.by_return = isinstance(model, MaxReturn | MaxSharpe)
        self.by_ratio = isinstance(model, MaxSharpe)
        self.budget, self.target = math.inf, -math.inf
        if isinstance(model, MaxReturn):
            self.budget = model.risk_budget / problem.scale
        elif isinstance(model, MaxSharpe):
            self.budget = ratio_risk_limit(problem.market) / problem.scale
        elif isinstance(model, MinRisk):
            self.target = model.excess_target / problem.scale
        invested = max(problem.low[NET], -problem.high[NET], 0.0)
        self.least_risk = invested / math.sqrt((1 / delta).sum())  # as σ² ≥ Σδx²
        self.has_goal = not isinstance(model, LeastRisk)
        gamma = model.gamma if self.has_goal else 0.0
        self.risk_charge = gamma if model.uncertainty == "covariance" else 0.0
        self.spread_charge = gamma if model.uncertainty == "diagonal" else 0.0
        self._set_rows(problem, assets, gamma if model.uncertainty == "box" else 0.0)

    def _set_rows(self, problem: Problem, assets: Ints, box_charge: float) -> None:
        rows, low, high = problem.rows[NET:, assets], problem.low[NET:], problem.high[NET:]
        capped, floored = np.isfinite(high), np.isfinite(low)
        owned = float(np.abs(self.current).sum())
        gross, turnover = problem.high[GROSS], problem.high[TURNOVER] + owned
        kinked = [side for side in (gross, turnover) if math.isfinite(side)]

        loss, blank = -problem.rows[RETURN, assets], np.zeros((len(kinked), len(assets)))
        self.linear = np.vstack([loss, blank, rows[capped], -rows[floored]])
        sunk = problem.trade_cost * (problem.selling_all - owned)
        self.sides = np.concatenate([[-sunk], kinked, high[capped], -low[floored]])
        self.by_size, self.by_trade = np.zeros(self.linear.shape), np.zeros(len(self.linear))
        self.by_size[LOSS] = box_charge * problem.volatility[assets]
        self.by_trade[LOSS] = problem.trade_cost
        if math.isfinite(gross):
            self.by_size[1] = 1.0
        if math.isfinite(turnover):
            self.by_trade[len(kinked)] = 1.0
        self.largest = (np.abs(self.linear) + self.by_size).max(axis=1) + self.by_trade

        # The two rows of each limit that has two sides.
        self.caps = 1 + len(kinked) + np.flatnonzero(floored[capped])
        self.floors = 1 + len(kinked) + capped.sum() + np.flatnonzero(capped[floored])
        self.equalities = np.zeros(len(self.sides), dtype=bool)
        self.equalities[self.caps] = self.equalities[self.floors] = (low == high)[capped & floored]

    def product(self, weights: Floats) -> Floats:
        """The covariance times `weights`."""
        held = np.flatnonzero(weights)
        if 5 * len(held) < len(weights):
            return weights[held] @ self.covariance[held]
        return self.covariance @ weights

    def values(self, weights: Floats) -> Floats:
        """The value of each row."""
        traded = np.abs(weights - self.current).sum()
        kinked = self.by_size @ np.abs(weights) + self.by_trade * traded
        return self.linear @ weights + kinked - self.sides

    def slopes(self, weights: Floats) -> Floats:
        """Each row's slope in each weight."""
        trades = self.by_trade[:, None] * np.sign(weights - self.current)
        return self.linear + self.by_size * np.sign(weights) + trades

    def costs(self, pull: Floats, multipliers: Floats) -> Floats:
        """The costs of `response`: `pull` on each weight, and the rows at these multipliers."""
        costs = np.empty((3, len(pull)))
        costs[0] = pull + multipliers @ self.linear
        costs[1] = multipliers @ self.by_size
        costs[2] = multipliers @ self.by_trade
        return costs

    def netted(self, multipliers: Floats) -> Floats:
        """The same prices, with a multiplier on at most one side of each limit."""
        shared, net = (
            np.minimum(multipliers[self.caps], multipliers[self.floors]),
            multipliers.copy(),
        )
        net[self.caps] -= shared
        net[self.floors] -= shared
        return net

    def spread(self, weights: Floats) -> float:
        """s, the uncertainty of the diagonal shape."""
        return math.sqrt(weights @ (self.variance * weights))
