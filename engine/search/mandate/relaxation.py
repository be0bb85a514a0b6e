"""One round on a node's perspective relaxation: the least variance at the return that would win.

An augmented Lagrangian method. Each round fixes the knees of the perspective terms, minimises, and
updates the multipliers. Every round gives a certificate, so no proof depends on convergence.
"""

import math

from ..compiler import subkernel
from .active_set import descend, enter, extend, piece_at
from .certificate import certify, fix, narrow
from .workspace import (
    COUNT,
    EITHER,
    GROSS,
    LONG,
    N_ALIVE,
    N_MOVING,
    NET,
    NONE,
    PIVOT,
    RETURN,
    RIDGE,
    SHORT,
    SIZE_CHARGE,
    SPREAD,
    SQUARE_CHARGE,
    TOP,
    TURNOVER,
    WORK,
    ActiveSet,
    Assets,
    Goal,
    Levels,
)

CLOSED, OPEN, UNFINISHED = range(3)


@subkernel
def gather(assets: Assets, levels: Levels, active: ActiveSet) -> bool:
    """List the assets that are left, with weights that their choices allow. False if too few."""
    level, missing = levels.counters[TOP], active.missing
    weights, choices = levels.weights[level], levels.choices[level]
    least, most = levels.count_range[level, 0], levels.count_range[level, 1]
    n_held = n_alive = n_promised = 0
    for g in range(len(assets.needs)):
        missing[g] = assets.needs[g]
        n_promised += assets.needs[g]
    for i in range(len(choices)):
        if choices[i] < NONE:
            n_held, g = n_held + 1, assets.group[i]
            if g >= 0 and missing[g] > 0:
                missing[g], n_promised = missing[g] - 1, n_promised - 1
    for i in range(len(choices)):
        g = assets.group[i]
        if n_held + n_promised == most and choices[i] & NONE and (g < 0 or missing[g] == 0):
            choices[i] = NONE
        top = assets.most[i] if choices[i] & LONG else -assets.least[i] * (choices[i] == SHORT)
        bottom = -assets.most[i] if choices[i] & SHORT else assets.least[i] * (choices[i] == LONG)
        weights[i] = min(max(weights[i], bottom), top)
        active.alive[n_alive], active.position[i] = i, -1
        n_alive += (choices[i] & EITHER) != 0
    levels.counters[N_ALIVE] = n_alive
    assets.low[COUNT] = least if least > n_held else -math.inf
    assets.high[COUNT] = most if most < n_alive else math.inf
    return max(n_held + n_promised, least) <= most and n_alive >= least


@subkernel
def _first_count_multiplier(levels: Levels, active: ActiveSet) -> float:
    """The multiplier at which these weights would use up the count, were their sizes unlimited."""
    level, root, n_full = levels.counters[TOP], math.inf, -1
    while True:
        count, below = 0, 0.0
        for i in active.alive[: levels.counters[N_ALIVE]]:
            size = math.sqrt(active.curvature[i]) * abs(levels.weights[level, i])
            full = size > root or levels.choices[level, i] < NONE
            count += full
            below += 0.0 if full else size
        root = below / max(levels.count_range[level, 1] - count, 1)
        if count <= n_full:
            return root * root
        n_full = count


@subkernel
def _set_knees(assets: Assets, levels: Levels, active: ActiveSet, multiplier: float) -> None:
    """A knee is the size at which a position costs least per unit, with `multiplier` for each."""
    level = levels.counters[TOP]
    kink = active.centre[TURNOVER] - active.centre[RETURN] * assets.trade_cost
    for i in active.alive[: levels.counters[N_ALIVE]]:
        curvature = active.curvature[i]
        free = math.sqrt(multiplier / curvature) if levels.choices[level, i] & NONE else 0.0
        active.knee[0, i] = active.knee[1, i] = min(max(free, assets.least[i]), assets.most[i])
        held = abs(assets.current[i])
        if 0 < held < free:
            beyond = math.sqrt(max(multiplier - 2 * kink * held, 0.0) / curvature)
            knee = min(max(beyond, held, assets.least[i]), assets.most[i])
            active.knee[int(assets.current[i] < 0), i] = knee


