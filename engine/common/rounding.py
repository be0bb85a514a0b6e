"""Round numbers for settings that are suggested, or picked from a chart."""


def significant(value: float, digits: int = 2) -> float:
    return float(f"{value:.{digits}g}")


def round_within(value: float, low: float, high: float, digits: int = 2) -> float:
    """`value` to the fewest significant digits, from `digits`, that keep it strictly inside."""
    # A rounded value must not sit on a breakpoint, where rounding decides the side.
    low, high = low * (1 + 1e-9), high * (1 - 1e-9)
    candidates = (significant(value, n) for n in range(digits, 13))
    return next((rounded for rounded in candidates if low < rounded < high), value)
