"""What to work on next when the covariance has factors: δ is known, and the root decides most."""

import numpy as np

from ...common import Floats
from ...market import Factors
from ..lanes import IDLE, Job, Lane
from .explorer import FOR_DEEP_TREES, Workshop
from .factor_bound import FactorBound, FactorRelaxation
from .goal import Goal
from .problem import Node
from .strategy import Strategy

# δ stays this far below the specific variances, so that rounding cannot make Q indefinite.
MARGIN = 1e-6
# In the first pass over the sizes, one relaxation serves those up to this many times its own.
REACH = 1.08
# Swaps take N² steps each. In a large market they pay only at small sizes, where rounding is poor.
LARGE_MARKET, MOST_WALKED = 500, 30


class FactorStrategy(Strategy):
    def __init__(self, shop: Workshop, whole_path: Goal, settings: Goal, factors: Factors) -> None:
        super().__init__(shop, whole_path, settings)
        self._relaxation = FactorRelaxation(shop.problem, factors)
        self._even = self._delta = (1 - MARGIN) * factors.specific
        self._exposures: dict[int, Floats] = {}  # w, by size
        self._surveyed = shop.problem.n_pinned
        self.lanes.insert(0, Lane(self._survey(), share=16))
        self.lanes += [Lane(self._try_each(settings), 8), Lane(self._try_each(whole_path), 4)]

    def _split_evenly(self) -> Job:
        yield from ()

    def _largest_walked(self) -> int:
        if self._problem.n_assets <= LARGE_MARKET:
            return self._largest_open()
        return min(self._largest_open(), self._problem.n_pinned + MOST_WALKED)

    def _ready(self, size: int) -> bool:
        return size <= self._surveyed

    def _survey(self) -> Job:
        """A good bound and a good support for every size of interest, before any proof."""
        while True:
            first, largest = self._surveyed + 1, self._largest_open()
            if first > largest:
                yield IDLE
                continue
            last = min(int(REACH * first), largest)
            bound = self._relax((first + last) // 2)
            for size in range(first, last + 1):
                self._round(bound, size)
                self._surveyed = size
                yield None

    def _try_each(self, goal: Goal) -> Job:
        """Most sizes close at the first try, so they need not wait behind the few that do not."""
        tried = np.zeros(self._problem.n_assets + 1, dtype=bool)
        while True:
            sizes = goal.open_sizes()
            sizes = sizes[~tried[sizes]]
            if len(sizes) and self._ready(size := int(sizes[0])):
                tried[size] = True
                yield from self._advance(self._tree(size, goal.targets()[size]), FOR_DEEP_TREES)
            else:
                yield IDLE

    def _fit(self, size: int) -> Job:
        self._fitted[size] = (self._delta, self._relax(size).y)
        yield None

    def _narrowed(self, node: Node, size: int, target: float) -> Node:
        """At the root, hold or drop every asset that its score decides: few are then left."""
        pinned = self._problem.pinned
        if (node.free == pinned).any():
            return node
        bound, slots = self._relax(size), size - self._problem.n_pinned
        self._round(bound, size)
        needed, undecided = bound.decide(slots, max(target, self._ledger.cutoff(size)))
        held, free = pinned.copy(), np.zeros_like(pinned)
        held[needed] = free[undecided] = True
        return Node(held, free, min(node.bound, float(bound.bounds[slots])), self._delta, bound.y)

    def _relax(self, size: int) -> FactorBound:
        known = np.array(list(self._exposures))
        start = self._exposures[known[np.abs(known - size).argmin()]] if known.size else None
        bound = self._relaxation.solve(size - self._problem.n_pinned, start)
        self._exposures[size] = bound.exposure
        self._ledger.cap_from(self._problem.n_pinned, bound.bounds)
        return bound

    def _round(self, bound: FactorBound, size: int) -> None:
        best = bound.ranked[: size - self._problem.n_pinned]
        self._ledger.offer(np.concatenate([np.flatnonzero(self._problem.pinned), best]))
