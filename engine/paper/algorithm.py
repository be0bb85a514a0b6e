"""Algorithm 1 of Akkaya, Yayla, Şen and Pınar: best-first branch-and-bound for one setting.

Both models are f(H_ω) + β|ω|, so one algorithm serves them. It departs from the printed one where
that needs assumptions which we do not make:

- The tolerance is relative. An absolute one can exceed a whole objective in some units.
- A support with H ≤ γ scores infinity in P1 and all cash in P2, and is branched on like any other.
- The root's upper bound is that of all cash: infinity in P1, as printed, and 0 in P2.
"""

import heapq
import math
from typing import Literal, NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv

from ..common import Floats, Ints, submatrix
from ..market import Market
from ..problem import Setting, paper_model

TOLERANCE = 1e-10


class Node(NamedTuple):
    """The paper's (x, lb, ub, P, S). Nodes order by `lower`, and then by age."""

    lower: float  # lb: nothing in this subtree does better
    number: int
    upper: float  # ub: the objective of holding exactly S
    held: Ints  # S
    candidates: Ints  # P
    direction: Floats  # x up to its scale: D_S⁻¹ r_S, in units of each asset's volatility


class Branching(NamedTuple):
    """What exploring a node did. With no candidates left, there is no asset and no child."""

    node: Node
    asset: int | None = None
    left: Node | None = None
    right: Node | None = None
    right_cut: Literal["pruning rule", "empty"] | None = None  # why it was not queued


class BranchAndBound:
    """Call `explore` until `finished`. The root's bound is that of `universe`, as in the paper."""

    def __init__(
        self, market: Market, setting: Setting, universe: Ints, kept: Ints, pruning: bool
    ) -> None:
        self._market, self._model, self._beta = market, paper_model(setting.model), setting.beta
        self._correlation = market.correlation(np.arange(market.n_assets))
        self._pruning = pruning
        self._made = 0
        nothing = universe[:0]
        all_cash, no_weights = self.relax(nothing)
        self.root = Node(self.relax(universe)[0], 0, all_cash, nothing, kept, no_weights)
        self.incumbent = self.root
        self.queue = [self.root]
        self.explored = 0

    @property
    def finished(self) -> bool:
        return not self.queue or not self._could_improve(self.queue[0].lower)

    @property
    def lower_bound(self) -> float:
        """On every portfolio of the kept assets."""
        return self.incumbent.upper if self.finished else self.queue[0].lower

    def explore(self) -> Branching:
        """One pass of the main loop: take the node with the least bound, and branch on it."""
        node = heapq.heappop(self.queue)
        self.explored += 1
        if node.upper < self.incumbent.upper:
            self.incumbent = node
        if node.candidates.size == 0:
            return Branching(node)

        asset = self._branching_asset(node)
        rest = node.candidates[node.candidates != asset]
        right = self._without(node, rest)
        cut = self._reason_to_cut(right)
        if cut is None:
            heapq.heappush(self.queue, right)
        left = self._with(node, asset, rest)
        heapq.heappush(self.queue, left)
        return Branching(node, asset, left, right, cut)

    def relax(self, support: Ints) -> tuple[float, Floats]:
        """The subproblem on a support: its objective without the penalty, and its direction."""
        if support.size == 0:
            return float(self._model.value(0.0)), np.zeros(0)
        mean = self._market.asset_sharpe.take(support)
        direction = dposv(submatrix(self._correlation, support, support), mean)[1]
        return float(self._model.value(math.sqrt(max(mean @ direction, 0.0)))), direction

    def _branching_asset(self, node: Node) -> int:
        market, candidates = self._market, node.candidates
        volatility = market.volatility.take(candidates)
        if node.held.size == 0:
            with np.errstate(divide="ignore"):
                return int(candidates[np.argmin(volatility**2 / market.excess_mean[candidates])])
        # At the optimum on S, the Lagrangian's gradient is D_{P,S} D_S⁻¹ r_S − r_P in P2, and the
        # multiplier times that in P1. So one rule serves both, even where S alone is infeasible.
        explained = submatrix(self._correlation, candidates, node.held) @ node.direction
        gradient = volatility * (explained - market.asset_sharpe.take(candidates))
        return int(candidates[np.abs(gradient).argmax()])

    def _with(self, node: Node, asset: int, rest: Ints) -> Node:
        """The left child holds the asset: a new portfolio, and one more β in the bound."""
        held = np.concatenate((node.held, (asset,)))
        value, direction = self.relax(held)
        upper = value + self._beta * held.size
        return Node(node.lower + self._beta, self._next_number(), upper, held, rest, direction)

    def _without(self, node: Node, rest: Ints) -> Node:
        """The right child never holds it. Its bound uses all the others, but pays only for S."""
        value, _ = self.relax(np.concatenate((node.held, rest)))
        lower = value + self._beta * node.held.size
        return Node(lower, self._next_number(), node.upper, node.held, rest, node.direction)

    def _reason_to_cut(self, right: Node) -> Literal["pruning rule", "empty"] | None:
        if right.held.size + right.candidates.size == 0:
            return "empty"
        # S itself was scored already, and anything else below this node pays at least one more β.
        if self._pruning and not self._could_improve(right.lower + self._beta):
            return "pruning rule"
        return None

    def _could_improve(self, bound: float) -> bool:
        best = self.incumbent.upper
        return bound < (best if math.isinf(best) else best - TOLERANCE * abs(best))

    def _next_number(self) -> int:
        self._made += 1
        return self._made
