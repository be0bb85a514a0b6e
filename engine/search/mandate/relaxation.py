"""Solving a node's perspective relaxation: the least variance at the return that would win.

An augmented Lagrangian method. Each round fixes the breakpoints of the perspective terms,
minimises, and updates the multipliers. Every round gives a certificate, however it converges.
"""

import math

from ..compiler import kernel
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
    RETURN,
    SHORT,
    TOP,
    TURNOVER,
    WORK,
    ActiveSet,
    Assets,
    Goal,
    Levels,
)

CLOSED, OPEN, UNFINISHED = range(3)
MOST_ROUNDS = 60
FIRST_PENALTY, LAST_PENALTY = 1e4, 1e10
# A round is the last once its error is this share of what the node lacks to close.
PRECISION = 0.2
# How far below a σ that is ruled out the next try is, as a share of the open range.
LEAP = 0.1


@kernel
def _gather(assets: Assets, levels: Levels, active: ActiveSet) -> bool:
    """List the assets that are left, with weights that their choices allow. False if too few."""
    level = levels.counters[TOP]
    weights, choices = levels.weights[level], levels.choices[level]
    least, most = levels.count_range[level, 0], levels.count_range[level, 1]
    n_held = n_alive = 0
    for i in range(len(choices)):
        n_held += choices[i] < NONE
    for i in range(len(choices)):
        if n_held == most and choices[i] & NONE:
            choices[i] = NONE
        top = assets.most[i] if choices[i] & LONG else -assets.least[i] * (choices[i] == SHORT)
        bottom = -assets.most[i] if choices[i] & SHORT else assets.least[i] * (choices[i] == LONG)
        weights[i] = min(max(weights[i], bottom), top)
        active.alive[n_alive], active.position[i] = i, -1
        n_alive += (choices[i] & EITHER) != 0
    levels.counters[N_ALIVE] = n_alive
    assets.low[COUNT] = least if least > n_held else -math.inf
    assets.high[COUNT] = most if most < n_alive else math.inf
    return max(n_held, least) <= most and n_alive >= least


@kernel
def _first_count_multiplier(assets: Assets, levels: Levels, active: ActiveSet) -> float:
    """The multiplier at which these weights use up the count, were their sizes unlimited."""
    level, root, n_full = levels.counters[TOP], math.inf, -1
    while True:
        count, below = 0, 0.0
        for i in active.alive[: levels.counters[N_ALIVE]]:
            size = math.sqrt(assets.delta[i]) * abs(levels.weights[level, i])
            full = size > root or levels.choices[level, i] < NONE
            count += full
            below += 0.0 if full else size
        root = below / max(levels.count_range[level, 1] - count, 1)
        if count <= n_full:
            return root * root
        n_full = count


@kernel
def _set_knees(assets: Assets, levels: Levels, active: ActiveSet, count_multiplier: float) -> None:
    """A knee is the size at which a position costs least per unit, its place included."""
    level = levels.counters[TOP]
    turnover_multiplier = active.centre[TURNOVER] - active.centre[RETURN] * assets.trade_cost
    for i in active.alive[: levels.counters[N_ALIVE]]:
        free = (
            math.sqrt(count_multiplier / assets.delta[i])
            if levels.choices[level, i] & NONE
            else 0.0
        )
        active.knee[0, i] = active.knee[1, i] = min(max(free, assets.least[i]), assets.most[i])
        held = abs(assets.current[i])
        if 0 < held < free:
            beyond = math.sqrt(
                max(count_multiplier - 2 * turnover_multiplier * held, 0.0) / assets.delta[i]
            )
            knee = min(max(beyond, held, assets.least[i]), assets.most[i])
            active.knee[int(assets.current[i] < 0), i] = knee


@kernel
def _measure(assets: Assets, levels: Levels, active: ActiveSet) -> tuple[float, float]:
    """Set the rows' values.

    Returns Σ δx²/z, and how fast the places taken fall with their multiplier.
    """
    level, value = levels.counters[TOP], active.value
    diagonal_variance = count_slope = turnover = 0.0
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
        turnover += share * (abs(whole - held) - abs(held))
        value[COUNT] += share if free else 0.0
        value[GROSS] += size
        value[RETURN] += weight * assets.rows[RETURN, i]
        for j in range(NET, len(value)):
            value[j] += weight * assets.rows[j, i]
        if size < knee and assets.least[i] < knee < assets.most[i] and knee != held:
            count_slope += share / (2 * assets.delta[i] * knee * knee)
    value[TURNOVER] = turnover
    value[RETURN] -= assets.trade_cost * turnover
    return diagonal_variance, count_slope


