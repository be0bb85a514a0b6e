"""What to work on next: a first look at every size that matters, and then their proofs."""

import math
import threading

import numpy as np

from ...common import Ints
from ..lanes import IDLE, Job, Lane
from ..tree import Tree
from .aim import Aim
from .explorer import ROOT_BARRIERS, Explorer
from .leaf import MANY_ASSETS
from .ledger import MOST_AWAITED, Ledger
from .problem import Node
from .swapping import search_swaps
from .workspace import NONE

# A target this near a size's own cutoff, as a share of it, is not worth a tree of its own.
NEAR = 1e-4
# With short sales in a large market, a quick portfolio of this size may rule out the dense ones.
FIRST_OF_MANY = 30
MOST_RESTARTS = 12
# Beyond this share of the γ at which all goes to cash, correlations hardly sway the choice.
HIGH_GAMMA = 0.55
# A proof that takes this much work is helped by searches near its portfolio, ever more rarely.
NEIGHBOURHOODS_AFTER, NEIGHBOURHOOD_SHARE = 2e8, 0.7
FEWEST_OTHERS = 25
# Swaps get as much work as a proof whose gap is wide, at first, and then ever less of it.
WIDE_GAP, SWAPS_AFTER, SWAPS_FADE_AFTER = 0.3, 1e8, 4e9


class Proof(Tree[Node]):
    def __init__(self, size: int, root: Node) -> None:
        super().__init__(size, math.inf, root, minimising=True)
        self.unsettled = math.inf  # the least bound of a leaf that the cone solver could not close
        # Work on each heuristic, since it last found a better portfolio.
        self.neighbourhood_work = self.swap_work = 0.0


