"""What is known so far: for each size, the best portfolio found and the best bound."""

import math
import threading
from collections.abc import Iterator
from concurrent.futures import Future, wait

import numpy as np

from ...common import Floats, Ints, frozen
from ...market import tangency
from ...problem import (
    SLACK,
    LeastRisk,
    MandatePath,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Model,
    gamma_limits,
    tolerance,
    uncertainty_of,
    uses,
)
from .convex.certificate import WILDEST
from .leaf import MANY_ASSETS, NEGLIGIBLE, Leaf, newton_steps, solve_by_newton, solve_leaf
from .problem import Problem
from .ratio import RatioGoal
from .workspace import KEPT, N_CHOICES, NONE, TRADES, Goal

# The share of the tolerance by which the search must beat a portfolio. The rest covers rounding.
MARGIN = 0.4
# A portfolio may miss its risk budget or target by this share of the risk of its positions.
GOAL_SLACK = 4e-9
MOST_AWAITED = 200  # assets
MOST_REMEMBERED = 50_000


class Ledger:
    """Safe to share between threads. Values only fall and bounds only rise."""

    def __init__(self, problem: Problem, model: Model, least_size: int) -> None:
        self.problem, self.model, self.least_size = problem, model, least_size
        self._lock = threading.Lock()
        self._ratio = RatioGoal(problem, model) if isinstance(model, MaxSharpe) else None
        n_sizes = problem.n_assets + 1
        self.value, self.bound = np.full(n_sizes, math.inf), self._floors()
        self.cutoffs = self.value.copy()  # only objectives below these are of interest
        self._sharpe = np.zeros(n_sizes)
        self._supports = [frozen(np.zeros(0, np.int64))] * n_sizes
        self._positions = [frozen(np.zeros(0))] * n_sizes
        self._leaves: dict[bytes, float] = {}
        self._large: dict[bytes, Future[float]] = {}
        self.improvements = 0
        self.stalled: set[int] = set()  # sizes that only the cone solver's failures keep open
        if problem.contradictory:
            self.bound[:] = math.inf
            return
        self.bound[: max(least_size, len(problem.constraints.always), problem.counts[0], 1)] = (
            math.inf
        )
        self.bound[0] = self._record(np.zeros(0, np.int64), np.zeros(0))

    def _floors(self) -> Floats:
        """For each size, a bound that takes no search: the optimum with no limit at all."""
        problem, model = self.problem, self.model
        if self._ratio is not None:
            return self._ratio.floors()
        floors = np.zeros(problem.n_assets + 1)
        if isinstance(model, LeastRisk):
            return floors
        if isinstance(model, MaxReturn):
            trusting = model if model.uncertainty == "covariance" else MaxReturn(model.risk_budget)
            floors[:] = trusting.value(tangency(problem.market, problem.universe)[0])
        if model.uncertainty != "covariance":
            limits = gamma_limits(problem.market, problem.constraints, model.uncertainty)
            needs_a_gain = isinstance(model, MinRisk) and model.excess_target > 0
            floors[limits <= model.gamma] = math.inf if needs_a_gain else 0.0
        return floors

    def goal(self, cutoff: float) -> Goal:
        """What a portfolio must do to go below `cutoff`, in the units of the kernels."""
        if self._ratio is not None:
            return self._ratio.to_beat(cutoff)
        model, scale = self.model, self.problem.scale
        assert not isinstance(model, MaxSharpe)
        risk = math.sqrt(cutoff) / scale if cutoff > 0 else -1.0
        risk = WILDEST if risk == math.inf else risk
        if isinstance(model, LeastRisk):
            return Goal(risk, -math.inf, 0.0, 0.0, False, False)
        gamma, box = (0.0, model.gamma) if model.uncertainty == "box" else (model.gamma, 0.0)
        distrust = float(gamma), float(box), model.uncertainty == "diagonal" and gamma > 0
        sunk = self.problem.trade_cost * self.problem.selling_all
        if isinstance(model, MaxReturn):
            return Goal(model.risk_budget / scale, sunk - cutoff / scale, *distrust, True)
        return Goal(risk, sunk + model.excess_target / scale, *distrust, False)

    def in_market_units(self, bound: float, least_risk: float, cutoff: float) -> float:
        """The kernels' bound as an objective, for a node with σ from `least_risk` up."""
        if self._ratio is not None:
            return self._ratio.node_bound(bound, least_risk, cutoff)
        problem = self.problem
        if isinstance(self.model, MaxReturn):
            return problem.scale * (bound + problem.trade_cost * problem.selling_all)
        return problem.scale**2 * bound

    def offer_unless_stopped(
        self, assets: Ints, near: Floats, stopping: threading.Event
    ) -> float | None:
        """As `offer`, or None after a stop.

        The cone solver cannot pause, and takes seconds over many assets. So it gets a thread of its
        own, which finishes for the sake of a later resumption.
        """
        if len(assets) <= MOST_AWAITED:
            return self.offer(assets, near)

        def work(result: Future[float]) -> None:
            try:
                result.set_result(self.offer(assets, near))
            except BaseException as error:  # whoever waits must hear of a panic too
                result.set_exception(error)

        key = self._key(assets, near)
        with self._lock:
            if key not in self._large:
                self._large[key] = Future()
                threading.Thread(target=work, args=(self._large[key],), daemon=True).start()
        while not wait([self._large[key]], 0.01).done:
            if stopping.is_set():
                return None
        return self._large[key].result()

    def _key(self, assets: Ints, near: Floats) -> bytes:
        return (N_CHOICES * assets + self.problem.intervals.nearest(assets, near)[0]).tobytes()

    def offer(self, assets: Ints, near: Floats) -> float:
        """Find the best weights of these assets, and keep them where they are the best.

        Each is held in the way that is nearest to its weight in `near`: long or short, and trimmed,
        kept or added to. Returns a bound on their objective.
        """
        problem = self.problem
        rows, low, high = problem.intervals.nearest(assets, near)
        key = (N_CHOICES * assets + rows).tobytes()
        if (known := self._leaves.get(key)) is not None:
            return known
        if len(assets) == 0:
            return self._record(assets, np.zeros(0))
        if (problem.current[assets] == 0).sum() - (rows == KEPT).sum() > problem.high[TRADES]:
            return math.inf
        solvers = [solve_leaf, solve_by_newton]
        if len(assets) >= MANY_ASSETS:
            solvers.reverse()
        bound = -math.inf
        for solver in solvers:  # each can fail where a problem is nearly degenerate
            leaf = solver(problem, self.model, assets, low, high)
            value, bound = self._keep(assets, leaf, low, high), max(bound, leaf.bound)
            if bound == math.inf or bound >= value - MARGIN * self._tolerance(value):
                break
        if len(self._leaves) < MOST_REMEMBERED:
            self._leaves[key] = bound
        return bound

    def solve_largest(self) -> Iterator[None]:
        """For a problem that `is_convex`: allow every asset, which also bounds every size."""
        problem = self.problem
        assets = np.flatnonzero(problem.intervals.possible.any(axis=0))
        if len(assets):
            _, low, high = problem.intervals.nearest(assets, np.zeros(len(assets)))
            if len(assets) <= MOST_AWAITED:  # too quick to be worth a pause
                leaf = solve_by_newton(problem, self.model, assets, low, high)
            else:
                leaf = yield from newton_steps(problem, self.model, assets, low, high)
            self._keep(assets, leaf, low, high)
            self.raise_bound(problem.n_assets, leaf.bound)

    def _keep(self, assets: Ints, leaf: Leaf, low: Floats, high: Floats) -> float:
        """Record a leaf's weights, less any that are only noise. Returns their objective."""
        if leaf.weights is None:
            return math.inf
        sizes = np.abs(leaf.weights)
        idle = (sizes <= NEGLIGIBLE * sizes.max() + 1e-10) & (low <= 0) & (high >= 0)
        kept = ~idle | (self.problem.choices[assets] < NONE)
        if sizes[~kept].any():  # the other weights must make up for them
            self.offer(assets[kept], leaf.weights[kept])
        value = self._record(assets[kept], np.where(idle, 0.0, leaf.weights)[kept])
        return value if value < math.inf else self._record(assets, leaf.weights)

    def _tolerance(self, value: float) -> float:
        return float(tolerance(self.problem.market, self.model, np.array(value)))

    def _record(self, assets: Ints, positions: Floats) -> float:
        """Check weights against the mandate as it was given, and return their objective."""
        market, mandate, model = self.problem.market, self.problem.constraints.mandate, self.model
        support, weights = self.problem.universe[assets], np.zeros(market.n_assets)
        weights[support] = positions = positions * self.problem.unit
        risk = market.risk_of(weights)
        mean = float(weights @ market.excess_mean) - mandate.cost(market.names, weights)
        worst = mean - model.gamma * uncertainty_of(market, weights, model.uncertainty)
        apart, slack = float(np.abs(weights) @ market.volatility), SLACK * self.problem.unit
        size, value = len(assets), -worst + 0.0 if isinstance(model, MaxReturn) else risk**2
        if self._ratio is not None:
            if worst <= self._ratio.least_ratio * risk:
                return math.inf
            value = -worst / risk
        if (
            size < self.least_size
            or not self.problem.constraints.always <= set(support.tolist())
            or (isinstance(model, MaxReturn) and risk > model.risk_budget * (1 + GOAL_SLACK))
            or (isinstance(model, MinRisk) and worst < model.excess_target - GOAL_SLACK * apart)
            or not all(use.room >= -slack for use in uses(mandate, market.names, weights))
        ):
            return math.inf
        margin = self._tolerance(value)
        with self._lock:
            held = np.array([len(each) for each in self._supports[size:]])
            # Within the solver's noise, the portfolio with fewer holdings wins.
            noise = 0.02 * margin * np.where(held > size, -1, 1)
            beaten = size + np.flatnonzero(value + noise < self.value[size:])
            support, positions = frozen(support), frozen(positions)
            for k in beaten:
                self._supports[k], self._positions[k] = support, positions
            self.value[beaten], self._sharpe[beaten] = value, mean / risk if risk else 0.0
            self.cutoffs[beaten] = np.minimum(self.cutoffs[beaten], value - MARGIN * margin)
            self.improvements += bool(beaten.size)
        return value

    def best(self, size: int) -> tuple[Ints, Floats]:
        """The best portfolio of up to `size` holdings, with its assets among the problem's."""
        with self._lock:
            support, positions = self._supports[size], self._positions[size]
        return np.searchsorted(self.problem.universe, support), positions / self.problem.unit

    def raise_bound(self, size: int, bound: float) -> None:
        """A bound for one size holds for every smaller one."""
        with self._lock:
            np.maximum(self.bound[: size + 1], bound, out=self.bound[: size + 1])

    def path(self, seconds: float) -> MandatePath:
        with self._lock:
            bound = np.where(self.bound >= self.cutoffs, self.value, self.bound)
            return MandatePath(
                self.problem.market,
                self.problem.constraints,
                self.model,
                self.least_size,
                tuple(self._supports),
                tuple(self._positions),
                frozen(self.value),
                frozen(bound),
                frozen(self._sharpe),
                seconds,
                frozenset(self.stalled),
            )
