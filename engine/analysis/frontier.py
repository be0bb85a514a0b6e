"""Efficient frontiers: the sparse robust one in exact pieces, and the classical hyperbola.

A frontier is traced by the goal: the risk budget T in P2, the target above cash r̄ in P1. The number
of holdings depends on β / T or β / r̄² alone, so each interval of β is an interval of the goal, on
which the portfolio only grows in scale.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from ..common import Floats, Ints, round_within, significant
from ..market import Market
from ..problem import (
    MaxSharpe,
    MinRisk,
    Model,
    Setting,
    SharpePath,
    SizePath,
    gamma_limits,
    paper_model,
)
from .sparsity import beta_intervals
from .suggestion import HANDFUL

Parameter = Literal["gamma", "beta", "max_assets"]


@dataclass(frozen=True)
class Point:
    """Returns include cash."""

    goal: float
    volatility: float
    expected_return: float
    worst_case_return: float


@dataclass(frozen=True, eq=False)
class Piece:
    """For `start` < goal ≤ `end` the best portfolio found holds `assets`, on a straight line."""

    size: int
    assets: Ints
    start: float
    end: float
    proven: bool
    sharpe: float
    gamma: float
    risk_free: float
    volatility_per_goal: float

    def at(self, goal: float) -> Point:
        volatility = goal * self.volatility_per_goal
        expected = self.risk_free + self.sharpe * volatility
        return Point(goal, volatility, expected, expected - self.gamma * volatility)

    def round_points(self, spacing: float) -> list[Point]:
        """Points inside a finite piece, at round goals about `spacing` apart in volatility."""
        count = math.ceil((self.end - self.start) * self.volatility_per_goal / spacing)
        goals = np.linspace(self.start, self.end, 2 * count + 1)[1::2]
        return [self.at(round_within(float(goal), self.start, self.end, 3)) for goal in goals]


@dataclass(frozen=True)
class Hyperbola:
    """Fully invested portfolios of least variance, short sales allowed, from their vertex."""

    least_volatility: float
    vertex_return: float
    slope: float  # of the asymptotes; zero when all means are equal

    def curve(self, max_volatility: float, count: int = 121) -> tuple[Floats, Floats]:
        """Volatilities and expected returns, from the lower branch to the upper."""
        reach = math.acosh(max(max_volatility / self.least_volatility, 1.0)) if self.slope else 0.0
        angle = np.linspace(-reach, reach, count)
        rise = self.slope * self.least_volatility * np.sinh(angle)
        return self.least_volatility * np.cosh(angle), self.vertex_return + rise


def goal_of(model: Model) -> float:
    model = paper_model(model)
    return model.excess_target if isinstance(model, MinRisk) else model.risk_budget


def sparse_frontier(
    path: SharpePath, setting: Setting, max_volatility: float = math.inf
) -> tuple[Piece, ...]:
    """The invested pieces at the setting's β and γ, cut off at `max_volatility`.

    P2 is all cash below the first. In P1 pieces overlap in volatility: where another holding
    becomes worth its β, the variance drops.
    """
    model, pieces = paper_model(setting.model), []
    for interval in beta_intervals(path, setting):
        if interval.size == 0 or (setting.beta == 0 and interval.low > 0):
            continue
        per_goal = model.volatility(interval.sharpe) / goal_of(model)
        start = _goal_at(setting, interval.high)
        end = min(_goal_at(setting, interval.low), max_volatility / per_goal)
        if start < end:
            line = interval.sharpe, model.gamma, path.market.risk_free, per_goal
            pieces.append(Piece(interval.size, interval.assets, start, end, interval.proven, *line))
    return tuple(pieces)


def family(path: SizePath, setting: Setting, over: Parameter) -> dict[float, Setting]:
    """Up to six settings that differ in one parameter, by its value, ascending.

    The setting's own γ or β is among them. Over the cap on holdings β is zero, so that each
    frontier is the best of its size.
    """
    if over == "gamma":
        best = path.sharpe[min(setting.max_assets or path.max_size, path.max_size)]
        if not isinstance(path, SharpePath):  # this must not move as a search goes on
            best = np.abs(path.market.asset_sharpe).max()
        if (shape := setting.model.uncertainty) != "covariance":
            limits = gamma_limits(path.market, path.constraints, shape)
            best = limits[min(setting.max_assets or HANDFUL, path.max_size)]
        spread = {significant(share * best) for share in (0.15, 0.3, 0.5, 0.7)}
        own = setting.model.gamma
        gammas = sorted(spread - {min(spread, key=lambda g: abs(g - own))} | {0.0, own})
        return {g: replace(setting, model=replace(setting.model, gamma=g)) for g in gammas}
    if over == "beta":
        invested = [each for each in beta_intervals(path, setting) if each.size]
        picked = [invested[i - 1] for i in _spread(1, len(invested))]
        others = {each.typical_beta for each in picked if not each.low <= setting.beta < each.high}
        if isinstance(setting.model, MaxSharpe):  # its frontiers are P2's, where β is a return
            risk = float(np.median(path.market.volatility))
            others = {significant(risk * beta) for beta in others if beta}
        betas = sorted({setting.beta, *others})
        return {beta: replace(setting, beta=beta) for beta in betas}
    caps = _spread(max(path.sizes.start, setting.min_assets), path.sizes.stop - 1)
    return {k: replace(setting, beta=0.0, max_assets=k) for k in caps}


def hyperbola(market: Market, assets: Ints) -> Hyperbola:
    """The classical frontier of these assets, of which there must be at least one."""
    volatility, mean = market.volatility[assets], market.mean[assets]
    factor = cho_factor(market.correlation(assets), check_finite=False)
    weights = cho_solve(factor, 1 / volatility) / volatility
    vertex = float(weights @ mean / weights.sum())
    spread = (mean - vertex) / volatility
    slope = math.sqrt(spread @ cho_solve(factor, spread)) if np.ptp(mean) else 0.0
    return Hyperbola(1 / math.sqrt(weights.sum()), vertex, slope)


def market_lines(path: SharpePath, gamma: float, volatility: float) -> tuple[float, float]:
    """The expected and worst-case return of the best mix of all allowed assets."""
    expected = path.market.risk_free + float(path.sharpe[-1]) * volatility
    return expected, expected - gamma * volatility


def _goal_at(setting: Setting, breakpoint: float) -> float:
    """The goal at which a breakpoint of β has moved to the setting's own β."""
    if breakpoint == 0:
        return math.inf
    ratio = setting.beta / breakpoint
    model = setting.model
    return goal_of(model) * (math.sqrt(ratio) if isinstance(model, MinRisk) else ratio)


def _spread(first: int, last: int) -> list[int]:
    """Up to five whole numbers, closer together at the start, where most changes."""
    if last - first < 5:
        return list(range(first, last + 1))
    return sorted({round(value) for value in np.geomspace(first, last, 5)})
