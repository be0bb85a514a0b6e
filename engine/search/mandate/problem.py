"""The search's view of a market and its mandate, and the nodes that divide its portfolios."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...common import Flags, Floats, Ints, submatrix
from ...market import Market, tangency
from ...problem import Constraints, MaxReturn, MinRisk, Model, Shape, gamma_limits
from ..split import quick_delta, starting_split
from .choices import Intervals
from .counting import allowed, attainable, disjoint, needed
from .workspace import (
    GROSS,
    HELD,
    NET,
    NONE,
    RETURN,
    TRADES,
    TURNOVER,
    Assets,
    Choices,
)

# An answer with smaller weights than this is scaled up.
SMALL_WEIGHT = 0.01


@dataclass(frozen=True, eq=False)
class Node:
    """The portfolios that `choices` allows, of which only `assets` can be held."""

    assets: Ints
    choices: Choices  # like `delta` and `weights`, for each of `assets`
    count_range: tuple[int, int]
    uncertainty: tuple[float, float, float]  # the range of u that is of interest, and its pivot
    bound: float  # in the market's units
    delta: Floats
    weights: Floats  # with `multipliers`, where its relaxation starts from
    multipliers: Floats

    def among(self, assets: Ints, hold: Ints) -> "Node":
        """The part of the node that holds all of `hold` and nothing outside `assets`."""
        choices = np.where(np.isin(self.assets, hold), self.choices & HELD, self.choices)
        kept = np.isin(self.assets, assets) | (choices < NONE)
        return replace(
            self,
            assets=self.assets[kept],
            choices=choices[kept],
            delta=self.delta[kept],
            weights=self.weights[kept],
        )


def weight_unit(market: Market, constraints: Constraints, model: Model) -> float:
    """A power of 100 near the size of the answer, since the solvers' tolerances are absolute."""
    mandate, typical = constraints.mandate, math.sqrt(np.diagonal(market.covariance).mean())
    least, most = mandate.size_ranges(market.names)
    wanted = 0.0
    if isinstance(model, MaxReturn):
        wanted = model.risk_budget / typical
    elif isinstance(model, MinRisk):
        wanted = max(model.excess_target, 0.0) / (np.abs(market.excess_mean).max() or typical)
        if wanted < SMALL_WEIGHT and model.gamma > 0:
            # Near the γ at which nothing beats cash, a small target takes large weights.
            edge = _highest_gamma(market, constraints, model.uncertainty) - model.gamma
            wanted = max(wanted, model.excess_target / (edge * typical) if edge > 0 else 0.0)
    ranges = [mandate.net_range, *map(mandate.group_range, mandate.groups)]
    caps = [most.sum(), mandate.max_gross, ranges[0][1] if constraints.long_only else None]
    forced = [least.min(), *(max(low, -high) for low, high in ranges)]
    forced += [max(x.range[0], -x.range[1]) / x.scale for x in mandate.exposures]
    forced += [*mandate.lower_bounds.values(), *(-x for x in mandate.upper_bounds.values())]
    if mandate.trades_matter:
        forced += map(abs, mandate.current.values())
        caps.append(None if mandate.max_turnover is None else mandate.max_turnover)
    size = max(min(wanted, *(cap for cap in caps if cap is not None)), *forced)
    return 100.0 ** math.ceil(math.log(size, 100)) if 0 < size < SMALL_WEIGHT else 1.0


def _highest_gamma(market: Market, constraints: Constraints, shape: Shape) -> float:
    if shape == "covariance":
        return tangency(market, constraints.universe(market), constraints.long_only)[0]
    return float(gamma_limits(market, constraints, shape)[-1])


