"""The work on one open node: close it, or divide it into smaller ones."""

import threading
from collections.abc import Callable, Generator, Iterator
from typing import NamedTuple

import numpy as np

from ...common import Flags, Floats
from ..cholesky import Cholesky
from ..lanes import Stopping
from ..split import Split
from .dive import FINISHED, FOUND, OUT_OF_ROOM, dive
from .ledger import Ledger
from .problem import Node, Problem, reduce
from .relaxation import Relaxation, converge
from .stack import FREE, TOP, WORK, Stack, allocate, load

# A dive looks for a stop signal after this much work, a few milliseconds.
SLICE = 20_000_000
# And it hands its thread to other jobs after about half a second.
LONGEST_DIVE = 2e9
# The lengths of the dives before and after δ is fitted, in the time of one Newton step on δ.
PROBE_STEPS, DIVE_STEPS = 8, 200
REFIT_STEPS = 5


class Breadth(NamedTuple):
    """How much δ also serves the assets that are near to getting part of a slot.

    That loosens a node's own bound and tightens its descendants'.
    """

    weight: float
    power: int


FOR_DEEP_TREES, FOR_SHALLOW_TREES = Breadth(0.1, 2), Breadth(0.01, 4)


class Workshop:
    """What all explorers of a search share."""

    def __init__(self, problem: Problem, ledger: Ledger) -> None:
        self.problem, self.ledger = problem, ledger
        self.stopping = Stopping()
        self._per_thread = threading.local()

    @property
    def stack(self) -> Stack:
        """This thread's. A paused job may resume on another, so none keeps it across a yield."""
        if not hasattr(self._per_thread, "stack"):
            self._per_thread.stack = allocate(self.problem.n_assets, self.problem.long_only)
        return self._per_thread.stack


