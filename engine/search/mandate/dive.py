"""Depth-first search below one node. It can be paused, and hands over the portfolios it meets."""

import math

from ..compiler import kernel, subkernel
from .bounding import relax
from .relaxation import CLOSED, OPEN, UNFINISHED
from .workspace import (
    COUNT,
    DEPTH,
    EITHER,
    LONG,
    N_ALIVE,
    NONE,
    SHORT,
    TOP,
    WORK,
    ActiveSet,
    Assets,
    Goal,
    Levels,
    push,
)

# FOUND: the top level's weights are a portfolio. LEAF: and its node holds no other choice of
# assets.
FINISHED, PAUSED, FOUND, LEAF, OUT_OF_ROOM = range(5)
# How much of an asset's other variance counts, beside δ, in the size of its position.
SHARED_RISK = 0.3
OVERRUN = 20_000_000  # the work by which a node may outlast a pause, so that few are cut short
NO_SLACK = 1e-11


@subkernel
def _portfolio_hash(assets: Assets, levels: Levels, active: ActiveSet) -> int:
    """Zero unless the weights keep to the least sizes and the number of places."""
    level, count, digest = levels.counters[TOP], 0, 1
    for i in active.alive[: levels.counters[N_ALIVE]]:
        weight = levels.weights[level, i]
        if weight != 0.0 or levels.choices[level, i] < NONE:
            if abs(weight) < assets.least[i] * (1 - 1e-6):
                return 0
            count += 1
            digest = (digest * 1000003 + 2 * i + (weight < 0)) % 1099511627689
    return (
        digest + 1 if levels.count_range[level, 0] <= count <= levels.count_range[level, 1] else 0
    )


@subkernel
def _pick(assets: Assets, levels: Levels, active: ActiveSet) -> int:
    """The largest position with part of a place, or else any open choice, or else −1."""
    level, best, best_merit = levels.counters[TOP], -1, -math.inf
    for i in active.alive[: levels.counters[N_ALIVE]]:
        choice, weight = levels.choices[level, i], levels.weights[level, i]
        if choice < NONE and (choice != EITHER or assets.least[i] == 0.0):
            continue
        size, knee = abs(weight), active.knee[int(weight < 0), i]
        if choice == EITHER:
            merit = 1e3 if size < assets.least[i] else 0.0
        elif size == 0.0:
            merit = -1 - max(min(active.cost[0, i], active.cost[1, i]), 0.0)
        else:
            merit = size * math.sqrt(active.curvature[i] + SHARED_RISK * assets.matrix[i, i])
            merit *= 1.0 if size < knee else 1e-6
        if merit > best_merit or best < 0:
            best, best_merit = i, merit
    return best


@subkernel
def _branches_on_count(assets: Assets, levels: Levels, active: ActiveSet) -> bool:
    """Where most positions sit at their least size, a fractional count is what flatters a node."""
    level, count_range, at_least = levels.counters[TOP], active.value[COUNT], 0.0
    if levels.multipliers[level, COUNT] != 0.0 or not 0.01 < count_range % 1 < 0.99:
        return False
    for i in active.alive[: levels.counters[N_ALIVE]]:
        if assets.least[i] == 0.0:
            return False
        size = abs(levels.weights[level, i])
        at_least += size / assets.least[i] if size <= assets.least[i] else 0.0
    return (
        levels.count_range[level, 0] < count_range < levels.count_range[level, 1]
        and at_least > count_range / 2
    )


@kernel
def dive(
    assets: Assets, levels: Levels, active: ActiveSet, goal: Goal, slack: float, work_limit: int
) -> int:
    """The child that holds the asset gets a new level, and the other takes over its parent's.

    After LEAF, the caller settles the top level and takes it off.
    """
    while levels.counters[TOP] >= 0:
        level = levels.counters[TOP]
        if levels.counters[WORK] > work_limit:
            return PAUSED
        state = relax(assets, levels, active, goal, slack, work_limit + OVERRUN)
        offered = levels.offered[level]
        if state == OPEN and offered and _portfolio_hash(assets, levels, active) == offered:
            # These assets were solved exactly and lost, so only the rows' slack flatters them.
            state = relax(assets, levels, active, goal, NO_SLACK, work_limit + OVERRUN)
        if state == UNFINISHED:
            return PAUSED
        if state == CLOSED:
            levels.counters[TOP] -= 1
            continue
        i = _pick(assets, levels, active)
        if i < 0:
            return LEAF
        digest = _portfolio_hash(assets, levels, active)
        if digest and digest != levels.offered[level]:
            levels.offered[level] = digest
            return FOUND
        if level + 1 == DEPTH:
            return OUT_OF_ROOM
        by_count = _branches_on_count(assets, levels, active)
        push(levels)
        if by_count:
            below = int(active.value[COUNT])
            nearer = int(active.value[COUNT] - below > 0.5)
            levels.count_range[level + 1 - nearer, 1], levels.count_range[level + nearer, 0] = (
                below,
                below + 1,
            )
            continue
        held = levels.choices[level, i] & EITHER
        if held == EITHER and assets.least[i] > 0:
            held = SHORT if levels.weights[level, i] < 0 else LONG
        levels.choices[level + 1, i] = held
        levels.choices[level, i] &= ~held
    return FINISHED
