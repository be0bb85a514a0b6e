"""What the counts of holdings and of trades force at a node, before any relaxation."""

import math

from ...common import Floats, Ints
from ..compiler import subkernel
from .workspace import (
    COUNT,
    HELD,
    KEEP,
    LONG,
    N_ALIVE,
    N_CHOICES,
    NONE,
    RETURN,
    SHORT,
    TOP,
    TRADES,
    TRIM,
    TRIMMED,
    WORK,
    ActiveSet,
    Assets,
    Choices,
    Levels,
)


@subkernel
def _fix_by_trades(assets: Assets, choices: Choices) -> int:
    """Once no trade is left, all else stays as it is. Returns how many that fixes, or −1."""
    fewest = n_fixed = 0
    for i in range(len(choices)):
        fewest += (
            int(choices[i] < NONE) if assets.current[i] == 0 else -int((choices[i] & KEEP) > 0)
        )
    if fewest != assets.high[TRADES]:
        return -int(fewest > assets.high[TRADES])
    for i in range(len(choices)):
        untraded = NONE if assets.current[i] == 0 else KEEP
        if choices[i] & untraded and choices[i] != untraded:
            choices[i], n_fixed = untraded, n_fixed + 1
    return n_fixed


@subkernel
def _fix_by_holdings(assets: Assets, choices: Choices, missing: Ints, most: int) -> int:
    """Once the holdings that are left are all promised to groups, no other asset gets one.

    Returns the number held, or −1 if too many are needed.
    """
    n_held = n_promised = 0
    for g in range(len(assets.needs)):
        missing[g] = assets.needs[g]
        n_promised += assets.needs[g]
    for i in range(len(choices)):
        if choices[i] < NONE:
            n_held, g = n_held + 1, assets.group[i]
            if g >= 0 and missing[g] > 0:
                missing[g], n_promised = missing[g] - 1, n_promised - 1
    if n_held + n_promised == most:
        for i in range(len(choices)):
            if choices[i] & NONE and (assets.group[i] < 0 or missing[assets.group[i]] == 0):
                choices[i] = NONE
    return n_held if n_held + n_promised <= most else -1


@subkernel
def gather(assets: Assets, levels: Levels, active: ActiveSet) -> bool:
    """List the assets that are left, with weights that their choices allow. False if none do."""
    level, n_alive, n_held, n_fixed = levels.counters[TOP], 0, 0, 1
    weights, choices = levels.weights[level], levels.choices[level]
    least, most = levels.count_range[level, 0], levels.count_range[level, 1]
    while n_fixed > 0:
        n_held = _fix_by_holdings(assets, choices, active.missing, most)
        n_fixed = _fix_by_trades(assets, choices) if assets.high[TRADES] < math.inf else 0
        if n_held < 0 or n_fixed < 0:
            return False
    floor, ceiling = active.floor, active.ceiling
    for i in range(len(choices)):
        choice, active.position[i] = choices[i], -1
        if not choice & HELD:
            weights[i] = 0.0
            continue
        for way in range(2):
            floor[way, i] = assets.least[way, i] if choice & (1 << way) else math.inf
            ceiling[way, i] = assets.most[way, i] if choice & (1 << way) else 0.0
        if choice & (TRIM | KEEP):
            way = int(assets.current[i] < 0)
            for row in range(TRIMMED, N_CHOICES):
                if choice & (1 << row):
                    floor[way, i] = min(floor[way, i], assets.least[row, i])
                    ceiling[way, i] = max(ceiling[way, i], assets.most[row, i])
        top = ceiling[0, i] if choice & NONE or floor[0, i] < math.inf else -floor[1, i]
        bottom = -ceiling[1, i] if choice & NONE or floor[1, i] < math.inf else floor[0, i]
        weights[i] = min(max(weights[i], bottom), top)
        active.alive[n_alive], n_alive = i, n_alive + 1
    levels.counters[N_ALIVE] = n_alive
    assets.low[COUNT] = least if least > n_held else -math.inf
    assets.high[COUNT] = most if most < n_alive else math.inf
    return least <= min(most, n_alive)


@subkernel
def _square_ratio(assets: Assets, i: int, choice: int) -> float:
    """(μᵢ/σᵢ)², on the better of the sides that `choice` allows, or 0 if neither gains."""
    mean, current = assets.rows[RETURN, i], assets.current[i]
    gain = max(mean if choice & LONG else -math.inf, -mean if choice & SHORT else -math.inf)
    if choice & (TRIM | KEEP):
        gain = max(gain, math.copysign(1.0, current) * mean)
    gain += assets.trade_cost if current else 0.0  # what is kept is not sold
    return (max(gain, 0.0) / assets.volatility[i]) ** 2


@subkernel
def fix_by_ratio(assets: Assets, levels: Levels, squares: Floats, needed: float) -> float:
    """Returns the most μ/s of the node: √Σ(μᵢ/σᵢ)², over the best assets that fit.

    It takes away each way of holding another asset that would bring that below `needed`.
    """
    level, total, least = levels.counters[TOP], 0.0, 0.0
    choices, places = levels.choices[level], levels.count_range[level, 1]
    for i in range(len(choices)):
        squares[i] = _square_ratio(assets, i, choices[i])
        if choices[i] < NONE:
            total, places, squares[i] = total + squares[i], places - 1, 0.0
    while places > 0:
        best = 0
        for i in range(len(choices)):
            best = i if squares[i] > squares[best] else best
        least, squares[best] = squares[best], 0.0
        total, places = total + least, places - 1 if least > 0 else 0
        levels.counters[WORK] += len(choices)
    most = total * (1 + 1e-12)
    lacking = needed * needed - (most - least)
    for i in range(len(choices) if lacking > 0 else 0):
        for way in (LONG, SHORT):
            if choices[i] & NONE and _square_ratio(assets, i, way) < lacking:
                choices[i] &= ~way
    return math.sqrt(most)
