"""The stops of the sliders: round numbers over the range that matters in this market."""

import math
from collections.abc import Sequence

from sparse_frontier.engine.analysis import Interval

_PER_DECADE = (1.0, 1.2, 1.5, 1.8, 2.2, 2.7, 3.3, 3.9, 4.7, 5.6, 6.8, 8.2)
_MOST_DECADES = 8


def linear_stops(low: float, high: float) -> list[float]:
    """Forty to a hundred even steps, from `low` or just above it to `high` or just beyond."""
    rough = (high - low) / 100
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * digit for digit in (1, 2, 5, 10) if power * digit >= rough)
    multiples = range(math.ceil(low / step), math.ceil(high / step) + 1)
    return [float(f"{i * step:.12g}") for i in multiples]


def beta_stops(steps: Sequence[Interval], fallback: float) -> list[float]:
    """Zero, then a log scale from below the last breakpoint to above the first."""
    breakpoints = [step.low for step in steps if 0 < step.low < math.inf] or [fallback or 1.0]
    high = 1.5 * max(breakpoints)
    low = max(min(breakpoints) / 1.5, high / 10**_MOST_DECADES)
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    stops = (float(f"{digits}e{decade}") for decade in decades for digits in _PER_DECADE)
    return [0.0, *(stop for stop in stops if low <= stop <= high)]
