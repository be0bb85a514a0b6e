"""The work on one open node: close it, or divide it into smaller ones."""

import math
import threading
from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial

import numpy as np

from ...common import Floats
from ...problem import MaxSharpe
from ..split import Split
from .bounding import relax
from .dive import FINISHED, FOUND, LEAF, OUT_OF_ROOM, dive
from .ledger import Ledger
from .problem import Node
from .relaxation import CLOSED, UNFINISHED
from .workspace import (
    HELD,
    IN_VAIN,
    LOW,
    NONE,
    TOP,
    TRADES,
    WORK,
    ActiveSet,
    Assets,
    Goal,
    Levels,
    allocate,
)

# A dive looks for a stop signal after this much work, a few milliseconds.
SLICE = 20_000_000
# And it hands its thread to other jobs after about a third of a second.
LONGEST_DIVE = 1e9
# The lengths of dives, in the time of one Newton step on δ: a first look, and before and after a
# fit.
SCOUT_STEPS, PROBE_STEPS, DIVE_STEPS = 1.0, 1.5, 150.0
ROOT_BARRIERS, NODE_BARRIERS = np.geomspace(0.7, 0.015, 10), np.geomspace(0.3, 0.015, 6)
# How much δ also serves the assets that are near to getting part of a holding.
BREADTH = 0.3
# A ratio's bound is tried this many times, each this share of the way from an open ratio.
RATIO_PROBES, RATIO_LEAP = 5, 0.3


