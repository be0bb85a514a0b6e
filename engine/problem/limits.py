"""Each limit of a mandate on its own: its name, how much of it weights use, and life without it.

The search does not use this, so it is also the check on the search's answers.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..common import Floats
from .mandate import Mandate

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
    "max_gross": "Gross exposure of at most {}",
    "max_group": "At most {} in any sector",
    "min_in_group": "At least {} in {group}",
    "max_in_group": "At most {} in {group}",
    "max_turnover": "Turnover of at most {}",
}


@dataclass(frozen=True)
class Limit:
    """`kind` is a field of `Mandate`, or one side of `group`. Some kinds have no single value."""

    kind: str
    value: float | None = None
    group: str = ""

    def __str__(self) -> str:
        return _PHRASES[self.kind].format(f"{100 * (self.value or 0):.6g}%", group=self.group)

    @property
    def is_floor(self) -> bool:
        return self.kind.startswith("min")

    def set_to(self, mandate: Mandate, value: float | None) -> Mandate:
        """The mandate with this limit at `value`, or without it."""
        if self.group:
            side = {"least" if self.is_floor else "most": value}
            groups = [replace(g, **side) if g.name == self.group else g for g in mandate.groups]  # type: ignore[arg-type]
            return replace(mandate, groups=groups)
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


def limits_of(mandate: Mandate) -> Iterator[Limit]:
    for kind in _PHRASES:
        if kind.endswith("in_group"):
            sides = {g.name: g.least if kind.startswith("min") else g.most for g in mandate.groups}
            yield from (Limit(kind, side, name) for name, side in sides.items() if side is not None)
        elif (value := getattr(mandate, kind)) is True or (isinstance(value, Mapping) and value):
            yield Limit(kind)
        elif (
            isinstance(value, int | float)
            and value is not False
            and (value or kind != "min_weight")
        ):
            yield Limit(kind, value)


def uses(mandate: Mandate, names: Sequence[str], weights: Floats) -> list[Use]:
    """How `weights`, one for each of `names`, stand against every limit."""
    held = {name: float(x) for name, x in zip(names, weights, strict=True) if x}
    sizes = {name: abs(x) for name, x in held.items()}
    nets = {g.name: sum(x for name, x in held.items() if name in g.assets) for g in mandate.groups}
    cash = {"": 1 - sum(held.values())}
    figures = {
        **dict.fromkeys(("min_cash", "max_cash"), cash),
        **dict.fromkeys(("min_weight", "max_weight", "min_weights", "max_weights"), sizes),
        "max_gross": {"": sum(sizes.values())},
        "max_group": nets,
        "max_turnover": {"": mandate.turnover(names, weights)},
    }
    found = []
    for limit in limits_of(mandate):
        if limit.kind == "fully_invested":
            found.append(Use(limit, 1 - cash[""], -abs(cash[""])))
            continue
        used = {"": nets[limit.group]} if limit.group else figures[limit.kind]
        caps = (
            getattr(mandate, limit.kind)
            if limit.value is None
            else dict.fromkeys(used, limit.value)
        )
        found.append(_tightest(limit, used, caps))
    return found


def _tightest(limit: Limit, used: Mapping[str, float], caps: Mapping[str, float]) -> Use:
    sign = -1 if limit.is_floor else 1
    room = {name: sign * (caps[name] - figure) for name, figure in used.items() if name in caps}
    if not room:
        return Use(limit, 0.0, np.inf)
    worst = min(room, key=room.__getitem__)
    reach = -SLACK if room[worst] < -SLACK else max(room[worst], BINDING)
    closest = tuple(name for name, left in room.items() if name and left <= reach)
    return Use(limit, used[worst], room[worst], closest)
