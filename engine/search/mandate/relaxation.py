"""One round on a node's perspective relaxation: the least variance at the return that would win.

An augmented Lagrangian method. Each round fixes each asset's envelope, minimises, and
updates the multipliers. Every round gives a certificate, so no proof depends on convergence.
"""

import math

from ..compiler import subkernel
from .active_set import descend, enter, extend
from .certificate import certify, fix, narrow
from .envelope import piece_at, rates, set_knees
from .workspace import (
    COUNT,
    GROSS,
    KEEP,
    N_ALIVE,
    N_MOVING,
    NET,
    NONE,
    PIVOT,
    RETURN,
    RIDGE,
    SIZE_CHARGE,
    SPREAD,
    SQUARE_CHARGE,
    TOP,
    TRADES,
    TURNOVER,
    WORK,
    ActiveSet,
    Assets,
    Goal,
    Levels,
)

CLOSED, OPEN, UNFINISHED = range(3)


@subkernel
def _first_multiplier(assets: Assets, levels: Levels, active: ActiveSet, row: int) -> float:
    """At which these weights would use up the holdings or the trades, were sizes unlimited."""
    level, root, n_full = levels.counters[TOP], math.inf, -1
    while True:
        count, below, allowed = 0, 0.0, assets.high[row]
        for i in active.alive[: levels.counters[N_ALIVE]]:
            start = assets.current[i] if row == TRADES else 0.0
            size = math.sqrt(active.curvature[i]) * abs(levels.weights[level, i] - start)
            full = size > root or not levels.choices[level, i] & (KEEP if start else NONE)
            count, allowed = count + full, allowed + (start != 0)
            below += 0.0 if full else size
        root = below / max(allowed - count, 1)
        if count <= n_full:
            return root * root
        n_full = count


@subkernel
def _measure(assets: Assets, levels: Levels, active: ActiveSet) -> tuple[float, float, float]:
    """Set the rows' values.

    Returns the relaxed Σδx², and how fast the holdings and the trades fall with their multipliers.
    """
    level, value, terms = levels.counters[TOP], active.value, active.terms
    diagonal_variance = count_slope = trades_slope = squares = sizes = 0.0
    for j in range(len(value)):
        value[j] = 0.0
    for i in active.alive[: levels.counters[N_ALIVE]]:
        weight, choice, is_new = (
            levels.weights[level, i],
            levels.choices[level, i],
            assets.current[i] == 0,
        )
        if choice < NONE:
            value[COUNT], value[TRADES] = value[COUNT] + 1, value[TRADES] + is_new
        if weight == 0.0:
            continue
        size, way, held = (
            abs(weight),
            int(weight < 0),
            math.copysign(1.0, weight) * assets.current[i],
        )
        start, end, chord = piece_at(active, i, way, held, size, False)
        holdings, trades, turnover = rates(choice, held, start, end, chord)
        moved, square = (
            size - start,
            start * start + (size - start) * (start + (end if chord else size)),
        )
        if choice & NONE and (start > 0 or not chord):
            value[COUNT], value[TRADES] = value[COUNT] + 1, value[TRADES] + is_new
        value[COUNT] += holdings * moved
        value[TRADES] += trades * moved - (1.0 if choice & KEEP and start == held else 0.0)
        value[TURNOVER] += abs(start - held) - abs(held) + turnover * moved
        value[GROSS] += size
        value[RETURN] += weight * assets.rows[RETURN, i]
        for j in range(NET, len(value)):
            value[j] += weight * assets.rows[j, i]
        diagonal_variance += assets.delta[i] * square
        squares += assets.volatility[i] ** 2 * square
        sizes += assets.volatility[i] * size
        # The loose end of a chord moves with its multiplier, unless it is at a limit.
        loose = start if end == held else end
        if chord and size < end and active.floor[way, i] < loose < active.ceiling[way, i]:
            slope = abs(size - (start + end - loose)) / (
                2 * active.curvature[i] * (end - start) ** 3
            )
            count_slope += slope if holdings else 0.0
            trades_slope += slope if trades else 0.0
    terms[SPREAD] = math.sqrt(squares)
    value[RETURN] -= assets.trade_cost * value[TURNOVER]
    value[RETURN] -= terms[SQUARE_CHARGE] * squares + terms[SIZE_CHARGE] * sizes
    return diagonal_variance, count_slope, trades_slope


@subkernel
def _set_envelopes(
    assets: Assets, levels: Levels, active: ActiveSet, scale: float, n_used: int
) -> None:
    """From the multipliers of the two counts. `scale` is that of the variance.

    The envelopes will move with those multipliers. So the counts' penalties are softened by that
    slope, which makes each update a Newton step.
    """
    centre, alive = active.centre, active.alive[: levels.counters[N_ALIVE]]
    count_slope = trades_slope = per_holding = per_trade = 0.0
    for again in (False, True):
        # With a multiplier of zero a chord would be a point, and the count no function of x.
        per_holding = max(centre[COUNT], 1e-9 * scale) if assets.high[COUNT] < math.inf else 0.0
        per_trade = max(centre[TRADES], 1e-9 * scale) if assets.high[TRADES] < math.inf else 0.0
        set_knees(assets, levels, active, per_holding, per_trade)
        _, count_slope, trades_slope = _measure(assets, levels, active)
        started = False
        for row in (COUNT, TRADES):
            if (
                not again
                and centre[row] < 1e-4 * scale
                and active.value[row] > assets.high[row] + 0.5
            ):
                centre[row] = max(centre[row], _first_multiplier(assets, levels, active, row))
                started = True
        if not started:
            break
    for i in alive:
        way = int(active.floor[0, i] == math.inf)
        if per_holding > 0 and active.floor[way, i] < active.knee[way, i] < active.ceiling[way, i]:
            count_slope = max(count_slope, 0.025 / (per_holding + per_trade))
            break
    trades_slope = max(trades_slope, 0.025 / per_trade) if per_trade > 0 else 0.0
    typical = active.value[GROSS] / max(n_used, 1) + 1e-12
    active.penalty[COUNT] = 1 / (count_slope + 1 / (active.penalty[COUNT] * typical * typical))
    active.penalty[TRADES] = 1 / (trades_slope + 1 / (active.penalty[TRADES] * typical * typical))


