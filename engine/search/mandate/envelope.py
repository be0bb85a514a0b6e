"""Each asset's convex envelope: the pieces, straight or curved, along which its weight can move.

A holding and a trade each cost a multiplier, whatever their size. The perspective relaxation
spreads that cost along a chord: from zero to the knee for a holding, and to either side of the
current weight for a trade. Between the chords, the asset's own quadratic holds.
"""

import math

from ..compiler import subkernel
from .workspace import (
    KEEP,
    KEPT,
    N_ALIVE,
    NONE,
    RETURN,
    TOP,
    TRIM,
    TRIMMED,
    TURNOVER,
    ActiveSet,
    Assets,
    Levels,
)


@subkernel
def _clip(value: float, least: float, most: float) -> float:
    return min(max(value, least), most)


@subkernel
def set_knees(
    assets: Assets, levels: Levels, active: ActiveSet, per_holding: float, per_trade: float
) -> None:
    """A knee is the size at which a position costs least per unit, its multipliers included."""
    choices = levels.choices[levels.counters[TOP]]
    kink = active.centre[TURNOVER] - active.centre[RETURN] * assets.trade_cost
    for i in active.alive[: levels.counters[N_ALIVE]]:
        choice, curvature, held = choices[i], active.curvature[i], abs(assets.current[i])
        entry = per_holding + (per_trade if held == 0 else 0.0) if choice & NONE else 0.0
        free = math.sqrt(entry / curvature)
        for way in range(2):
            active.knee[way, i] = _clip(free, active.floor[way, i], active.ceiling[way, i])
        if held == 0:
            continue
        way = int(assets.current[i] < 0)
        floor, ceiling = active.floor[way, i], active.ceiling[way, i]
        beyond = math.sqrt(max(entry - 2 * kink * held, 0.0) / curvature)
        knee = _clip(max(beyond, held) if held < free else free, floor, ceiling)
        below = middle = above = _clip(held, knee, ceiling)
        if choice & (TRIM | KEEP):
            lowest, highest = assets.least[TRIMMED, i], assets.most[TRIMMED, i]
            first, last, adds = assets.least[way, i], assets.most[way, i], choice & (1 << way)
            knee, cheapest = floor, math.inf
            if choice & NONE and choice & KEEP:
                knee, cheapest = held, curvature * held + (entry - per_trade) / held - kink
            if choice & NONE and choice & TRIM:
                size = _clip(free, lowest, highest)
                cost = curvature * size + (entry / size if entry else 0.0) - kink
                knee, cheapest = (size, cost) if cost < cheapest else (knee, cheapest)
            if choice & NONE and adds:
                size = _clip(beyond, first, last)
                cost = curvature * size + (entry - 2 * kink * held) / size + kink
                knee = size if cost < cheapest else knee
            below = middle = above = _clip(held, knee, ceiling)
            if knee <= held <= ceiling:
                reach = math.sqrt(per_trade / curvature) if choice & KEEP else 0.0
                below = max(_clip(held - reach, lowest, highest), knee) if choice & TRIM else knee
                middle = assets.most[KEPT, i] if choice & KEEP else below
                above = _clip(held + reach, first, last) if adds else middle
        active.knee[way, i] = knee
        active.bends[i, 0], active.bends[i, 1], active.bends[i, 2] = below, middle, above


@subkernel
def piece_at(
    active: ActiveSet, i: int, way: int, held: float, size: float, up: bool
) -> tuple[float, float, bool]:
    """The ends of the piece that a position moves along, and whether that is a chord.

    `held` is the current position on the same side, which is negative if that is the other way.
    """
    start = active.knee[way, i]
    if size < start or (size == start and not up):
        return 0.0, start, True
    if held > 0:
        for bend in range(3):
            end = active.bends[i, bend]
            if size < end or (size == end and not up):
                return start, end, bend > 0
            start = end
    return start, active.ceiling[way, i], False


@subkernel
def rates(
    choice: int, held: float, start: float, end: float, chord: bool
) -> tuple[float, float, float]:
    """How fast the holdings, the trades and the turnover grow with the size, along a piece."""
    if not chord:
        return 0.0, 0.0, 1.0 if start >= held else -1.0
    per_size = 1 / (end - start)
    holdings = per_size if start == 0 and choice & NONE else 0.0
    trades = holdings if held == 0 else 0.0
    if choice & KEEP:
        trades = per_size * (int(start == held) - int(end == held))
    return holdings, trades, (abs(end - held) - abs(start - held)) * per_size