@subkernel
def _measure(assets: Assets, levels: Levels, active: ActiveSet) -> tuple[float, float]:
    """Set the rows' values.

    Returns Σ δx²/z, where z is the share of a holding, and how fast Σ z falls with its multiplier.
    """
    level, value, terms = levels.counters[TOP], active.value, active.terms
    diagonal_variance = count_slope = turnover = squares = sizes = 0.0
    for j in range(len(value)):
        value[j] = 0.0
    for i in active.alive[: levels.counters[N_ALIVE]]:
        weight, free = levels.weights[level, i], levels.choices[level, i] & NONE
        value[COUNT] += 0.0 if free else 1.0
        if weight == 0.0:
            continue
        size, knee = abs(weight), active.knee[int(weight < 0), i]
        whole, held = max(size, knee), math.copysign(1.0, weight) * assets.current[i]
        share = size / whole
        diagonal_variance += assets.delta[i] * whole * size
        squares += assets.volatility[i] ** 2 * whole * size
        sizes += assets.volatility[i] * size
        turnover += share * (abs(whole - held) - abs(held))
        value[COUNT] += share if free else 0.0
        value[GROSS] += size
        value[RETURN] += weight * assets.rows[RETURN, i]
        for j in range(NET, len(value)):
            value[j] += weight * assets.rows[j, i]
        if size < knee and assets.least[i] < knee < assets.most[i] and knee != held:
            count_slope += share / (2 * active.curvature[i] * knee * knee)
    value[TURNOVER], terms[SPREAD] = turnover, math.sqrt(squares)
    value[RETURN] -= assets.trade_cost * turnover
    value[RETURN] -= terms[SQUARE_CHARGE] * squares + terms[SIZE_CHARGE] * sizes
    return diagonal_variance, count_slope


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

    # With a multiplier of zero a knee would be zero, and the count would be no function of x.
    multiplier = max(centre[COUNT], 1e-9 * scale) if math.isfinite(assets.high[COUNT]) else 0.0
    _set_knees(assets, levels, active, multiplier)
    _, count_slope = _measure(assets, levels, active)
    if multiplier < 1e-4 * scale and active.value[COUNT] > assets.high[COUNT] + 0.5:
        centre[COUNT] = multiplier = max(multiplier, _first_count_multiplier(levels, active))
        _set_knees(assets, levels, active, multiplier)
        _, count_slope = _measure(assets, levels, active)
    for i in alive:
        if assets.least[i] < active.knee[0, i] < assets.most[i]:
            count_slope = max(count_slope, 0.025 / multiplier)
            break
    # The knees will move with the multiplier, so a softer penalty makes its update a Newton step.
    typical = active.value[GROSS] / max(n_used, 1) + 1e-12
    active.penalty[COUNT] = 1 / (count_slope + 1 / (penalty * typical * typical))

    for j in range(len(centre)):
        shifted = active.value[j] + centre[j] / active.penalty[j]
        active.side[j] = int(shifted >= assets.high[j]) - int(shifted < assets.low[j])
        if assets.low[j] == assets.high[j]:
            active.side[j] = 1
    levels.counters[N_MOVING] = 0
    for i in alive:
        active.position[i] = -1
        size = abs(weights[i])
        if 0.0 < size < assets.most[i]:
            sign = math.copysign(1.0, weights[i])
            knee = active.knee[int(sign < 0), i]
            if piece_at(size, True, knee, assets.most[i], sign * assets.current[i])[0] < size:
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
        breach = max(breach, abs(beyond) / (1e4 if j == COUNT else unit))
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
    shortfall = narrow(levels, active, goal, proved)
    if shortfall < 0:
        return CLOSED, 0.0, 0.0, 0.0, 0.0
    variance, error, breach = _errors(assets, levels, active, proved)
    fix(levels, active, shortfall)
    return OPEN, variance, error, breach, shortfall
