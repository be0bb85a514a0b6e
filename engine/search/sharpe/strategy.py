"""What to work on next: incumbents, proofs from both ends, and the widest gap."""

import threading
from collections.abc import Iterable

import numpy as np

from ...common import Flags, Floats, Ints
from ..lanes import IDLE, Job, Lane
from ..split import starting_split
from ..tree import Tree
from .explorer import FOR_DEEP_TREES, FOR_SHALLOW_TREES, Breadth, Explorer, Workshop
from .goal import Goal
from .incumbents import Walker
from .problem import Node, reduce

# Each round of tightening aims at this fraction of a size's gap.
TIGHTEN = 0.85
# Easy markets are proven within this many seconds, before a bound or a restart is worth anything.
HEAD_START = 0.1
# After this much work, about a second, a proof gets half its share of the time, and so on.
PATIENCE = 4e9
# Restarts lose half their share after this many have failed in a row.
SHAKE_PATIENCE = 100


class Strategy:
    def __init__(self, shop: Workshop, whole_path: Goal, settings: Goal) -> None:
        self._shop, self._problem, self._ledger = shop, shop.problem, shop.ledger
        self._goals = (settings, whole_path)
        self._walker = Walker(shop.problem, shop.ledger)
        self._lock = threading.Lock()
        self._trees: dict[tuple[int, bool], Tree[Node]] = {}
        self._even: Floats | None = None  # a δ that favours no asset
        self._centre: Floats | None = None  # a smaller one, which fits faster
        self._fitted: dict[int, tuple[Floats, Floats]] = {}  # δ and y by size
        self._tightening: set[int] = set()
        self.lanes = [
            Lane(self._walk(), share=8),
            Lane(self._split(), share=4),
            Lane(self._shake(), share=4, charged=HEAD_START),
        ]
        for goal, share in ((settings, 4), (whole_path, 1)):
            for end in (0, -1):
                self.lanes.append(Lane(self._prove(goal, end), share))
                self.lanes.append(Lane(self._tighten(goal), share / 4, charged=HEAD_START / share))

    def _largest_open(self) -> int:
        return max(int(goal.open_sizes().max(initial=0)) for goal in self._goals)

    def _largest_walked(self) -> int:
        return self._largest_open()

    def _ready(self, size: int) -> bool:
        """A tree is wasted on a size that has no good incumbent yet, unless it must find one."""
        return self._even is not None and (self._problem.long_only or size <= self._walker.reached)

    def _walk(self) -> Job:
        while True:
            if not self._problem.long_only and self._largest_walked() > self._walker.reached:
                yield from self._walker.up_and_down(self._largest_walked)
            yield IDLE

    def _shake(self) -> Job:
        random, shaker = np.random.default_rng(0), Walker(self._problem, self._ledger)
        failures = 0
        while True:
            urgent, others = (goal.open_sizes() for goal in self._goals)
            sizes = urgent if len(urgent) and (random.random() < 0.5 or not len(others)) else others
            sizes = sizes[sizes <= self._walker.reached]
            if len(sizes) == 0 or self._problem.long_only:
                yield IDLE
                continue
            # Small sizes are quick to shake, and miss by the most.
            size = int(random.choice(sizes, p=(1 / sizes) / (1 / sizes).sum()))
            before, merit = self._ledger.improvements, None
            if self._fitted:
                delta, y = self._nearest_fit(size)
                merit = np.abs(y) * np.sqrt(delta)
            for _ in shaker.shake(size, merit):
                yield 1 + (failures / SHAKE_PATIENCE) ** 2
            failures = 0 if self._ledger.improvements > before else failures + 1

    def _split(self) -> Job:
        yield from self._split_evenly()
        yield None
        while True:
            yield IDLE

    def _split_evenly(self) -> Job:
        root = reduce(self._problem, self._problem.pinned, ~self._problem.pinned)
        split, deltas = starting_split(root.matrix), []
        for barrier in (1.0, 0.2, 0.04):
            yield None
            yield from split.spread_evenly(barrier)
            deltas.append(np.ones(self._problem.n_assets))
            deltas[-1][root.assets] = split.delta
        self._centre, self._even = deltas[0], deltas[-1]

    def _prove(self, goal: Goal, end: int) -> Job:
        """Close the smallest or the largest open size: the difficulty peaks in between."""
        while True:
            sizes = goal.open_sizes()
            if len(sizes) and self._ready(size := int(sizes[end])):
                tree = self._tree(size, goal.targets()[size])
                for step in self._advance(tree, FOR_DEEP_TREES):
                    yield step or 1 + tree.work / PATIENCE
            else:
                yield IDLE

    def _tree(self, size: int, target: float) -> Tree[Node]:
        """A size keeps one tree for its proof, and one for the latest setting that needs less."""
        partial = bool(target > self._ledger.cutoff(size))
        with self._lock:
            tree = self._trees.get((size, partial))
            if tree is None or (partial and tree.target > target):
                tree = self._trees[size, partial] = Tree(size, 0.0, self._root(self._even))
            if partial:
                tree.target = float(target)
            return tree

    def _tighten(self, goal: Goal) -> Job:
        """Fit δ across the sizes, then push the widest gap down in rounds of a small tree each."""
        while True:
            size = self._claim_widest(goal)
            if size is None:
                yield IDLE
                continue
            if self._near(np.array([size]), self._fitted)[0]:
                yield from self._narrow_gap(goal, size)
            else:
                yield from self._fit(size)
            with self._lock:
                self._tightening.remove(size)

    def _claim_widest(self, goal: Goal) -> int | None:
        with self._lock:
            ready = [k for k in goal.open_sizes() if self._ready(k) and k not in self._tightening]
            if not ready:
                return None
            sizes = np.array(ready)
            unfitted = sizes[~self._near(sizes, [*self._fitted, *self._tightening])]
            size = goal.widest(unfitted if len(unfitted) else sizes)
            self._tightening.add(size)
            return size

    def _narrow_gap(self, goal: Goal, size: int) -> Job:
        low, high = goal.targets()[size], self._ledger.bound[size]
        delta, y = self._nearest_fit(size)
        tree = Tree(size, float(low + TIGHTEN * (high - low)), self._root(delta, y))
        while tree.has_work and size in goal.open_sizes():
            yield from self._advance(tree, FOR_SHALLOW_TREES)
        yield None

    def _nearest_fit(self, size: int) -> tuple[Floats, Floats]:
        return self._fitted[min(list(self._fitted), key=lambda k: abs(k - size))]

    def _near(self, sizes: Ints, others: Iterable[int]) -> Flags:
        """Which sizes are close enough to one of the others to share its δ."""
        fitted = np.array(list(others))
        reach = 1 + 0.12 * np.minimum(fitted, self._problem.n_assets - fitted)
        return (np.abs(sizes[:, None] - fitted) <= reach).any(axis=1)

    def _fit(self, size: int) -> Job:
        root = self._root(self._centre)
        explorer = Explorer(self._shop, root, size, lambda: self._ledger.cutoff(size))
        yield from explorer.fit_split(np.geomspace(0.7, 0.03, 16), FOR_SHALLOW_TREES)
        explorer.relax(precision=0.005)
        self._fitted[size] = (explorer.delta, explorer.y)
        yield None

    def _root(self, delta: Floats | None, y: Floats | None = None) -> Node:
        assert delta is not None
        pinned = self._problem.pinned
        return Node(pinned, ~pinned, np.inf, delta, np.zeros(len(delta)) if y is None else y)

    def _narrowed(self, node: Node, size: int, target: float) -> Node:
        """The part of a node that may still beat the target and the incumbent."""
        return node

    def _advance(self, tree: Tree[Node], breadth: Breadth) -> Job:
        """Explore the tree's best node, and publish the bound that is left."""

        def cutoff() -> float:
            return max(tree.target, self._ledger.cutoff(tree.size))

        with self._lock:
            node = tree.take() if tree.has_work else None
        if node is None:
            yield IDLE
            return
        pieces, work = [], 0
        part = self._narrowed(node, tree.size, tree.target) if node.bound > cutoff() else node
        if part.bound > cutoff():
            explorer = Explorer(self._shop, part, tree.size, cutoff)
            pieces = yield from explorer.explore(breadth)
            work = explorer.work
            del explorer  # its matrix would outlive the yield below
        with self._lock:
            tree.work += work
            tree.replace(node, pieces)
            self._ledger.cap(tree.size, max(tree.bound, cutoff()))
        yield None