@subkernel
def _start_round(assets: Assets, levels: Levels, active: ActiveSet, penalty: float) -> None:
    level, centre = levels.counters[TOP], active.centre
    weights, alive = levels.weights[level], active.alive[: levels.counters[N_ALIVE]]
    for j in range(len(centre)):
        multiplier = levels.multipliers[level, j]
        pressing = math.isfinite(assets.high[j] if multiplier > 0 else assets.low[j])
        centre[j], active.penalty[j] = (
            multiplier if pressing else 0.0,
            penalty / assets.row_scale[j],
        )
    ridge = active.terms[RIDGE] = -centre[RETURN] * active.terms[SQUARE_CHARGE]
    active.product[:] = 0.0
    scale, n_used = 1e-30, 0
    for i in alive:
        weight = active.anchor[i] = weights[i]
        active.curvature[i] = assets.delta[i] + ridge * assets.volatility[i] ** 2
        if weight != 0.0:
            scale, n_used = scale + active.curvature[i] * weight * weight, n_used + 1
            for other in range(len(weights)):
                active.product[other] += weight * assets.matrix[i, other]
    _set_envelopes(assets, levels, active, scale, n_used)
    for j in range(len(centre)):
        shifted = active.value[j] + centre[j] / active.penalty[j]
        active.side[j] = int(shifted >= assets.high[j]) - int(shifted < assets.low[j])
        if assets.low[j] == assets.high[j]:
            active.side[j] = 1
    levels.counters[N_MOVING] = 0
    for i in alive:
        active.position[i] = -1
        size, way, sign = abs(weights[i]), int(weights[i] < 0), math.copysign(1.0, weights[i])
        if 0.0 < size < active.ceiling[way, i]:
            start = piece_at(active, i, way, sign * assets.current[i], size, True)[0]
            if start < size:
                enter(assets, levels, active, i, sign, True)
    extend(assets, active, 0, levels.counters[N_MOVING])
    n_moving = levels.counters[N_MOVING]
    levels.counters[WORK] += n_used * len(weights) + n_moving**3 // 3 + 100 * len(alive)


@subkernel
def _errors(
    assets: Assets, levels: Levels, active: ActiveSet, proved: float
) -> tuple[float, float, float]:
    """The relaxed variance, about how far B is below its best, and the worst breach of a row."""
    level = levels.counters[TOP]
    multipliers = levels.multipliers[level]
    variance = _measure(assets, levels, active)[0]
    for i in active.alive[: levels.counters[N_ALIVE]]:
        variance += levels.weights[level, i] * active.product[i]
    error, breach = variance + multipliers[RETURN] * active.value[RETURN] - proved, 0.0
    for j in range(len(multipliers)):
        beyond = active.value[j] - min(max(active.value[j], assets.low[j]), assets.high[j])
        if multipliers[j] != 0.0:
            beyond = active.value[j] - (assets.high[j] if multipliers[j] > 0 else assets.low[j])
        error += abs((multipliers[j] - active.centre[j]) * beyond)
        error += multipliers[j] * beyond if j != RETURN else 0.0
        unit = math.sqrt(assets.row_scale[j]) * (active.value[GROSS] + 1e-12)
        breach = max(breach, abs(beyond) / (1e4 if j in (COUNT, TRADES) else unit))
    return variance, error, breach


@subkernel
def solve_round(
    assets: Assets, levels: Levels, active: ActiveSet, goal: Goal, penalty: float, work_limit: int
) -> tuple[int, float, float, float, float]:
    """After `gather`: minimise, certify, and fix what the certificate allows.

    Returns the node's state, its `_errors`, and how much higher B must be to close it. A diagonal
    s is replaced by (s²/p + p)/2, which touches it at the pivot p.
    """
    level, before = levels.counters[TOP], levels.counters[WORK]
    pivot = levels.uncertainty[level, PIVOT]
    active.terms[SQUARE_CHARGE] = goal.gamma / (2 * pivot) if goal.diagonal and pivot > 0 else 0.0
    active.terms[SIZE_CHARGE] = goal.box
    _start_round(assets, levels, active, penalty)
    # A pause loses the factor, so a round may always work for longer than that took.
    enough = 5 * levels.counters[WORK] - 4 * before
    if not descend(assets, levels, active, max(work_limit, enough)):
        for j in range(len(active.centre)):
            levels.multipliers[level, j] = active.centre[j]
        return UNFINISHED, 0.0, 0.0, 0.0, 0.0
    proved = certify(assets, levels, active)
    if not math.isfinite(proved):  # the multipliers overflowed, so the next round starts afresh
        levels.weights[level, :], levels.multipliers[level, :] = 0.0, 0.0
        active.terms[:] = 0.0
        return OPEN, 0.0, math.inf, 0.0, math.inf
    shortfall = narrow(levels, active, goal, proved)
    if shortfall < 0:
        return CLOSED, 0.0, 0.0, 0.0, 0.0
    variance, error, breach = _errors(assets, levels, active, proved)
    fix(levels, active, shortfall)
    return OPEN, variance, error, breach, shortfall
