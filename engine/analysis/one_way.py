"""Trading one way only, which a mandate holds as a bound on each asset at its current weight."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..problem import Mandate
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
