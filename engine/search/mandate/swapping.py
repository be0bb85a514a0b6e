"""Better portfolios by swaps, where the bound is too weak to guide a dive.

Around the best portfolio, the mandate becomes a quadratic: every limit that binds there is a stiff
penalty, and the return is held where it is. A tabu search minimises that, and the cone solver
confirms its best few sets.
"""

import math
import threading

import numpy as np

from ...common import Floats, Ints
from .ledger import Ledger
from .problem import Node, Problem
from .swaps import start_walk, tabu_search
from .workspace import GROSS, NET, NONE, PIVOT, RETURN, Goal

WORK = 6e7  # of one walk: some tens of milliseconds
MOST_STEPS = 1500
SHORTEST_TENURE, LONGEST_TENURE = 10, 30
ROW_PENALTY, LIMIT_PENALTY = 300.0, 10.0
BINDING = 1e-6
# A set is confirmed if the quadratic has it within this share of the best portfolio's variance.
NEARLY_AS_GOOD = 0.002


def search_swaps(
    ledger: Ledger, size: int, root: Node, random: np.random.Generator, stopping: threading.Event
) -> float:
    """One walk, from the best portfolio or from a random set near it. Returns its work."""
    problem, (held, positions) = ledger.problem, ledger.best(size)
    k, n = len(held), problem.n_assets
    if not 0 < k < n:
        return WORK
    model = _Quadratic(ledger, held, positions, root)
    movable = np.flatnonzero(np.isfinite(model.charge[held]))
    outside = np.setdiff1d(np.flatnonzero(np.isfinite(model.charge)), held)
    start, n_moved = held.copy(), int(random.random() ** 2 * min(len(movable), len(outside)))
    start[random.permutation(movable)[:n_moved]] = random.permutation(outside)[:n_moved]

    walk = start_walk(model.matrix, model.linear, model.charge, start)
    steps = int(np.clip(WORK / (5 * k * n), 20, min(MOST_STEPS, 20 * n)))
    tenures = random.integers(SHORTEST_TENURE, LONGEST_TENURE + 1, steps).clip(
        max=len(outside) // 2 + 1
    )
    tabu_search(model.matrix, model.low, model.high, walk, tenures)

    to_beat = model.value(held) - model.value(start) + NEARLY_AS_GOOD * model.variance
    for kept in np.argsort(walk.best_values):
        if walk.best_values[kept] < to_beat:
            assets = np.sort(walk.best_sets[kept])
            ledger.offer_unless_stopped(assets, model.near[assets], stopping)
    return 5.0 * k * n * steps + 20.0 * n * n + 1e7


class _Quadratic:
    """x'Mx − 2g'x plus a `charge` for each holding, with each asset kept to one side."""

    def __init__(self, ledger: Ledger, held: Ints, positions: Floats, root: Node) -> None:
        problem = ledger.problem
        weights, goal = np.zeros(problem.n_assets), ledger.goal(float(ledger.cutoffs[len(held)]))
        weights[held] = positions
        self.matrix, self.linear = problem.covariance.copy(), np.zeros(problem.n_assets)
        self.variance = float(weights @ self.matrix @ weights)
        diagonal = self.matrix.reshape(-1)[:: problem.n_assets + 1]
        if goal.diagonal and root.uncertainty[PIVOT] > 0:
            diagonal *= 1 - root.multipliers[RETURN] * goal.gamma / (2 * root.uncertainty[PIVOT])

        # An asset that is not held takes the side that the binding rows' multipliers favour.
        size = np.abs(weights)
        at_limit = np.minimum(size - problem.least, problem.most - size) < BINDING
        rows, free = _binding_rows(problem, goal, weights, np.sign(weights)), (size > 0) & ~at_limit
        slopes = self.matrix @ weights
        slopes -= np.linalg.lstsq(rows[:, free].T, slopes[free])[0] @ rows
        wanted = np.where(weights != 0, weights, -slopes)
        self.signs = np.where((wanted < 0) & (problem.intervals.low.min(axis=0) < 0), -1.0, 1.0)
        self.near = np.where(weights != 0, weights, self.signs)
        _, low, high = problem.intervals.nearest(np.arange(problem.n_assets), self.near)
        self.low = np.where(self.signs > 0, low.clip(min=0), low)
        self.high = np.where(self.signs < 0, high.clip(max=0), high)

        rows = _binding_rows(problem, goal, weights, self.signs)
        self.matrix += ROW_PENALTY * rows.T @ rows
        self.linear += ROW_PENALTY * (rows @ weights) @ rows
        trading = problem.current != 0
        pinned = LIMIT_PENALTY * ((at_limit | trading) & (weights != 0))
        diagonal += pinned
        self.linear += pinned * weights
        self.charge = pinned * weights**2
        # What is owned now is left alone, since no quadratic has the kink of its trades.
        locked = trading | (problem.choices < NONE) | (problem.choices == NONE)
        self.charge[locked] = np.inf
        self.charge[held[locked[held]]] = -np.inf

    def value(self, held: Ints) -> float:
        linear, charge = self.linear[held], self.charge[held]
        least = -linear @ np.linalg.solve(self.matrix[np.ix_(held, held)], linear)
        return float(least + charge[np.isfinite(charge)].sum())


def _binding_rows(problem: Problem, goal: Goal, weights: Floats, signs: Floats) -> Floats:
    """Their coefficients while each asset keeps its sign, scaled to be about 1."""
    values = problem.rows[NET:] @ weights
    binds = np.minimum(values - problem.low[NET:], problem.high[NET:] - values) < BINDING
    rows = list(problem.rows[NET:][binds])
    if math.isfinite(goal.least_return):
        rows.append(
            problem.rows[RETURN] - signs * (goal.box * problem.volatility + problem.trade_cost)
        )
    if problem.high[GROSS] - np.abs(weights).sum() < BINDING or problem.selling_all:
        rows.append(signs)
    matrix = np.reshape(rows, (-1, problem.n_assets))
    return matrix / np.sqrt((matrix**2).mean(axis=1, keepdims=True)).clip(min=1e-30)