class Explorer:
    """Looks in a node for supports of `size` assets whose H² exceeds `cutoff()`."""

    def __init__(self, shop: Workshop, node: Node, size: int, cutoff: Callable[[], float]) -> None:
        self._shop, self._size, self._cutoff = shop, size, cutoff
        self.bound, self.delta, self.y = node.bound, node.delta.copy(), node.y.copy()
        self.work = 0  # spent on dives
        self._narrow(node.held, node.free)

    def explore(self, breadth: Breadth) -> Generator[None, None, list[Node]]:
        """Return the parts of the node that are still open.

        A δ fitted to the node shrinks its tree, but only a large tree repays the fitting. So a
        short dive comes first.
        """
        if self._closed_by_drop_costs():
            return []
        step_work = 0.4 * self._width**3 + 100 * self._width**2 + 3e5
        pieces = self._dive(PROBE_STEPS * step_work)
        if not pieces or self._shop.stopping.is_set():
            return pieces
        yield from self.fit_split(np.geomspace(0.3, 0.07, REFIT_STEPS), breadth)
        return self._dive(DIVE_STEPS * step_work)

    def relax(self, precision: float = 0.03) -> Relaxation:
        """Solve the node's relaxation, leaving it loaded in the stack."""
        stack, part = self._shop.stack, self._part
        scale = self.delta[part.assets] ** -0.5
        load(stack, part.matrix, part.mean, scale, self.y[part.assets], part.held)
        stack.slots[0], stack.base[0] = self._slots, part.base
        state = converge(stack, self._cutoff(), precision, 100)
        stack.bound[0] = self.bound = min(self.bound, state.bound)
        self.y[part.assets] = stack.y[0, : self._width] * scale
        if self._is_root:
            self._bound_every_size(stack)
        return state

    def fit_split(self, barriers: Floats, breadth: Breadth) -> Iterator[None]:
        """Move δ toward the assets on which the bound depends, with a Newton step per barrier."""
        assets, weights = self._part.assets, None
        # Newton steps are short near the boundary, so back away from it first.
        split = Split(self._part.matrix, 0.95 * self.delta[assets])
        for barrier in barriers:
            knee = self.relax().knee
            if self.bound <= self._cutoff() or knee <= 0:
                return
            need = self._need_for_delta(knee, breadth)
            weights = need if weights is None else (weights + need) / 2
            split.step(weights, barrier)
            self.delta[assets] = split.delta
            yield

    def _need_for_delta(self, knee: float, breadth: Breadth) -> Floats:
        """With a share z of a slot, z (1 − z) is the bound's slope in an asset's log δ."""
        stack = self._shop.stack
        share = np.abs(stack.y[0, : self._width]) / knee
        pull = np.sqrt(self._scores(stack)) / knee
        nearness = np.minimum(pull, 1 / pull.clip(min=1))
        need = (share * (1 - share)).clip(min=0) + breadth.weight * nearness**breadth.power
        return need / (need.mean() or 1.0) + 1e-3

    def _scores(self, stack: Stack) -> Floats:
        residual = stack.residual[0, : self._width]
        return (residual.clip(min=0) if stack.long_only else residual) ** 2

    def _narrow(self, held: Flags, free: Flags) -> None:
        problem = self._shop.problem
        self._held, self._free, self._part = held, free, reduce(problem, held, free)
        self._slots, self._width = self._size - int(held.sum()), len(self._part.assets)
        self._is_root = self._size - self._slots == problem.n_pinned and bool((held | free).all())

    def _closed_by_drop_costs(self) -> bool:
        """Hold every asset whose removal alone would bring all the rest below the cutoff."""
        part = self._part
        if self._shop.problem.long_only or not 0 < self._width < 3 * self._slots:
            return False
        inverse = Cholesky(part.matrix).inverse()
        weights = inverse @ part.mean
        without = part.base + part.mean @ weights - weights**2 / np.diagonal(inverse)
        needed = np.zeros_like(self._held)
        needed[part.assets] = without <= self._cutoff()
        if needed.sum() > self._slots:
            return True
        if needed.sum() > 0.1 * self._width:
            self._narrow(self._held | needed, self._free & ~needed)
        return False

    def _bound_every_size(self, stack: Stack) -> None:
        """At the root, one y bounds all sizes: each adds the next largest score."""
        part, n = self._part, self._width
        y, residual, scores = stack.y[0, :n], stack.residual[0, :n], self._scores(stack)
        fixed = part.base + y @ (stack.mean[0, :n] - residual) + scores[part.held].sum()
        bounds = fixed + np.cumsum(np.sort(scores[~part.held])[::-1])
        self._shop.ledger.cap_from(self._shop.problem.n_pinned + 1, bounds)

    def _dive(self, work: float) -> list[Node]:
        if self._slots == 0 or self._free.sum() <= self._slots:
            self._shop.ledger.offer(np.flatnonzero(self._held | (self._free & (self._slots > 0))))
            return []
        self.relax()
        stack, found = self._shop.stack, np.zeros(self._width, dtype=bool)
        end = int(stack.counters[WORK] + min(work, LONGEST_DIVE))
        while True:
            before = int(stack.counters[WORK])
            outcome = dive(stack, self._cutoff(), min(before + SLICE, end), found)
            self.work += int(stack.counters[WORK]) - before
            if outcome == FINISHED:
                return []
            if outcome == FOUND:
                support = self._held.copy()
                support[self._part.assets[found]] = True
                self._shop.ledger.offer(np.flatnonzero(support))
            spent = stack.counters[WORK] >= end or self._shop.stopping.is_set()
            if spent or outcome == OUT_OF_ROOM:
                return list(self._unexplored(stack))

    def _unexplored(self, stack: Stack) -> Iterator[Node]:
        """Each level of a stopped dive is a node, and together they cover what is left."""
        assets, held = self._part.assets, self._held.copy()
        for level in range(stack.counters[TOP] + 1):
            if level > 0:
                held[assets[stack.entered[level]]] = True
            if stack.bound[level] > self._cutoff():
                n, free = stack.width[level], np.zeros_like(held)
                free[assets[stack.asset[level, :n]]] = stack.status[level, :n] == FREE
                yield Node(held.copy(), free, float(stack.bound[level]), self.delta, self.y)
