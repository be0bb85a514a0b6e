"""A primal active-set method: Newton steps on a node's relaxation, with its envelopes held still.

The relaxation is then piecewise quadratic. Rows are stiff penalties, not constraints: any weights
are a valid start, and no vertex is degenerate.
"""

import math

from ..compiler import subkernel
from .envelope import piece_at, rates
from .factor import append, remove, solve
from .workspace import (
    COUNT,
    GROSS,
    N_ALIVE,
    N_MOVING,
    NET,
    NONE,
    RETURN,
    RIDGE,
    SIZE_CHARGE,
    SQUARE_CHARGE,
    TOP,
    TRADES,
    TURNOVER,
    WORK,
    ActiveSet,
    Assets,
    Levels,
)

# A slope this near zero is rounding.
FLAT = 1e-10


@subkernel
def enter(assets: Assets, levels: Levels, active: ActiveSet, i: int, sign: float, up: bool) -> None:
    """Let asset i move along its piece. The factor is left to `extend`."""
    level, p = levels.counters[TOP], levels.counters[N_MOVING]
    size, held = abs(levels.weights[level, i]), sign * assets.current[i]
    start, end, chord = piece_at(active, i, int(sign < 0), held, size, up)
    holdings, trades, turnover = rates(levels.choices[level, i], held, start, end, chord)
    volatility, terms = assets.volatility[i], active.terms
    # The slope of x²: exact on a chord, and elsewhere that of a tangent near the anchor.
    tangent = start + end if chord else 2 * min(max(sign * active.anchor[i], start), end)
    charge = volatility * (terms[SIZE_CHARGE] + terms[SQUARE_CHARGE] * volatility * tangent)
    # The row of the return carries that tangent, so the ridge adds only the curvature around it.
    slope = tangent * (assets.delta[i] if chord else -terms[RIDGE] * volatility**2)
    active.moving[p], active.position[i] = i, p
    active.piece[p, 0], active.piece[p, 1] = (start, end) if sign > 0 else (-end, -start)
    active.piece[p, 2], active.piece[p, 3] = sign * slope, 0.0 if chord else 2 * active.curvature[i]
    for j in range(NET, len(active.value)):
        active.column[j, p] = assets.rows[j, i]
    active.column[RETURN, p] = assets.rows[RETURN, i] - sign * (
        assets.trade_cost * turnover + charge
    )
    active.column[COUNT, p], active.column[TRADES, p] = sign * holdings, sign * trades
    active.column[GROSS, p], active.column[TURNOVER, p] = sign, sign * turnover
    levels.counters[N_MOVING] = p + 1


@subkernel
def extend(assets: Assets, active: ActiveSet, first: int, last: int) -> None:
    """Factorise the Hessian's rows from `first` up to `last`."""
    for p in range(first, last):
        row, covariances = active.factor[p], assets.matrix[active.moving[p]]
        for q in range(p + 1):
            row[q] = 2 * covariances[active.moving[q]]
        row[p] += active.piece[p, 3]
        for j in range(len(active.side)):
            if active.side[j] != 0 and active.column[j, p] != 0.0:
                weight = active.penalty[j] * active.column[j, p]
                for q in range(p + 1):
                    row[q] += weight * active.column[j, q]
        append(active.factor, p)


@subkernel
def _leave(levels: Levels, active: ActiveSet, gone: int) -> None:
    size = levels.counters[N_MOVING]
    remove(active.factor, size, gone, active.rotation)
    active.position[active.moving[gone]] = -1
    for p in range(gone, size - 1):
        active.moving[p] = active.moving[p + 1]
        active.position[active.moving[p]] = p
        for entry in range(4):
            active.piece[p, entry] = active.piece[p + 1, entry]
    for j in range(len(active.side)):
        for p in range(gone, size - 1):
            active.column[j, p] = active.column[j, p + 1]
    levels.counters[N_MOVING] = size - 1


@subkernel
def update_multipliers(assets: Assets, levels: Levels, active: ActiveSet) -> None:
    multipliers = levels.multipliers[levels.counters[TOP]]
    for j in range(len(multipliers)):
        limit = assets.high[j] if active.side[j] > 0 else assets.low[j]
        pressure = active.centre[j] + active.penalty[j] * (active.value[j] - limit)
        multipliers[j] = pressure if active.side[j] != 0 else 0.0


@subkernel
def find_slopes(assets: Assets, levels: Levels, active: ActiveSet) -> None:
    multipliers, slope = levels.multipliers[levels.counters[TOP]], active.slope
    for i in range(len(slope)):
        slope[i] = 2 * active.product[i] + multipliers[RETURN] * assets.rows[RETURN, i]
    for j in range(NET, len(multipliers)):
        multiplier = multipliers[j]
        if multiplier != 0.0:
            for i in range(len(slope)):
                slope[i] += multiplier * assets.rows[j, i]


