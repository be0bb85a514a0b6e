"""Each asset's best weight at given prices, and the line search that is made of those.

`costs` has three rows: what a unit of an asset's weight costs, of its size, and of its trade.
"""

from typing import NamedTuple

from ....common import Flags, Floats
from ...compiler import kernel, subkernel

WEIGHT, SIZE, TRADE = range(3)
# A line search ends once it knows its step to this share of it.
STEP_PRECISION = 1e-7
MOST_HALVINGS = 120


class Terms(NamedTuple):
    """Each asset's term is ½·curvature·x² plus its costs, for x from `low` to `high`."""

    curvature: Floats
    low: Floats
    high: Floats
    current: Floats


@subkernel
def _best_weight(terms: Terms, i: int, slope: float, size_cost: float, trade_cost: float) -> float:
    """The term has kinks at zero and at the current weight, and is a parabola on each piece."""
    current, reach = terms.current[i], 1 / terms.curvature[i]
    between = size_cost - trade_cost if current > 0 else trade_cost - size_cost
    left = min((size_cost + trade_cost - slope) * reach, min(current, 0.0))
    middle = min(-(slope + between) * reach, max(current, 0.0))
    right = -(slope + size_cost + trade_cost) * reach
    return min(max(left, middle, right, terms.low[i]), terms.high[i])


@kernel
def respond(terms: Terms, costs: Floats, weights: Floats, free: Flags) -> None:
    """Fill in the best weights, and which of them are `free`: at neither a limit nor a kink."""
    for i in range(len(weights)):
        weight = _best_weight(terms, i, costs[WEIGHT, i], costs[SIZE, i], costs[TRADE, i])
        at_zero = weight == 0 and costs[SIZE, i] > 0
        untraded = weight == terms.current[i] and costs[TRADE, i] > 0
        weights[i] = weight
        free[i] = terms.low[i] < weight < terms.high[i] and not (at_zero or untraded)


@subkernel
def _rise(terms: Terms, costs: Floats, change: Floats, step: float) -> float:
    """The slope of the sum of the terms' least values, at `costs` + `step` · `change`."""
    total = 0.0
    for i in range(len(terms.low)):
        weight = _best_weight(
            terms,
            i,
            costs[WEIGHT, i] + step * change[WEIGHT, i],
            costs[SIZE, i] + step * change[SIZE, i],
            costs[TRADE, i] + step * change[TRADE, i],
        )
        total += change[WEIGHT, i] * weight + change[SIZE, i] * abs(weight)
        total += change[TRADE, i] * abs(weight - terms.current[i])
    return total


@kernel
def best_step(terms: Terms, costs: Floats, change: Floats, fall: float, bend: float) -> float:
    """The best step up to 1, as the dual's other parts fall at the rate `fall` + `bend` · step."""
    if _rise(terms, costs, change, 1.0) >= fall + bend or _rise(terms, costs, change, 0.0) <= fall:
        return 1.0  # a Newton step that starts downhill does so by rounding alone
    short, long = 0.0, 1.0
    for _ in range(MOST_HALVINGS):
        step = (short + long) / 2
        if _rise(terms, costs, change, step) > fall + bend * step:
            short = step
        else:
            long = step
        if long - short < STEP_PRECISION * long:
            break
    return long
