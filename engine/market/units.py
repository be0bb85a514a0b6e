"""Conversion between time units.

`factor` is the new unit's length over the old one's: 252 from days to years. Weights do not
depend on the unit.
"""

import math
from typing import Literal, TypeVar

from ..common import EngineError, Floats

Per = Literal["year", "period"]
Unit = Literal["percent", "fraction"]
PERCENT_IN: dict[Unit, float] = {"percent": 1.0, "fraction": 100.0}
_Value = TypeVar("_Value", float, Floats)


def percent_in(unit: Unit) -> float:
    """What turns a return in `unit` into percent."""
    if not isinstance(unit, str) or unit not in PERCENT_IN:
        raise EngineError(f"Unknown unit {unit!r}. Choose from {', '.join(PERCENT_IN)}.")
    return PERCENT_IN[unit]


def periods_in(per: Per, periods_per_year: float | None) -> float:
    """How many rows of data make one unit of time."""
    if per == "period":
        return 1.0
    if periods_per_year is None:
        raise EngineError(
            "Figures per year need the frequency of the data, which is unknown. "
            "Give the frequency, or work per period."
        )
    return float(periods_per_year)


def scale_rate(value: _Value, factor: float) -> _Value:
    """Convert what grows with time: returns, targets, variances and β."""
    return value * factor


def scale_root(value: _Value, factor: float) -> _Value:
    """Convert what grows with the root of time: volatilities, T, γ and Sharpe ratios."""
    return value * math.sqrt(factor)
