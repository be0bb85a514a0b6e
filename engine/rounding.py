"""Round numbers for settings that are picked from a chart."""


def round_within(value: float, low: float, high: float, digits: int = 2) -> float:
    """`value` to the fewest significant digits, from `digits`, that keep it strictly inside."""
    # A rounded value must not sit on a breakpoint, where rounding decides the side.
    low, high = low * (1 + 1e-9), high * (1 - 1e-9)
    candidates = (float(f"{value:.{n}g}") for n in range(digits, 13))
    return next((rounded for rounded in candidates if low < rounded < high), value)
