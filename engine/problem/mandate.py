"""A mandate: limits on the weights, and the cost of trading into them."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..common import (
    EngineError,
    Floats,
    FrozenMap,
    require_number,
    require_type,
    some_names,
    whole_number,
)
from ..market import scale_rate

# A hundred times wealth is beyond any mandate, and keeps the searches well scaled.
LARGEST_WEIGHT = 100.0
# A smaller change of weight is a solver's noise, and no trade.
LEAST_TRADE = 1e-9
_BY_ASSET = ("min_weights", "max_weights", "lower_bounds", "upper_bounds", "current")


@dataclass(frozen=True)
class Group:
    """Named assets, with limits on their net weight as a fraction of wealth.

    Args:
        name: What messages call it.
        assets: The names of its members.
        least: Its lowest net weight: 0.1 for 10%. None is no limit.
        most: Its highest net weight.
        sector: Whether it comes under a mandate's limits on all groups.
        benchmark: The benchmark's weight in it, for `max_active_group`.

    >>> Group("Banks", ["BAC", "JPM"], most=0.25).assets == {"BAC", "JPM"}
    True
    """

    name: str
    assets: Collection[str]
    least: float | None = None
    most: float | None = None
    sector: bool = True
    benchmark: float | None = None

    def __post_init__(self) -> None:
        require_type(self.assets, Iterable, "assets", "a list of the assets' names")
        object.__setattr__(self, "assets", frozenset(map(str, self.assets)))
        _check(self.least, f"The minimum weight of {self.name}", signed=True)
        _check(self.most, f"The maximum weight of {self.name}", signed=True)
        _check_order(self.least, self.most, f"weight of {self.name}")


@dataclass(frozen=True)
class Exposure:
    """Limits on Σ weight × value, in the values' own units. An asset with no value counts as 0.

    Args:
        name: What messages call it.
        values: A figure for each asset by name, such as a beta or a duration.
        least: The lowest that the sum may be, with weights as fractions. None is no limit.
        most: The highest that it may be.
        of_index: Whether the values are betas to a market index, which every fit estimates again.

    >>> market = market_from_moments([4, 8], [[100, 0], [0, 100]], "AB")
    >>> duration = Exposure("duration", {"A": 2, "B": 10}, most=4)
    >>> limits = Constraints(mandate=Mandate(fully_invested=True, exposures=[duration]))
    >>> solve(market, Setting(MaxReturn(10)), limits).weights.round(6).tolist()
    [0.75, 0.25]
    """

    name: str
    values: Mapping[str, float]
    least: float | None = None
    most: float | None = None
    of_index: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", FrozenMap(self.values, "values"))
        sides = [side for side in (self.least, self.most) if side is not None]
        for side in sides:
            require_number(side, f"A limit on {self.name}")
        if not all(abs(figure) < 1e18 for figure in (*sides, *self.values.values())):
            raise EngineError(f"The limits and values of {self.name} must be ordinary numbers.")
        if sides != sorted(sides):
            raise EngineError(f"The least {self.name} is above the greatest. Change one of them.")

    @property
    def scale(self) -> float:
        """The size of a typical value."""
        squares = [value**2 for value in self.values.values() if value]
        return math.sqrt(sum(squares) / len(squares)) if squares else 1.0

    @property
    def range(self) -> tuple[float, float]:
        return (
            -math.inf if self.least is None else self.least,
            math.inf if self.most is None else self.most,
        )


@dataclass(frozen=True, kw_only=True)
class Mandate:
    """Limits as fractions of wealth, all of which apply at once. None is no limit.

    Args:
        fully_invested: Whether the weights must add up to 1.
        min_cash: The minimum cash, which is 1 less the sum of the weights. 0 forbids borrowing.
        max_cash: The maximum cash. Limits of 1 and 1 are market neutral.
        min_weight: The least size of a position, long or short, if it is held: 0.02 for 2%.
        max_weight: The greatest size of a position.
        min_weights: Least sizes by asset name.
        max_weights: Greatest sizes by asset name.
        max_gross: The greatest sum of the positions' sizes.
        groups: Each a `Group`. They may overlap.
        max_group: The greatest net weight of each of those that is a sector.
        current: The weights held now, by asset name.
        max_turnover: The most purchases plus sales, from `current`.
        trade_cost: In basis points of the value traded. It comes off the return of one unit of the
            market's time.
        relative: Whether returns are measured against a benchmark, so that being fully invested is
            no restriction that could be lifted.
        lower_bounds: Signed, by asset name. They apply whether or not an asset is held.
        upper_bounds: Likewise.
        exposures: Each an `Exposure`.
        max_active_group: How far a group may differ from its benchmark weight.
        max_trades: How many weights may change.
        min_trade: The least by which a weight may change.

    >>> market = market_from_moments([6, 8, 7], [[100, 0, 0], [0, 100, 0], [0, 0, 100]], "ABC")
    >>> limits = Constraints(long_only=True, mandate=Mandate(fully_invested=True, max_weight=0.6))
    >>> best = solve(market, Setting(MaxReturn(risk_budget=10), max_assets=2), limits)
    >>> {name: round(weight, 6) for name, weight in best.holdings.items()}
    {'B': 0.6, 'C': 0.4}
    """

    fully_invested: bool = False
    min_cash: float | None = None
    max_cash: float | None = None
    min_weight: float | None = None
    max_weight: float | None = None
    min_weights: Mapping[str, float] = field(default_factory=dict)
    max_weights: Mapping[str, float] = field(default_factory=dict)
    max_gross: float | None = None
    groups: Sequence[Group] = ()
    max_group: float | None = None
    current: Mapping[str, float] = field(default_factory=dict)
    max_turnover: float | None = None
    trade_cost: float = 0.0
    relative: bool = False
    lower_bounds: Mapping[str, float] = field(default_factory=dict)
    upper_bounds: Mapping[str, float] = field(default_factory=dict)
    exposures: Sequence[Exposure] = ()
    max_active_group: float | None = None
    max_trades: int | None = None
    min_trade: float | None = None

    def __post_init__(self) -> None:
        for name in _BY_ASSET:
            object.__setattr__(self, name, FrozenMap(getattr(self, name), name))
        for name, kind in (("groups", Group), ("exposures", Exposure)):
            require_type(getattr(self, name), Iterable, name, f"a list of {kind.__name__}s")
            object.__setattr__(self, name, tuple(getattr(self, name)))
            for each in getattr(self, name):
                require_type(each, kind, f"{name}[...]", f"made by {kind.__name__}(...)")
        require_number(self.trade_cost, "trade_cost", "a number of basis points")
        if self.max_trades is not None and whole_number(self.max_trades, "max_trades") < 0:
            raise EngineError("The number of trades cannot be negative.")
        for value, name, signed in self._figures():
            _check(value, name, signed)
        _check_order(self.min_cash, self.max_cash, "cash")
        _check_order(self.min_weight, self.max_weight, "weight")
        if not 0 <= self.trade_cost < 1e9:
            raise EngineError("The trading cost must be zero or a positive number of basis points.")

    def _figures(self) -> Iterator[tuple[float | None, str, bool]]:
        yield self.min_cash, "The minimum cash", True
        yield self.max_cash, "The maximum cash", True
        yield self.min_weight, "The minimum weight", False
        yield self.max_weight, "The maximum weight", False
        yield self.max_gross, "The gross exposure", False
        yield self.max_group, "The maximum weight of a group", True
        yield self.max_turnover, "The turnover", False
        yield from ((x, f"The minimum weight of {a}", False) for a, x in self.min_weights.items())
        yield from ((x, f"The maximum weight of {a}", False) for a, x in self.max_weights.items())
        yield self.min_trade, "The minimum trade size", False
        yield self.max_active_group, "A sector's difference from the benchmark", False
        bounds = (*self.lower_bounds.items(), *self.upper_bounds.items())
        yield from ((x, f"A bound on {a}", True) for a, x in bounds)
        yield from ((x, f"The current weight of {a}", True) for a, x in self.current.items())

    def __bool__(self) -> bool:
        """Whether it limits or costs anything. Current weights and groups alone do not."""
        limits = [self.min_cash, self.max_cash, self.max_weight, self.max_gross, self.max_turnover]
        limits += [side for group in self.groups for side in self.group_range(group)]
        limits += [side for each in self.exposures for side in each.range]
        sizes = self.min_weight or any(self.min_weights.values()) or self.max_weights
        limited = any(limit is not None and math.isfinite(limit) for limit in limits)
        bounds = self.lower_bounds or self.upper_bounds
        return bool(limited or sizes or bounds or self.fully_invested or self.trades_matter)

    @property
    def trades_matter(self) -> bool:
        """Whether the current weights change the answer."""
        return self.max_turnover is not None or self.trade_cost > 0 or self.limits_trades

    @property
    def limits_trades(self) -> bool:
        """Whether keeping a weight just as it is differs from changing it a little."""
        return self.max_trades is not None or bool(self.min_trade)

    @property
    def net_range(self) -> tuple[float, float]:
        """Of the sum of the weights. It is empty if the limits on cash contradict each other."""
        low = -math.inf if self.max_cash is None else 1 - self.max_cash
        high = math.inf if self.min_cash is None else 1 - self.min_cash
        return (max(low, 1.0), min(high, 1.0)) if self.fully_invested else (low, high)

    def group_range(self, group: Group) -> tuple[float, float]:
        floors, caps = [group.least], [group.most, self.max_group if group.sector else None]
        if self.max_active_group is not None and group.benchmark is not None:
            floors.append(group.benchmark - self.max_active_group)
            caps.append(group.benchmark + self.max_active_group)
        return (
            max((floor for floor in floors if floor is not None), default=-math.inf),
            min((cap for cap in caps if cap is not None), default=math.inf),
        )

    def bounds(self, names: Sequence[str]) -> tuple[Floats, Floats]:
        """The signed bounds of each asset."""
        lower, upper = self.lower_bounds, self.upper_bounds
        return _each(lower, names, -math.inf), _each(upper, names, math.inf)

    def size_ranges(self, names: Sequence[str]) -> tuple[Floats, Floats]:
        """The least and the greatest size of each asset's position."""
        least, most = _each(self.min_weights, names, 0.0), _each(self.max_weights, names, math.inf)
        cap = math.inf if self.max_weight is None else self.max_weight
        return least.clip(min=self.min_weight or 0.0), most.clip(max=cap)

    def current_weights(self, names: Sequence[str]) -> Floats:
        return _each(self.current, names, 0.0)

    def turnover(self, names: Sequence[str], weights: Floats) -> float:
        return float(np.abs(weights - self.current_weights(names)).sum())

    def cost(self, names: Sequence[str], weights: Floats) -> float:
        """What trading into `weights` takes off their return, in percent."""
        return self.trade_cost / 100 * self.turnover(names, weights) if self.trade_cost else 0.0

    def require_names(self, names: Sequence[str]) -> None:
        used = {asset for name in _BY_ASSET for asset in getattr(self, name)}
        used.update(*(each.values for each in self.exposures))
        if unknown := sorted(used.union(*(group.assets for group in self.groups)) - set(names)):
            raise EngineError(
                f"The mandate names assets that the market lacks: "
                f"{some_names(unknown, range(len(unknown)))}. Correct the names, or leave them out."
            )

    def among(self, names: Collection[str]) -> "Mandate":
        """The same limits for a market that has only these assets."""
        kept = set(names)

        def some(figures: Mapping[str, float]) -> dict[str, float]:
            return {name: figure for name, figure in figures.items() if name in kept}

        return replace(
            self,
            **{name: some(getattr(self, name)) for name in _BY_ASSET},  # type: ignore[arg-type]
            exposures=[replace(each, values=some(each.values)) for each in self.exposures],
            groups=[
                replace(group, assets=kept.intersection(group.assets)) for group in self.groups
            ],
        )

    def with_betas(self, names: Sequence[str], rows: Floats, index: Floats | None) -> "Mandate":
        """With the betas that these rows of returns give, where an exposure is to the `index`."""
        if index is None or not any(each.of_index for each in self.exposures):
            return self
        centred = index - index.mean()
        # Against a benchmark, the rows are active returns, whose betas are 1 less.
        slopes = centred @ rows / (float(centred @ centred) or 1.0) + self.relative
        betas = dict(zip(names, np.nan_to_num(slopes).tolist(), strict=True))
        exposures = [replace(x, values=betas) if x.of_index else x for x in self.exposures]
        return replace(self, exposures=exposures)

    def from_cash(self) -> "Mandate":
        """For a first purchase, which no limit on trading could allow."""
        return replace(self, current={}, max_turnover=None, max_trades=None, min_trade=None)

    def rescaled(self, factor: float) -> "Mandate":
        """The same mandate in a unit of time `factor` times as long."""
        return replace(self, trade_cost=scale_rate(self.trade_cost, factor))


def _each(figures: Mapping[str, float], names: Sequence[str], default: float) -> Floats:
    if not figures:
        return np.full(len(names), default, dtype=np.float64)
    found = dict(figures)  # whose `get` is several times quicker
    return np.array([found.get(name, default) for name in names], dtype=np.float64)


def _check(value: float | None, name: str, signed: bool = False) -> None:
    least = -LARGEST_WEIGHT if signed else 0.0
    if value is None:
        return
    require_number(value, name, "a fraction of wealth, such as 0.2")
    if not least <= value <= LARGEST_WEIGHT:
        raise EngineError(
            f"{name} must be from {least:,.0%} to {LARGEST_WEIGHT:,.0%} of wealth, "
            f"not {100 * value:g}%."
        )


def _check_order(least: float | None, most: float | None, name: str) -> None:
    if least is not None and most is not None and least > most:
        raise EngineError(
            f"The minimum {name}, {100 * least:g}%, is above the maximum, {100 * most:g}%. "
            "Change one of them."
        )


NO_MANDATE = Mandate()
