"""Each limit of a mandate on its own: its name, how much of it weights use, and life without it.

The search does not use this, so it is also the check on the search's answers.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common import Floats
from .mandate import LEAST_TRADE, Group, Mandate

# Weights may cross a limit by this much, as a fraction of wealth.
SLACK = 1e-8
# A limit binds when the weights are this close to it.
BINDING = 1e-6

_PHRASES = {
    "fully_invested": "Fully invested",
    "min_cash": "At least {} in cash",
    "max_cash": "At most {} in cash",
    "min_weight": "Positions of at least {}",
    "max_weight": "Positions of at most {}",
    "min_weights": "The assets' own least weights",
    "max_weights": "The assets' own greatest weights",
    "lower_bounds": "The assets' own lower bounds",
    "upper_bounds": "The assets' own upper bounds",
    "max_gross": "Gross exposure of at most {}",
    "max_group": "At most {} in any sector",
    "min_in_group": "At least {} in {group}",
    "max_in_group": "At most {} in {group}",
    "max_active_group": "Sectors within {} of the benchmark",
    "min_exposure": "Exposure to {group} of at least {}",
    "max_exposure": "Exposure to {group} of at most {}",
    "max_turnover": "Turnover of at most {}",
    "max_trades": "At most {} traded",
    "min_trade": "Trades of at least {}",
}
# The kinds that are one side of a named limit, with the field of `Mandate` that lists those.
_NAMED = {
    **dict.fromkeys(("min_in_group", "max_in_group"), "groups"),
    **dict.fromkeys(("min_exposure", "max_exposure"), "exposures"),
}


@dataclass(frozen=True)
class Limit:
    """`kind` is a field of `Mandate`, or one side of `group`. Some kinds have no single value."""

    kind: str
    value: float | None = None
    group: str = ""

    def __str__(self) -> str:
        return _PHRASES[self.kind].format(self.text(self.value or 0), group=self.group)

    @property
    def is_floor(self) -> bool:
        return self.kind.startswith(("min", "lower"))

    @property
    def is_weight(self) -> bool:
        """Whether its value is a fraction of wealth, and not a count or an exposure."""
        return self.kind != "max_trades" and _NAMED.get(self.kind) != "exposures"

    def text(self, value: float) -> str:
        return f"{100 * value:.6g}%" if self.is_weight else f"{value:.6g}"

    def step(self, mandate: Mandate) -> float:
        """The finest change of its value that is worth suggesting."""
        if self.is_weight or not self.group:
            return 0.001 if self.is_weight else 1
        scale = next(each.scale for each in mandate.exposures if each.name == self.group)
        return 10.0 ** (math.floor(math.log10(scale)) - 2)

    def set_to(self, mandate: Mandate, value: float | None) -> Mandate:
        """The mandate with this limit at `value`, or without it."""
        if listed := _NAMED.get(self.kind):
            side = {"least" if self.is_floor else "most": value}
            each = [
                replace(x, **side) if x.name == self.group else x for x in getattr(mandate, listed)
            ]
            return replace(mandate, **{listed: each})  # type: ignore[arg-type]
        lifted = getattr(Mandate(), self.kind)
        return replace(mandate, **{self.kind: lifted if value is None else value})  # type: ignore[arg-type]


@dataclass(frozen=True)
class Use:
    """`room` is how far weights stay inside a limit, and is negative where they cross it."""

    limit: Limit
    used: float
    room: float
    closest: tuple[str, ...] = ()  # the assets or groups at the limit, or else the nearest to it

    @property
    def binds(self) -> bool:
        return self.room <= BINDING

    @property
    def crossed(self) -> bool:
        return not self.room >= -SLACK


@dataclass(frozen=True)
class _OneWay(Limit):
    with_own_bounds: bool = False

    def __str__(self) -> str:
        name = "No sales" if self.is_floor else "No purchases"
        return f"{name}, and the assets' own bounds" if self.with_own_bounds else name


def _as_asked(limit: Limit, mandate: Mandate) -> Limit:
    """The limit, under the name of what it does if it holds every weight to one side of today's."""
    if limit.kind not in ("lower_bounds", "upper_bounds"):
        return limit
    bounds = getattr(mandate, limit.kind)
    if bounds.keys() != mandate.current.keys():
        return limit
    sign = 1 if limit.is_floor else -1
    tighter_by = [sign * (bounds[name] - now) for name, now in mandate.current.items()]
    if min(tighter_by) < 0:
        return limit
    return _OneWay(limit.kind, with_own_bounds=max(tighter_by) > 0)


