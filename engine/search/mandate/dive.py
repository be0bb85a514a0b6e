"""Depth-first search below one node. It can be paused, and hands over the portfolios it meets."""

import math

from ..compiler import kernel, subkernel
from .bounding import relax
from .envelope import piece_at
from .relaxation import CLOSED, OPEN, UNFINISHED
from .workspace import (
    COUNT,
    DEPTH,
    HELD,
    IN_VAIN,
    KEEP,
    LONG,
    N_ALIVE,
    N_CHOICES,
    NONE,
    SHORT,
    TOP,
    TRADES,
    TRIMMED,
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
def _nearest_choice(assets: Assets, i: int, choice: int, weight: float) -> tuple[int, float]:
    """The way of holding an asset that is nearest to its weight, as a bit, and how far that is."""
    nearest, least_distance = 0, math.inf
    for row in range(N_CHOICES - 1, -1, -1):  # keeping wins a tie
        if choice & (1 << row):
            size = weight * (
                1.0 - 2 * row if row < TRIMMED else math.copysign(1.0, assets.current[i])
            )
            distance = max(assets.least[row, i] - size, size - assets.most[row, i], 0.0)
            if distance < least_distance:
                nearest, least_distance = 1 << row, distance
    return nearest, least_distance


@subkernel
def _portfolio_hash(assets: Assets, levels: Levels, active: ActiveSet) -> int:
    """Zero unless the weights keep to their sizes, and to the numbers of holdings and trades."""
    level, count, trades, digest = levels.counters[TOP], 0, 0, 1
    for i in active.alive[: levels.counters[N_ALIVE]]:
        weight, choice = levels.weights[level, i], levels.choices[level, i]
        if weight != 0.0 or choice < NONE:
            nearest, distance = _nearest_choice(assets, i, choice, weight)
            if distance > 1e-6 * abs(weight):
                return 0
            count, trades = count + 1, trades + int(assets.current[i] == 0) - int(nearest == KEEP)
            digest = (digest * 1000003 + NONE * i + nearest) % 1099511627689
    fits = levels.count_range[level, 0] <= count <= levels.count_range[level, 1]
    return digest + 1 if fits and trades <= assets.high[TRADES] else 0


@subkernel
def _pick(assets: Assets, levels: Levels, active: ActiveSet) -> tuple[int, int]:
    """The asset to branch on, or −1, and the choices of its first child.

    That is the largest position or trade that counts only in part, or else any open choice.
    """
    level, best, best_merit, best_first = levels.counters[TOP], -1, -math.inf, 0
    for i in active.alive[: levels.counters[N_ALIVE]]:
        choice, weight = levels.choices[level, i], levels.weights[level, i]
        ways = choice & HELD
        joined = ways == LONG | SHORT and assets.least[0, i] == assets.least[1, i] == 0.0
        if choice < NONE and (joined or ways & (ways - 1) == 0):
            continue
        size, way, held = (
            abs(weight),
            int(weight < 0),
            math.copysign(1.0, weight) * assets.current[i],
        )
        start, end, chord = piece_at(active, i, way, held, size, True)
        risk = math.sqrt(active.curvature[i] + SHARED_RISK * assets.matrix[i, i])
        risk *= 1.0 if chord and start < size else 1e-6
        nearest, distance = _nearest_choice(assets, i, choice, weight)
        if choice & KEEP and not (choice & NONE and start == 0 and end < held and size > 0):
            first, merit = choice & ~KEEP, abs(size - held) * risk
            first = first if merit > 0 else KEEP
        elif choice < NONE:
            first, merit = nearest, 1e3 if distance > 0 else 0.0
        else:
            first = nearest if ways == LONG | SHORT and not joined else ways
            cheapest = min(active.cost[0, i], active.cost[1, i])
            merit = size * risk if size > 0 else -1 - max(cheapest, 0.0)
        if merit > best_merit or best < 0:
            best, best_merit, best_first = i, merit, first
    return best, best_first


@subkernel
def _branches_on_count(levels: Levels, active: ActiveSet) -> bool:
    """Where most positions sit at their least size, a fractional count is what flatters a node."""
    level, count, at_least = levels.counters[TOP], active.value[COUNT], 0.0
    if levels.multipliers[level, COUNT] != 0.0 or not 0.01 < count % 1 < 0.99:
        return False
    for i in active.alive[: levels.counters[N_ALIVE]]:
        least, size = min(active.floor[0, i], active.floor[1, i]), abs(levels.weights[level, i])
        if least == 0.0:
            return False
        at_least += size / least if size <= least else 0.0
    return (
        levels.count_range[level, 0] < count < levels.count_range[level, 1] and at_least > count / 2
    )


@kernel
def dive(
    assets: Assets, levels: Levels, active: ActiveSet, goal: Goal, slack: float, work_limit: int
) -> int:
    """The first child gets a new level, and the other takes over its parent's.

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
        # A relaxation can alternate between two portfolios, so a branch follows one that lost.
        must_branch, levels.counters[IN_VAIN] = levels.counters[IN_VAIN], 0
        if state == CLOSED:
            levels.counters[TOP] -= 1
            continue
        i, first = _pick(assets, levels, active)
        if i < 0:
            return LEAF
        digest = _portfolio_hash(assets, levels, active)
        if digest and digest != levels.offered[level] and not must_branch:
            levels.offered[level] = digest
            return FOUND
        if level + 1 == DEPTH:
            return OUT_OF_ROOM
        by_count = _branches_on_count(levels, active)
        push(levels)
        if by_count:
            below = int(active.value[COUNT])
            nearer = int(active.value[COUNT] - below > 0.5)
            levels.count_range[level + 1 - nearer, 1], levels.count_range[level + nearer, 0] = (
                below,
                below + 1,
            )
            continue
        levels.choices[level + 1, i] = first
        levels.choices[level, i] &= ~first
    return FINISHED