@subkernel
def _newton_step(assets: Assets, levels: Levels, active: ActiveSet) -> bool:
    """Move until a weight ends its piece or a row starts to press. True if neither happens."""
    level, size, step = levels.counters[TOP], levels.counters[N_MOVING], active.step
    weights, multipliers = levels.weights[level], levels.multipliers[level]
    for p in range(size):
        i = active.moving[p]
        step[p] = -2 * active.product[i] - active.piece[p, 2] - active.piece[p, 3] * weights[i]
    for j in range(len(multipliers)):
        multiplier = multipliers[j]
        if multiplier != 0.0:
            for p in range(size):
                step[p] -= multiplier * active.column[j, p]
    solve(active.factor, size, step)

    length, blocker, row = 1.0, -1, -1
    for p in range(size):
        room = active.piece[p, int(step[p] > 0)] - weights[active.moving[p]]
        if abs(room) < length * abs(step[p]):
            length, blocker = abs(room / step[p]), p
    for j in range(len(multipliers)):
        rate = 0.0
        for p in range(size):
            rate += active.column[j, p] * step[p]
        active.rate[j] = rate
        if active.side[j] == 0 and rate != 0.0:
            limit = assets.high[j] if rate > 0 else assets.low[j]
            reach = (limit - active.value[j] - active.centre[j] / active.penalty[j]) / rate
            if reach < length:
                length, blocker, row = max(reach, 0.0), -1, j

    for j in range(len(multipliers)):
        active.value[j] += length * active.rate[j]
    for p in range(size):
        i, change = active.moving[p], length * step[p]
        weights[i] = min(max(weights[i] + change, active.piece[p, 0]), active.piece[p, 1])
        for other in range(len(weights)):
            active.product[other] += change * assets.matrix[i, other]
    levels.counters[WORK] += size * (len(weights) + 4 * size) + 500
    if blocker >= 0:
        weights[active.moving[blocker]] = active.piece[blocker, int(step[blocker] > 0)]
        _leave(levels, active, blocker)
    elif row >= 0:
        active.side[row] = 1 if active.rate[row] > 0 else -1
        extend(assets, active, 0, size)
        levels.counters[WORK] += size**3 // 3
    return blocker < 0 and row < 0


@subkernel
def _release_rows(assets: Assets, levels: Levels, active: ActiveSet) -> bool:
    """Let go of the rows that pull instead of pressing."""
    multipliers, released = levels.multipliers[levels.counters[TOP]], False
    for j in range(len(multipliers)):
        if active.side[j] * multipliers[j] < 0 and assets.low[j] < assets.high[j]:
            shifted = active.value[j] + active.centre[j] / active.penalty[j]
            active.side[j] = int(shifted > assets.high[j]) - int(shifted < assets.low[j])
            released = True
    if released:
        extend(assets, active, 0, levels.counters[N_MOVING])
        levels.counters[WORK] += levels.counters[N_MOVING] ** 3 // 3
    return released


@subkernel
def _enter_steepest(assets: Assets, levels: Levels, active: ActiveSet) -> bool:
    """Start the resting weight that gains fastest, if any gains."""
    level = levels.counters[TOP]
    weights, multipliers, choices = (
        levels.weights[level],
        levels.multipliers[level],
        levels.choices[level],
    )
    turnover_multiplier = multipliers[TURNOVER] - multipliers[RETURN] * assets.trade_cost
    per_holding, per_trade = multipliers[COUNT], multipliers[TRADES]
    size_multiplier = -multipliers[RETURN] * active.terms[SIZE_CHARGE]
    ridge, lagged = -multipliers[RETURN] * active.terms[SQUARE_CHARGE], active.terms[RIDGE]
    steepest, best, best_sign, best_up = -FLAT, -1, 1.0, True
    for i in active.alive[: levels.counters[N_ALIVE]]:
        if active.position[i] >= 0:
            continue
        size, choice = abs(weights[i]), choices[i]
        for move in range(2):
            way, up = (move, True) if size == 0.0 else (int(weights[i] < 0), move == 0)
            if up:
                allowed = size < active.ceiling[way, i]
            else:
                may_vanish = bool(choice & NONE) or active.floor[1 - way, i] < math.inf
                allowed = may_vanish or size > active.floor[way, i]
            if not allowed:
                continue
            sign, volatility = 1.0 - 2 * way, assets.volatility[i]
            slope = sign * active.slope[i] + multipliers[GROSS] + size_multiplier * volatility
            start, end, chord = piece_at(active, i, way, sign * assets.current[i], size, up)
            holdings, trades, turnover = rates(choice, sign * assets.current[i], start, end, chord)
            slope += per_holding * holdings + per_trade * trades + turnover_multiplier * turnover
            if chord:
                slope += (assets.delta[i] + ridge * volatility**2) * (start + end)
            else:
                tangent = 2 * min(max(sign * active.anchor[i], start), end)
                slope += 2 * active.curvature[i] * size + (ridge - lagged) * volatility**2 * tangent
            if (slope if up else -slope) < steepest:
                steepest, best, best_sign, best_up = slope if up else -slope, i, sign, up
    levels.counters[WORK] += 40 * levels.counters[N_ALIVE]
    if best >= 0:
        enter(assets, levels, active, best, best_sign, best_up)
        extend(assets, active, levels.counters[N_MOVING] - 1, levels.counters[N_MOVING])
    return best >= 0


@subkernel
def descend(assets: Assets, levels: Levels, active: ActiveSet, work_limit: int) -> bool:
    """Minimise, and leave the rows priced. False if the work ran out first."""
    settled = False
    for _ in range(100 + 12 * levels.counters[N_ALIVE]):  # rounding could make the steps cycle
        update_multipliers(assets, levels, active)
        if levels.counters[WORK] > work_limit:
            return False
        if not settled:
            settled = _newton_step(assets, levels, active)
        elif _release_rows(assets, levels, active):
            settled = False
        else:
            find_slopes(assets, levels, active)
            if not _enter_steepest(assets, levels, active):
                return True
            settled = False
    update_multipliers(assets, levels, active)
    return True