def limits_of(mandate: Mandate) -> Iterator[Limit]:
    for kind in _PHRASES:
        if kind in _NAMED:
            named = getattr(mandate, _NAMED[kind])
            sides = {each.name: each.least if Limit(kind).is_floor else each.most for each in named}
            yield from (Limit(kind, side, name) for name, side in sides.items() if side is not None)
        elif (value := getattr(mandate, kind)) is True or (isinstance(value, Mapping) and value):
            yield _as_asked(Limit(kind), mandate)
        elif (
            isinstance(value, int | float)
            and value is not False
            and (value or kind not in ("min_weight", "min_trade"))
        ):
            yield Limit(kind, value)


def uses(mandate: Mandate, names: Sequence[str], weights: Floats) -> list[Use]:
    """How `weights`, one for each of `names`, stand against every limit."""
    held = {name: float(x) for name, x in zip(names, weights, strict=True) if x}
    found = []
    for limit in limits_of(mandate):
        if limit.kind == "fully_invested":
            found.append(Use(limit, sum(held.values()), -abs(1 - sum(held.values()))))
            continue
        used, scale = _figures(limit, mandate, held)
        own = getattr(mandate, limit.kind) if limit.value is None else None
        use = _tightest(limit, used, own or dict.fromkeys(used, limit.value or 0.0))
        found.append(replace(use, room=use.room / scale))
    return found


def _figures(
    limit: Limit, mandate: Mandate, held: Mapping[str, float]
) -> tuple[dict[str, float], float]:
    """What a limit is set against, by asset or group or else under "", and the scale of that."""

    def net(group: Group) -> float:
        return sum(x for name, x in held.items() if name in group.assets)

    match limit.kind:
        case "min_cash" | "max_cash":
            return {"": 1 - sum(held.values())}, 1
        case "lower_bounds" | "upper_bounds":
            return {name: held.get(name, 0.0) for name in getattr(mandate, limit.kind)}, 1
        case "max_gross":
            return {"": sum(map(abs, held.values()))}, 1
        case "max_group":
            return {g.name: net(g) for g in mandate.groups if g.sector}, 1
        case "min_in_group" | "max_in_group":
            return {"": next(net(g) for g in mandate.groups if g.name == limit.group)}, 1
        case "max_active_group":
            return {
                g.name: abs(net(g) - g.benchmark) for g in mandate.groups if g.benchmark is not None
            }, 1
        case "min_exposure" | "max_exposure":
            exposure = next(each for each in mandate.exposures if each.name == limit.group)
            return {
                "": sum(x * exposure.values.get(name, 0.0) for name, x in held.items())
            }, exposure.scale
        case "max_turnover" | "max_trades" | "min_trade":
            now = mandate.current
            changes = {
                name: abs(held.get(name, 0.0) - now.get(name, 0.0)) for name in {**now, **held}
            }
            trades = {name: change for name, change in changes.items() if change > LEAST_TRADE}
            totals = {"max_turnover": sum(changes.values()), "max_trades": len(trades)}
            return {"": totals[limit.kind]} if limit.kind in totals else trades, 1
    return {name: abs(x) for name, x in held.items()}, 1


def _tightest(limit: Limit, used: Mapping[str, float], caps: Mapping[str, float]) -> Use:
    sign = -1 if limit.is_floor else 1
    room = {name: sign * (caps[name] - figure) for name, figure in used.items() if name in caps}
    if not room:
        return Use(limit, 0.0, np.inf)
    worst = min(room, key=room.__getitem__)
    reach = -SLACK if room[worst] < -SLACK else max(room[worst], BINDING)
    closest = tuple(name for name, left in room.items() if name and left <= reach)
    return Use(limit, used[worst], room[worst], closest)
