"""The search's view of a market and its mandate, and the nodes that divide its portfolios."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...common import Floats, Ints, submatrix
from ...market import Market
from ...problem import Constraints
from ..split import starting_split
from .workspace import EITHER, GROSS, LONG, NET, NONE, RETURN, TURNOVER, Assets, Choices


@dataclass(frozen=True, eq=False)
class Node:
    """The portfolios that `choices` allows, of which only `assets` can be held."""

    assets: Ints
    choices: Choices  # like `delta` and `weights`, for each of `assets`
    count_range: tuple[int, int]
    risk: tuple[float, float]  # no other σ is of interest
    bound: float  # in the market's units
    delta: Floats
    weights: Floats  # with `multipliers`, where its relaxation starts from
    multipliers: Floats

    def among(self, assets: Ints, hold: Ints) -> "Node":
        """The part of the node that holds all of `hold` and nothing outside `assets`."""
        choices = np.where(np.isin(self.assets, hold), self.choices & EITHER, self.choices)
        kept = np.isin(self.assets, assets) | (choices < NONE)
        return replace(
            self,
            assets=self.assets[kept],
            choices=choices[kept],
            delta=self.delta[kept],
            weights=self.weights[kept],
        )


class Problem:
    """The allowed assets, with returns in units of `scale`, their typical volatility.

    It does not depend on the goal, so the searches of one frontier share it. With it they share
    `delta`, which is always valid for all assets, and `hints`: good portfolios by size.
    """

    def __init__(self, market: Market, constraints: Constraints) -> None:
        self.market, self.constraints = market, constraints
        mandate, self.universe = constraints.mandate, constraints.universe(market)
        self.n_assets = len(self.universe)
        self.scale = math.sqrt(np.diagonal(market.covariance).mean())
        self.covariance = submatrix(market.covariance, self.universe, self.universe) / self.scale**2
        self.least, self.most = (side[self.universe] for side in mandate.size_ranges(market.names))
        self.trade_cost = mandate.trade_cost / 100 / self.scale
        current = mandate.current_weights(market.names)
        if mandate.max_turnover is None and not mandate.trade_cost:
            current[:] = 0
        self.current = current[self.universe]
        self.selling_all = float(np.abs(current).sum())
        self._set_rows()

        self.signs = LONG if constraints.long_only else EITHER
        holdable = (self.least <= self.most) & (self.most > 0)
        pinned = np.isin(self.universe, sorted(constraints.always))
        self.choices = (self.signs * holdable + NONE * ~pinned).astype(np.int8)
        self._counts = self._possible_counts()
        self.delta = np.zeros(0)
        self.hints: dict[int, list[tuple[Ints, Floats]]] = {}

    def _set_rows(self) -> None:
        mandate, names = self.constraints.mandate, [self.market.names[i] for i in self.universe]
        groups = [g for g in mandate.groups if np.isfinite(mandate.group_range(g)).any()]
        self.rows = np.zeros((NET + 1 + len(groups), self.n_assets))
        self.low, self.high = np.full(len(self.rows), -np.inf), np.full(len(self.rows), np.inf)
        self.rows[RETURN] = self.market.excess_mean[self.universe] / self.scale
        self.rows[NET], (self.low[NET], self.high[NET]) = 1, mandate.net_range
        for j, group in enumerate(groups, NET + 1):
            self.rows[j] = [name in group.assets for name in names]
            self.low[j], self.high[j] = mandate.group_range(group)
        if mandate.max_gross is not None:
            self.high[GROSS] = mandate.max_gross
        if mandate.max_turnover is not None:
            self.high[TURNOVER] = mandate.max_turnover - self.selling_all
        self._row_scale = np.ones(len(self.rows))
        self._row_scale[RETURN] = (self.rows[RETURN] ** 2).sum() / max(
            self.n_assets, 1
        ) + self.trade_cost**2 or 1.0

    def _possible_counts(self) -> tuple[int, int]:
        """How many holdings it takes to reach the net weight, and how many fit."""
        room = min(self.high[GROSS], self.high[NET] if self.signs == LONG else math.inf)
        most = int(np.searchsorted(np.cumsum(np.sort(self.least)), room + 1e-9, side="right"))
        needed = max(self.low[NET], -self.high[NET]) - 1e-9
        reach = np.cumsum([0.0, *np.sort(self.most)[::-1]])
        # Without a least weight any place can be filled for nothing, so a least count says nothing.
        return int(np.searchsorted(reach, needed)) if self.least.all() else 0, most

    @property
    def contradictory(self) -> bool:
        """Whether some limit can be met by no weights at all, which the kernels do not expect."""
        return bool((self.low > self.high + 1e-12).any() or not self.choices.all())

    def first_split(self) -> Iterator[None]:
        if self.delta.size == 0 and self.market.factors is not None:
            # The specific variances are nearly the best δ, and leave Q positive definite if shaved.
            self.delta = 0.98 * self.market.factors.specific[self.universe] / self.scale**2
        elif self.delta.size == 0:
            self.delta = starting_split(self.matrix(np.arange(self.n_assets))).delta
            yield

    def root(self, count_range: tuple[int, int], bound: float) -> Node:
        weights, multipliers = np.zeros(self.n_assets), np.zeros(len(self.rows))
        count_range = max(count_range[0], self._counts[0]), min(count_range[1], self._counts[1])
        everything, risk = np.arange(self.n_assets), (0.0, math.inf)
        return Node(
            everything, self.choices, count_range, risk, bound, self.delta, weights, multipliers
        )

    def warmed(self, root: Node, other: Node) -> Node:
        """The root, with its relaxation starting from where another node's ended."""
        weights = np.zeros(self.n_assets)
        weights[other.assets] = other.weights
        return replace(root, weights=weights, multipliers=other.multipliers)

    def matrix(self, assets: Ints) -> Floats:
        """The covariance of some assets."""
        whole = len(assets) == self.n_assets  # every root has this one
        return self.covariance if whole else submatrix(self.covariance, assets, assets)

    def part(self, assets: Ints, matrix: Floats, delta: Floats) -> Assets:
        """The kernels' problem on some assets, from their `matrix`."""
        rest = matrix.copy()
        rest.reshape(-1)[:: len(assets) + 1] -= delta
        return Assets(
            rest,
            delta.copy(),
            self.least[assets],
            self.most[assets],
            self.current[assets],
            self.rows.take(assets, axis=1),
            np.minimum(self.low, self.high),
            self.high.copy(),
            self._row_scale,
            self.trade_cost,
        )