class Strategy:
    def __init__(
        self, ledger: Ledger, whole_path: Aim, settings: Aim, stopping: threading.Event
    ) -> None:
        self._ledger, self._problem, self._stopping = ledger, ledger.problem, stopping
        self._lock = threading.Lock()
        self._trees: dict[tuple[int, bool], Proof] = {}
        self._random = np.random.default_rng(0)
        self._largest_waits, self._solving_largest = self._problem.is_convex, False
        self._scouted: set[int] = set()
        self._roots: dict[int, Node] = {}  # where the relaxation of each scouted size ended
        self.lanes = [
            Lane(self._work(aim), share)
            for aim, share in ((settings, 4), (whole_path, 1))
            for _ in range(2)
        ]

    def _work(self, aim: Aim) -> Job:
        while True:
            with self._lock:
                step = self._next_step(aim)
            if step is None:
                yield IDLE
            else:
                yield from step
                yield None

    def _next_step(self, aim: Aim) -> Job | None:
        sizes = aim.open_sizes()
        if len(sizes) == 0 or self._solving_largest or (self._scouted and not self._roots):
            return None
        if self._largest_waits and self._largest_helps(aim, int(sizes[-1])):
            self._largest_waits, self._solving_largest = False, True
            return self._solve_largest()
        if (size := self._size_to_scout(sizes)) is not None:
            self._scouted.add(size)
            return self._scout(aim, size)
        targets = aim.targets()
        trees = [self._tree(k, float(targets[k])) for k in sizes.tolist() if k in self._roots]
        # The least work first, so that easy sizes never wait for hard ones.
        tree = min((t for t in trees if t.has_work), key=lambda t: t.work, default=None)
        if tree is None:
            return None
        if tree.swap_work < self._work_for_swaps(tree):
            return self._swap(tree)
        allowance = NEIGHBOURHOOD_SHARE * math.sqrt(tree.work * NEIGHBOURHOODS_AFTER)
        if tree.work > NEIGHBOURHOODS_AFTER and tree.neighbourhood_work < allowance:
            return self._search_neighbourhood(tree)
        return self._advance(tree, tree.take())

    def _largest_helps(self, aim: Aim, largest_open: int) -> bool:
        """Where few assets will be held, a search has its own bound as soon."""
        if aim.needs_largest:
            return largest_open >= min(self._problem.counts[1], MANY_ASSETS)
        return largest_open > MOST_AWAITED and not self._problem.long_only

    def _solve_largest(self) -> Job:
        """One convex problem, which leaves nothing to search unless β or a cap matters."""
        yield from self._ledger.solve_largest()
        self._solving_largest = False

    def _work_for_swaps(self, tree: Proof) -> float:
        value, bound = self._ledger.value[tree.size], self._ledger.bound[tree.size]
        if not (math.isfinite(value) and value and tree.target == math.inf):
            return 0.0
        share = min((value - bound) / abs(value) / WIDE_GAP, 1.0)
        return share * min(tree.work, math.sqrt(tree.work * SWAPS_FADE_AFTER)) - SWAPS_AFTER

    def _swap(self, tree: Proof) -> Job:
        before, root = self._ledger.value[tree.size], self._root(tree.size)
        work = search_swaps(self._ledger, tree.size, root, self._random, self._stopping)
        tree.swap_work = tree.swap_work + work if self._ledger.value[tree.size] == before else 0.0
        yield None

    def _size_to_scout(self, sizes: Ints) -> int | None:
        """The largest, whose bound holds for all, and then the furthest from any scouted one."""
        new = np.array([size for size in sizes.tolist() if size not in self._scouted])
        if len(new) == 0:
            return None
        if not self._scouted and sizes[-1] > MOST_AWAITED and not self._problem.long_only:
            return max(FIRST_OF_MANY, self._ledger.least_size)
        if new[-1] == sizes[-1] and new[-1] > max(self._scouted, default=0):
            return int(new[-1])
        distance = np.abs(np.log(new[:, None] / np.array([0.5, *self._scouted]))).min(axis=1)
        return int(new[np.argmax(distance)])

    def _root(self, size: int) -> Node:
        root = self._problem.root((self._ledger.least_size, size), float(self._ledger.bound[size]))
        if not self._roots:
            return root
        return self._problem.warmed(
            root, self._roots[min(list(self._roots), key=lambda k: abs(k - size))]
        )

    def _scout(self, aim: Aim, size: int) -> Job:
        """Short dives from the root, begun again whenever a portfolio changes the question."""
        yield from self._problem.first_split()
        yield from self._try_hints(size)
        root, target = self._root(size), float(aim.targets()[size])
        if size > max(self._roots, default=0):  # its bound serves the smaller sizes too
            target = math.inf

        def cutoff() -> float:
            return min(target, float(self._ledger.cutoffs[size]))

        for _ in range(MOST_RESTARTS):
            before = cutoff()
            explorer = Explorer(self._ledger, root, cutoff, self._stopping)
            pieces = []
            if (yield from explorer.relax()):
                root = explorer.node()
                self._ledger.raise_bound(size, min(root.bound, cutoff()))
                pieces = explorer.scout()
            bounds = [explorer.unsettled, cutoff(), *(piece.bound for piece in pieces)]
            self._ledger.raise_bound(size, min(bounds))
            yield None
            if not pieces or cutoff() >= before:
                break
        if pieces and len(self._scouted) == 1 and len(aim.open_sizes()) > 1:
            # Every other size will start from the δ that this leaves.
            explorer = Explorer(self._ledger, self._root(size), cutoff, self._stopping)
            still_open = yield from explorer.fit_split(ROOT_BARRIERS)
            self._ledger.raise_bound(
                size, min(explorer.node().bound, cutoff()) if still_open else cutoff()
            )
        self._roots[size] = root

    def _try_hints(self, size: int) -> Job:
        """The portfolios that were best for a neighbouring goal, or for a high diagonal γ."""
        ledger = self._ledger
        for assets, positions in self._problem.hints.get(size, ()):
            ledger.offer_unless_stopped(assets, positions, self._stopping)
            yield None
        # With only cash to beat, a diagonal relaxation holds next to nothing, and guides nowhere.
        if ledger.model.uncertainty == "diagonal" and not ledger.best(size)[0].size:
            assets, weights, gamma_limit = self._problem.best_alone(size)
            if ledger.model.gamma > HIGH_GAMMA * gamma_limit:
                ledger.offer_unless_stopped(assets, weights, self._stopping)
                yield None

    def _search_neighbourhood(self, tree: Proof) -> Job:
        """Search a few assets exactly: the best portfolio's, and others that look cheap."""
        before = float(self._ledger.cutoffs[tree.size])
        held = self._ledger.best(tree.size)[0]

        def cutoff() -> float:
            return float(self._ledger.cutoffs[tree.size])

        root = self._root(tree.size)
        explorer = Explorer(self._ledger, root, cutoff, self._stopping)
        if (yield from explorer.relax()):
            rank = np.argsort(np.argsort(explorer.costs())) + 1.0
            merit = rank * self._random.exponential(size=len(rank))
            merit[held], merit[root.choices < NONE] = 0, 0
            chosen = np.argsort(merit)[: len(held) + max(len(held), FEWEST_OTHERS)]
            kept = held[self._random.random(len(held)) < self._random.random()]
            near = explorer.node().among(chosen, hold=kept)
            explorer = Explorer(self._ledger, near, cutoff, self._stopping)
            yield from explorer.explore()
        tree.neighbourhood_work = (
            tree.neighbourhood_work + explorer.work + NEIGHBOURHOODS_AFTER / 20
            if cutoff() == before
            else 0
        )

    def _tree(self, size: int, target: float) -> Proof:
        """A size keeps one tree for its proof, and one for the latest setting that needs less."""
        own = float(self._ledger.cutoffs[size])
        partial = math.isfinite(target) and target + NEAR * abs(target) < own
        tree = self._trees.get((size, partial))
        if tree is None or (partial and tree.target < target):
            tree = self._trees[size, partial] = Proof(size, self._root(size))
        if partial:
            tree.target = target
        return tree

    def _advance(self, tree: Proof, node: Node) -> Job:
        """Explore a node, and publish the bound that is left."""

        def cutoff() -> float:
            return min(tree.target, float(self._ledger.cutoffs[tree.size]))

        pieces, work, unsettled = [], 1.0, math.inf
        if node.bound < cutoff():
            if tree.work == 0:  # δ may have improved while the root waited
                explorer = Explorer(self._ledger, self._root(tree.size), cutoff, self._stopping)
                pieces = [explorer.node()] if (yield from explorer.fit_split(ROOT_BARRIERS)) else []
            else:
                explorer = Explorer(self._ledger, node, cutoff, self._stopping)
                pieces = yield from explorer.explore()
            work, unsettled = work + explorer.work, explorer.unsettled
        with self._lock:
            tree.work += work
            tree.unsettled = min(tree.unsettled, unsettled)
            tree.replace(node, pieces)
            self._ledger.raise_bound(tree.size, min(tree.bound, tree.unsettled, cutoff()))
            if tree.exhausted and tree.target == math.inf:
                self._ledger.stalled.add(tree.size)