@kernel
def _start_round(assets: Assets, levels: Levels, active: ActiveSet, penalty: float) -> None:
    level, centre = levels.counters[TOP], active.centre
    weights, alive = levels.weights[level], active.alive[: levels.counters[N_ALIVE]]
    active.product[:] = 0.0
    diagonal_variance, n_used = 1e-30, 0
    for i in alive:
        weight = weights[i]
        if weight != 0.0:
            diagonal_variance, n_used = (
                diagonal_variance + assets.delta[i] * weight * weight,
                n_used + 1,
            )
            for other in range(len(weights)):
                active.product[other] += weight * assets.matrix[i, other]
    for j in range(len(centre)):
        multiplier = levels.multipliers[level, j]
        pressing = math.isfinite(assets.high[j] if multiplier > 0 else assets.low[j])
        centre[j], active.penalty[j] = (
            multiplier if pressing else 0.0,
            penalty / assets.row_scale[j],
        )

    # With a multiplier of zero a knee would be zero, and the count would be no function of x.
    multiplier = (
        max(centre[COUNT], 1e-9 * diagonal_variance) if math.isfinite(assets.high[COUNT]) else 0.0
    )
    _set_knees(assets, levels, active, multiplier)
    _, count_slope = _measure(assets, levels, active)
    if multiplier < 1e-4 * diagonal_variance and active.value[COUNT] > assets.high[COUNT] + 0.5:
        centre[COUNT] = multiplier = max(
            multiplier, _first_count_multiplier(assets, levels, active)
        )
        _set_knees(assets, levels, active, multiplier)
        _, count_slope = _measure(assets, levels, active)
    typical, least_count_slope = active.value[GROSS] / max(n_used, 1) + 1e-12, 0.0
    for i in alive:
        if assets.least[i] < active.knee[0, i] < assets.most[i]:
            least_count_slope = 0.025 / multiplier
            break
    active.penalty[COUNT] = 1 / (
        max(count_slope, least_count_slope) + 1 / (penalty * typical * typical)
    )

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
    levels.counters[WORK] += (
        n_used * len(weights) + levels.counters[N_MOVING] ** 3 // 3 + 100 * len(alive)
    )


@kernel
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
        unit = 1e4 if j == COUNT else math.sqrt(assets.row_scale[j]) * (active.value[GROSS] + 1e-12)
        breach = max(breach, abs(beyond) / unit)
    return variance, error, breach


@kernel
def relax(assets: Assets, levels: Levels, active: ActiveSet, goal: Goal, work_limit: int) -> int:
    """Close the top level, or solve it and fix what its certificate allows.

    It asks for the return that would win at the highest σ still open. Where that σ is ruled out,
    a lower one is tried, whose certificate usually rules out all above it.
    """
    level, penalty, leap = levels.counters[TOP], FIRST_PENALTY, 0.0
    risk, multipliers = levels.risk[level], levels.multipliers[level]
    risk[1] = min(risk[1], goal.most_risk)
    for _ in range(MOST_ROUNDS):
        if risk[0] > risk[1] or not _gather(assets, levels, active):
            return CLOSED
        top, tried = risk[1], risk[1] - leap * (risk[1] - risk[0])
        assets.low[RETURN] = goal.least_return + goal.gamma * tried
        before = levels.counters[WORK]
        _start_round(assets, levels, active, penalty)
        # A pause loses the factor, so a round may always work for longer than that took.
        enough = 5 * levels.counters[WORK] - 4 * before
        if not descend(assets, levels, active, max(work_limit, enough)):
            for j in range(len(multipliers)):
                multipliers[j] = active.centre[j]
            return UNFINISHED
        proved = certify(assets, levels, active)
        shortfall = narrow(levels, goal, proved)
        if shortfall < 0:
            return CLOSED
        variance, error, breach = _errors(assets, levels, active, proved)
        fix(levels, active, shortfall)
        converged = breach < goal.slack and error < max(
            PRECISION * min(shortfall, 0.1 * variance), 1e-12 * variance
        )
        if risk[1] < top:
            leap = LEAP
            if (
                breach > 1e-3 and risk[1] < tried
            ):  # that return is out of reach, and so were its multipliers
                multipliers[:] = 0.0
                continue
        elif converged:
            if leap == 0.0 or variance <= tried * tried:
                break
            leap = 0.0
        if not converged and penalty == LAST_PENALTY and breach > goal.slack:
            for j in range(
                len(multipliers)
            ):  # rows that still do not yield have multipliers on a ray, so follow it
                multipliers[j] *= 4
        elif not converged:
            penalty = min(penalty * 4, LAST_PENALTY)
    else:
        multipliers[:] = 0.0  # they would only mislead the node's children
    return OPEN if _gather(assets, levels, active) else CLOSED
