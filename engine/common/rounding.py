"""Round numbers for settings that are suggested, or picked from a chart."""

import math


def significant(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")


def round_within(value: float, low: float, high: float, digits: int = 2) -> float:
    """`value` to the fewest significant digits, from `digits`, that keep it strictly inside."""
    # A rounded value must not sit on a breakpoint, where rounding decides the side.
    low, high = low * (1 + 1e-9), high * (1 - 1e-9)
    candidates = (significant(value, n) for n in range(digits, 13))
    return next((rounded for rounded in candidates if low < rounded < high), value)


def round_outward(value: float, up: bool, digits: int = 3) -> float:
    """To `digits` significant digits in one direction, so that a printed limit really works."""
    step = 10.0 ** (math.floor(math.log10(abs(value))) - digits + 1) if value else 1.0
    return significant((math.ceil if up else math.floor)(round(value / step, 9)) * step, digits)
