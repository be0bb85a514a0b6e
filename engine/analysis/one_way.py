"""Trading one way only, which a mandate holds as a bound on each asset at its current weight."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..problem import Limit, Mandate
from .account import Side


def trading_only(side: Side, mandate: Mandate, names: Sequence[str]) -> Mandate:
    """The mandate in which no weight of `names` may fall ("buy"), or none may rise ("sell")."""
    current = {name: mandate.current.get(name, 0.0) for name in names}
    if side == "buy":
        own = mandate.lower_bounds
        lower = {name: max(now, own.get(name, -math.inf)) for name, now in current.items()}
        return replace(mandate, current=current, lower_bounds=lower)
    own = mandate.upper_bounds
    upper = {name: min(now, own.get(name, math.inf)) for name, now in current.items()}
    return replace(mandate, current=current, upper_bounds=upper)


@dataclass(frozen=True)
class _OneWay(Limit):
    with_own_bounds: bool = False

    def __str__(self) -> str:
        name = "No sales" if self.is_floor else "No purchases"
        return f"{name}, and the assets' own bounds" if self.with_own_bounds else name


def as_asked(limit: Limit, mandate: Mandate) -> Limit:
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