class Explorer:
    """Looks in a node for portfolios whose objective is below `cutoff()`.

    `unsettled` is the least bound of the leaves that the cone solver could not close.
    """

    _node: Node
    _part: Assets
    _levels: Levels

    def __init__(
        self, ledger: Ledger, node: Node, cutoff: Callable[[], float], stopping: threading.Event
    ) -> None:
        self._ledger, self._problem = ledger, ledger.problem
        self._cutoff, self._stopping = cutoff, stopping
        self.unsettled, self.work = math.inf, 0.0
        self._load(node)

    def explore(self) -> Generator[None, None, list[Node]]:
        """Return the parts of the node that are still open.

        A δ fitted to the node shrinks its tree, but only a large tree repays the fitting. So a
        short dive comes first.
        """
        if not (yield from self.relax()):
            return []
        node = self.node()
        pieces = self.dive(PROBE_STEPS * self._step_work)
        if not pieces or self._stopping.is_set():
            return pieces
        self._load(node)
        if not (yield from self.fit_split(NODE_BARRIERS)):
            return []
        return self.dive(min(DIVE_STEPS * self._step_work, LONGEST_DIVE))

    def relax(self) -> Generator[None, None, bool]:
        """Solve the node's relaxation, and fix what it allows. False if that closes it."""
        while True:
            limit = int(self._levels.counters[WORK]) + 5 * SLICE
            state = relax(*self._kernel_arguments(), limit)
            if state != UNFINISHED:
                return state != CLOSED
            yield

    def fit_split(self, barriers: Floats) -> Generator[None, None, bool]:
        """Move δ toward the assets on which the bound depends, with a Newton step per barrier.

        A tighter bound rules out more assets, and fewer assets allow a larger δ. False if the node
        closes on the way.
        """
        split, weights = None, np.zeros(0)
        for barrier in barriers:
            if not (yield from self.relax()):
                return False
            need = self._need_for_delta()
            weights = need if split is None else (weights + need) / 2
            alive = (self._levels.choices[0] & HELD) != 0
            if not alive.any():
                break
            if alive.mean() < 0.85:
                self._load(self.node())
                split, weights = None, weights[alive]
            # Newton steps are short near the boundary, so back away from it first.
            split = split or Split(self._matrix, 0.9 * self._part.delta)
            self.work += self._step_work
            split.step(weights / weights.mean() + 1e-3, barrier)
            if len(split.delta) == self._problem.n_assets:
                self._problem.delta = split.delta
            self._part = self._problem.part(self._node.assets, self._matrix, split.delta)
            yield
        if not (yield from self.relax()):
            return False
        if isinstance(self._ledger.model, MaxSharpe):
            yield from self._probe_ratio()
        return True

    def _probe_ratio(self) -> Generator[None, None, None]:
        """Raise the node's bound to a ratio at which its relaxation closes.

        The certificate at the cutoff is tight at one σ only, and so bounds the ratio poorly.
        """
        node, still_open = self.node(), min(self._cutoff(), 0.0)
        closed = node.bound
        for _ in range(RATIO_PROBES):
            if closed >= still_open or self._stopping.is_set():
                break
            trial = still_open + RATIO_LEAP * (closed - still_open)
            probe = Explorer(self._ledger, node, partial(float, trial), self._stopping)
            if (yield from probe.relax()):
                still_open = trial
            else:
                closed = trial
        self._node = replace(self._node, bound=closed)

    def scout(self) -> list[Node]:
        """After `relax`, look for a better portfolio: by rounding, or else in a short dive."""
        cutoff = self._cutoff()
        self._round_off()
        if self._cutoff() < cutoff:
            return [self.node()]
        return self.dive(SCOUT_STEPS * self._step_work, until_better=True)

    def _round_off(self) -> None:
        """Offer the largest positions that fit."""
        weights, choices = self._with_few_trades(), self._levels.choices[0]
        merit = np.where(choices < NONE, np.inf, np.abs(weights) * np.sqrt(self._active.curvature))
        least = self._problem.least[self._node.assets]
        wanted = np.count_nonzero((choices < NONE) | (np.abs(weights) > least / 2))
        kept = np.sort(np.argsort(-merit)[: np.clip(wanted, *self._levels.count_range[0])])
        self._ledger.offer_unless_stopped(self._node.assets[kept], weights[kept], self._stopping)

    def _with_few_trades(self) -> Floats:
        """The relaxation's weights, with only as many of the largest trades as are allowed."""
        weights, current = self._levels.weights[0].copy(), self._part.current
        if math.isfinite(allowed := self._part.high[TRADES] + np.count_nonzero(current)):
            untraded = np.argsort(-np.abs(weights - current))[max(int(allowed), 0) :]
            weights[untraded] = current[untraded]
        return weights

    def costs(self) -> Floats:
        """After `relax`, what holding each asset adds to the bound. It is negative for the best."""
        return np.where(self._levels.choices[0] & HELD, self._active.cost.min(axis=0), np.inf)

    def _need_for_delta(self) -> Floats:
        """With a share z of a holding at the knee t, δt²z(1 − z) is the bound's slope in log δ."""
        weights, free = self._levels.weights[0], self._levels.choices[0] > NONE
        knee = np.where(weights < 0, self._active.knee[1], self._active.knee.max(axis=0)) + 1e-30
        share, worth = np.minimum(np.abs(weights) / knee, 1), self._part.delta * knee**2
        nearness = 1 / (1 + np.abs(self.costs()) / worth)
        need = free * worth * (share * (1 - share) + BREADTH * nearness**2)
        return need / (need.mean() or 1.0) + 1e-6

    def dive(self, work: float, until_better: bool = False) -> list[Node]:
        """Search for this long, or with `until_better` until the first better portfolio."""
        counters, first_cutoff = self._levels.counters, self._cutoff()
        end = int(counters[WORK] + work)
        while True:
            before, cutoff = int(counters[WORK]), self._cutoff()
            outcome = dive(*self._kernel_arguments(), min(before + SLICE, end))
            self.work += int(counters[WORK]) - before
            if outcome == FINISHED:
                return []
            if outcome in (FOUND, LEAF):
                self._offer(is_leaf=outcome == LEAF)
            if outcome == FOUND:
                counters[IN_VAIN] = self._cutoff() >= cutoff
                if counters[TOP] == 0:  # undivided, the node would only come back
                    end = max(end, int(counters[WORK]) + 1)
            spent = counters[WORK] >= end or self._stopping.is_set()
            if spent or outcome == OUT_OF_ROOM or (until_better and self._cutoff() < first_cutoff):
                return [self.node(level) for level in range(counters[TOP] + 1)]

    def node(self, level: int = 0) -> Node:
        """Each level of a stopped dive is a node, and together they cover what is left."""
        levels = self._levels
        alive = np.flatnonzero(levels.choices[level] & HELD)
        bound = self._ledger.in_market_units(
            levels.bound[level], levels.uncertainty[level, LOW], self._cutoff()
        )
        return Node(
            self._node.assets[alive],
            levels.choices[level, alive],
            tuple(levels.count_range[level].tolist()),
            tuple(levels.uncertainty[level].tolist()),
            max(self._node.bound, bound),
            self._part.delta[alive],
            levels.weights[level, alive],
            levels.multipliers[level].copy(),
        )

    @property
    def _step_work(self) -> float:
        n = len(self._node.assets)
        return 0.3 * n**3 + 60 * n**2 + 8e5

    def _kernel_arguments(self) -> tuple[Assets, Levels, ActiveSet, Goal, float]:
        cutoff = self._cutoff()
        # With no portfolio known, a mandate may be impossible by a hair, which only the rows show.
        slack = 2e-5 if cutoff < math.inf else 1e-7
        return self._part, self._levels, self._active, self._ledger.goal(cutoff), slack

    def _load(self, node: Node) -> None:
        self._node, self._matrix = node, self._problem.matrix(node.assets)
        self._part = self._problem.part(node.assets, self._matrix, node.delta)
        levels, self._active = allocate(len(node.assets), len(node.multipliers))
        self._levels = levels
        levels.choices[0], levels.weights[0], levels.multipliers[0] = (
            node.choices,
            node.weights,
            node.multipliers,
        )
        levels.count_range[0], levels.uncertainty[0], levels.bound[0] = (
            node.count_range,
            node.uncertainty,
            -math.inf,
        )

    def _offer(self, is_leaf: bool) -> None:
        level = int(self._levels.counters[TOP])
        choices, weights = self._levels.choices[level], self._levels.weights[level]
        held = (choices < NONE) | (weights != 0)
        bound = self._ledger.offer_unless_stopped(
            self._node.assets[held], weights[held], self._stopping
        )
        if is_leaf and bound is not None:
            if bound < self._cutoff():
                self.unsettled = min(self.unsettled, max(bound, self.node(level).bound))
            self._levels.counters[TOP] -= 1