class Problem:
    """The allowed assets, with weights in `unit`s of wealth, and returns in units of `scale`.

    The searches of one frontier share it. With it they share `delta`, which is always valid for all
    assets, and `hints`: good portfolios by size.
    """

    def __init__(self, market: Market, constraints: Constraints, unit: float = 1.0) -> None:
        self.market, self.constraints, self.unit = market, constraints, unit
        mandate, self.universe = constraints.mandate, constraints.universe(market)
        self.n_assets = len(self.universe)
        typical = math.sqrt(np.diagonal(market.covariance).mean())
        self.scale, self._typical = typical * unit, typical
        self.covariance = submatrix(market.covariance, self.universe, self.universe) / typical**2
        self.volatility = np.sqrt(np.diagonal(self.covariance))
        self.intervals = Intervals(market, constraints, unit)
        self.choices, self._sizes = self.intervals.choices, self.intervals.sizes
        self.long_only = bool((self.intervals.low >= 0).all())
        holdable = np.asarray(self.intervals.possible.any(axis=0))
        self.least = np.where(self.intervals.possible, self._sizes[0], np.inf).min(
            axis=0, initial=np.inf
        )
        self.most = self._sizes[1].max(axis=0, initial=0.0)
        self.trade_cost = mandate.trade_cost / 100 / typical
        current = mandate.current_weights(market.names) * mandate.trades_matter / unit
        self.current = current[self.universe]
        self.selling_all = float(np.abs(current).sum())
        n_groups = self._set_rows()
        if mandate.max_trades is not None:
            self.high[TRADES] = mandate.max_trades - np.count_nonzero(current)
        self.counts = self._count_holdings(holdable, n_groups)
        self.delta = np.zeros(0)
        self.hints: dict[int, list[tuple[Ints, Floats]]] = {}

    def _set_rows(self) -> int:
        """Returns the number of groups among them."""
        mandate, names = self.constraints.mandate, [self.market.names[i] for i in self.universe]
        groups = [g for g in mandate.groups if np.isfinite(mandate.group_range(g)).any()]
        self.rows = np.zeros((NET + 1 + len(groups) + len(mandate.exposures), self.n_assets))
        self.low, self.high = np.full(len(self.rows), -np.inf), np.full(len(self.rows), np.inf)
        self.rows[RETURN] = self.market.excess_mean[self.universe] / self._typical
        self.rows[NET], (self.low[NET], self.high[NET]) = 1, mandate.net_range
        for j, group in enumerate(groups, NET + 1):
            self.rows[j] = [name in group.assets for name in names]
            self.low[j], self.high[j] = mandate.group_range(group)
        for j, exposure in enumerate(mandate.exposures, NET + 1 + len(groups)):
            self.rows[j] = (
                np.array([exposure.values.get(name, 0.0) for name in names]) / exposure.scale
            )
            self.low[j], self.high[j] = np.array(exposure.range) / exposure.scale
        if mandate.max_gross is not None:
            self.high[GROSS] = mandate.max_gross
        if mandate.max_turnover is not None:
            self.high[TURNOVER] = mandate.max_turnover
        self.low, self.high = self.low / self.unit, self.high / self.unit
        self.high[TURNOVER] -= self.selling_all
        self._row_scale = np.ones(len(self.rows))
        mean_square = (self.rows[RETURN] ** 2).sum() / max(self.n_assets, 1)
        self._row_scale[RETURN] = mean_square + self.trade_cost**2 or 1.0
        return len(groups)

    def _count_holdings(self, holdable: Flags, n_groups: int) -> tuple[int, int]:
        """The fewest and the most holdings that the limits leave. It also tightens the groups'."""
        long_only, members = self.long_only, (self.rows[NET : NET + 1 + n_groups] != 0) & holdable
        needs, allows = np.zeros((2, len(members)), np.int64)
        for g, inside in enumerate(members):
            least, most, j = self.least[inside], self.most[inside], NET + g
            sides = attainable(least, most, long_only, self.low[j], self.high[j])
            self.low[j], self.high[j] = sides
            needs[g] = needed(most, *sides) if sides[0] <= sides[1] else 0
            allows[g] = allowed(least, min(self.high[GROSS], sides[1] if long_only else math.inf))
        groups = members[1:]
        needy = disjoint(groups, needs[1:])
        self._needs, self._group = needs[1:][needy], np.full(self.n_assets, -1)
        for place, g in enumerate(needy):
            self._group[groups[g]] = place
        barred = groups.sum(axis=1) - allows[1:]
        most_held = min(allows[0], holdable.sum() - barred[disjoint(groups, barred)].sum())
        return int(max(needs[0], self._needs.sum())), int(most_held)

    @property
    def contradictory(self) -> bool:
        """Whether some limit can be met by no weights at all, which the kernels do not expect."""
        crossed = (self.low > self.high + 1e-12).any()
        return bool(crossed or not self.choices.all() or self.intervals.must_hold_excluded)

    @cached_property
    def is_convex(self) -> bool:
        """Whether only β and counts of holdings make anything a choice."""
        mandate = self.constraints.mandate
        least = mandate.size_ranges(self.market.names)[0][self.universe]
        return not (mandate.limits_trades or least.any())

    @cached_property
    def plain_delta(self) -> Floats:
        """A valid δ that takes little work, and is the same whatever the search has done."""
        if self.market.factors is None:
            return quick_delta(self.covariance)
        # The specific variances are nearly the best δ, and leave Q positive definite if shaved.
        return 0.98 * self.market.factors.specific[self.universe] / self._typical**2

    def first_split(self) -> Iterator[None]:
        if self.delta.size == 0 and self.market.factors is not None:
            self.delta = self.plain_delta
        elif self.delta.size == 0:
            self.delta = starting_split(self.matrix(np.arange(self.n_assets))).delta
            yield

    def root(self, count_range: tuple[int, int], bound: float) -> Node:
        weights, multipliers = np.zeros(self.n_assets), np.zeros(len(self.rows))
        # Without a least weight any holding can be had for nothing, so a least count says nothing.
        fewest = max(count_range[0], self.counts[0] if self.least.all() else 0)
        counts, span = (fewest, min(count_range[1], self.counts[1])), (0.0, math.inf, 0.0)
        everything = np.arange(self.n_assets)
        return Node(everything, self.choices, counts, span, bound, self.delta, weights, multipliers)

    def warmed(self, root: Node, other: Node) -> Node:
        """The root, with its relaxation starting from where another node's ended."""
        weights = np.zeros(self.n_assets)
        weights[other.assets] = other.weights
        span = (*root.uncertainty[:2], other.uncertainty[2])
        return replace(root, weights=weights, multipliers=other.multipliers, uncertainty=span)

    def best_alone(self, size: int) -> tuple[Ints, Floats, float]:
        """The assets with the best ratios of their own, weighted for the most μ/s, and that."""
        ratios = self.rows[RETURN] / self.volatility
        ratios = ratios.clip(min=0) if self.long_only else ratios
        merit = np.where(self.choices < NONE, np.inf, np.abs(ratios) * (self.most > 0))
        assets = np.sort(np.argsort(-merit)[: min(size, np.count_nonzero(merit))])
        weights = ratios[assets] / self.volatility[assets]
        return assets, weights / (np.abs(weights).sum() or 1.0), math.hypot(*ratios[assets])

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
            self.volatility[assets],
            self._sizes[0].take(assets, axis=1),
            self._sizes[1].take(assets, axis=1),
            self.current[assets],
            self.rows.take(assets, axis=1),
            np.minimum(self.low, self.high),
            self.high.copy(),
            self._row_scale,
            self.trade_cost,
            self._group[assets],
            self._needs,
        )
