"""The search's view of a market, and the nodes that divide its supports."""

from dataclasses import dataclass

import numpy as np

from ...common import Flags, Floats, Ints, submatrix
from ...market import Factors, Market, best_direction, correlation_factors, factor_direction
from ...problem import Constraints
from ..cholesky import Cholesky

# A long-only support with more assets than this is solved a part at a time.
MANY_ASSETS = 60


class Problem:
    """The allowed assets at unit variance. Its supports are positions in `universe`."""

    def __init__(self, market: Market, constraints: Constraints) -> None:
        self.universe = constraints.universe(market)
        self.n_assets = len(self.universe)
        self.matrix = market.correlation(self.universe)
        self.factors = correlation_factors(market, self.universe)
        self.mean = market.asset_sharpe[self.universe]
        self.volatility = market.volatility[self.universe]
        self.long_only = bool(constraints.long_only)
        self.pinned = np.isin(self.universe, sorted(constraints.always))
        self.n_pinned = len(constraints.always)

    def value(self, support: Ints) -> tuple[float, Floats]:
        """H² of a support from a fresh factor, and the weights D⁻¹r that go with it."""
        if self.factors is not None:
            return factor_direction(self.factors.among(support), self.mean[support], self.long_only)
        if self.long_only and len(support) > MANY_ASSETS:
            return self._value_from_few(support)
        matrix, mean = submatrix(self.matrix, support, support), self.mean[support]
        if self.long_only or len(support) == 0:
            return best_direction(matrix, mean, self.long_only)
        direction = Cholesky(matrix).solve(mean)
        return float(mean @ direction), direction

    def _value_from_few(self, support: Ints) -> tuple[float, Floats]:
        """Long-only, few assets are held. So solve among some, and add others until none gains.

        With r − Dx ≤ 0 for all that are left out, x also solves the problem in which their means
        are raised to Dx, whose H² cannot be lower. That is the proof.
        """
        mean, direction, value = self.mean[support], np.zeros(len(support)), 0.0
        gain, tried = mean.copy(), np.zeros(len(support), dtype=bool)
        while (gain > 0).any():
            newcomers = np.argsort(-gain)[: max(MANY_ASSETS // 2, tried.sum() // 2)]
            tried[newcomers[gain[newcomers] > 0]] = True
            assets = support[tried]
            matrix = submatrix(self.matrix, assets, assets)
            value, direction[tried] = best_direction(matrix, mean[tried], long_only=True)
            held = np.flatnonzero(direction)
            product = (direction[held] @ self.matrix[support[held]])[support]
            gain = np.where(tried, 0.0, mean - product)
        return value, direction


@dataclass(frozen=True, eq=False)
class Node:
    """The supports that contain all of `held`, and otherwise only `free` assets."""

    held: Flags
    free: Flags
    bound: float
    delta: Floats  # valid for this node; like `y`, it has an entry for every asset
    y: Floats


@dataclass(frozen=True, eq=False)
class Reduced:
    """A node as a smaller problem. Held assets are eliminated, unless their signs matter."""

    assets: Ints
    held: Flags  # among `assets`
    matrix: Floats
    mean: Floats
    base: float  # H² of the eliminated assets


def reduce(problem: Problem, held: Flags, free: Flags) -> Reduced:
    assets = np.flatnonzero(free | held if problem.long_only else free)
    if problem.factors is not None and not problem.long_only and held.any():
        return _reduce_by_factors(problem.factors, problem.mean, np.flatnonzero(held), assets)
    whole = len(assets) == problem.n_assets  # many jobs work on the root, and share its matrix
    matrix = problem.matrix if whole else submatrix(problem.matrix, assets, assets)
    mean, base = problem.mean[assets], 0.0
    if not problem.long_only and held.any():
        gone = np.flatnonzero(held)
        factor = np.linalg.cholesky(submatrix(problem.matrix, gone, gone))
        known = np.column_stack([problem.mean[gone], submatrix(problem.matrix, gone, assets)])
        whitened = np.linalg.solve(factor, known)
        explained, coupling = whitened[:, 0], whitened[:, 1:]
        matrix -= coupling.T @ coupling
        mean, base = mean - explained @ coupling, float(explained @ explained)
    return Reduced(assets, held[assets], matrix, mean, base)


def _reduce_by_factors(factors: Factors, mean: Floats, gone: Ints, assets: Ints) -> Reduced:
    """Holding assets hedges part of each factor, and leaves the specific variances as they are."""
    held, left = factors.among(gone), factors.among(assets)
    base, direction = factor_direction(held, mean[gone], long_only=False)
    matrix = left.loadings @ np.linalg.solve(held.precision(), left.loadings.T)
    matrix = (matrix + matrix.T) / 2 + np.diag(left.specific)
    unexplained = mean[assets] - left.loadings @ (direction @ held.loadings)
    return Reduced(assets, np.zeros(len(assets), dtype=bool), matrix, unexplained, base)
