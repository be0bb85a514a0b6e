"""Depth-first branch-and-bound on a `Stack`, which can stop and carry on at any node."""

import math

from ...common import Flags
from ..compiler import kernel
from .relaxation import Relaxation, evaluate, score, sweep
from .stack import FREE, HELD, NODES, OUT, TOP, WORK, Stack, exclude, has_room, include, row_start

FINISHED, PAUSED, FOUND, OUT_OF_ROOM = 0, 1, 2, 3
# Sweeps at a node: always the first number, and up to the second while it might still be pruned.
MIN_SWEEPS, MAX_SWEEPS = 2, 16


@kernel
def dive(stack: Stack, cutoff: float, work_limit: int, found: Flags) -> int:
    """Rule out every support with H² above `cutoff`, or return at the first that may exceed it.

    After FOUND, `found` marks that support among the assets of level 0. The caller values it
    afresh, raises the cutoff and calls again.
    """
    counters = stack.counters
    while counters[TOP] >= 0:
        level = counters[TOP]
        if stack.bound[level] <= cutoff:
            counters[TOP] -= 1
            continue
        if counters[WORK] >= work_limit:
            return PAUSED
        if not has_room(stack, level):
            return OUT_OF_ROOM
        counters[NODES] += 1
        state = _tighten(stack, level, cutoff)
        if stack.bound[level] <= cutoff:
            continue
        if _is_leaf(stack, level, state):
            stack.bound[level] = -math.inf
            if _best_completion(stack, level, state, cutoff, found):
                return FOUND
        else:
            _branch(stack, level, state, cutoff)
    return FINISHED


@kernel
def _tighten(stack: Stack, level: int, cutoff: float) -> Relaxation:
    """Sweep until the level is pruned or it is clear how to branch."""
    sweeps = 0
    while True:
        state = evaluate(stack, level)
        stack.bound[level] = min(stack.bound[level], state.bound)
        slots = stack.slots[level]
        if state.bound <= cutoff or sweeps == MAX_SWEEPS or (slots < 2 and not stack.long_only):
            return state
        forced = slots > 0 and _bound_without(state, state.top_score) <= cutoff
        if forced or (sweeps >= MIN_SWEEPS and state.floor > cutoff):
            return state
        _drop_hopeless(stack, level, state, cutoff)
        sweep(stack, level, state)
        sweeps += 1


@kernel
def _bound_without(state: Relaxation, asset_score: float) -> float:
    """Excluding one of the k best scores hands its place to the next best."""
    return state.bound - max(asset_score - state.first_out, 0.0)


@kernel
def _drop_hopeless(stack: Stack, level: int, state: Relaxation, cutoff: float) -> None:
    """Including an asset displaces the k-th best score: exclude those that cannot afford to."""
    least = state.last_in - (state.bound - cutoff)
    if least < 0.0:
        return
    status, residual, hopeless = stack.status[level], stack.residual[level], stack.order
    count = 0
    for i in range(stack.width[level]):
        hopeless[count] = i
        count += (status[i] == FREE) & (score(residual[i], stack.long_only) < least)
    for i in hopeless[:count]:  # only now, because each exclusion changes the scores
        exclude(stack, level, i)


@kernel
def _branch(stack: Stack, level: int, state: Relaxation, cutoff: float) -> None:
    """Go down with one asset included, and leave this level as its sibling without it."""
    forced = _bound_without(state, state.top_score) <= cutoff
    least = state.last_in - (state.bound - cutoff)
    pivot, priority, pivot_score = -1, -1.0, 0.0
    for i in range(stack.width[level]):
        value = score(stack.residual[level, i], stack.long_only)
        # Deciding an asset frees its share of Q, so a large one counts as well as a large y.
        rank = value if forced else abs(stack.y[level, i]) * (stack.diagonal[level, i] + 1.0)
        if rank > priority and stack.status[level, i] == FREE and value >= least:
            pivot, priority, pivot_score = i, rank, value
    _drop_hopeless(stack, level, state, cutoff)
    include(stack, level, pivot)
    exclude(stack, level, pivot)
    # With room for every free asset, leaving one out cannot help.
    without = _bound_without(state, pivot_score) if state.n_free > stack.slots[level] else -math.inf
    stack.bound[level] = min(stack.bound[level], without)
    stack.counters[TOP] += 1


@kernel
def _is_leaf(stack: Stack, level: int, state: Relaxation) -> bool:
    slots = stack.slots[level]
    if stack.long_only:
        return bool(slots == 0 or state.n_free <= slots)
    return bool(slots <= 2 or state.n_free == 0)


@kernel
def _best_completion(
    stack: Stack, level: int, state: Relaxation, cutoff: float, found: Flags
) -> bool:
    """Mark the best support under a leaf, unless it is known not to exceed the cutoff."""
    first = second = -1
    if not stack.long_only:
        gain, first, second = _best_pair(stack, level, state, cutoff)
        if stack.base[level] + gain <= cutoff:
            return False
    for i in range(stack.width[0]):
        found[i] = stack.status[0, i] == HELD
    for above in range(1, level + 1):
        found[stack.entered[above]] = True
    take_all = stack.long_only and stack.slots[level] > 0
    for i in range(stack.width[level]):
        if i in (first, second) or (take_all and stack.status[level, i] != OUT):
            found[stack.asset[level, i]] = True
    return True


@kernel
def _best_pair(
    stack: Stack, level: int, state: Relaxation, cutoff: float
) -> tuple[float, int, int]:
    """The best gain in H² from the last one or two slots. Exact if it beats the cutoff."""
    n, slots, status = stack.width[level], stack.slots[level], stack.status[level]
    mean, diagonal = stack.mean[level], stack.diagonal[level]
    best, first, second = 0.0, -1, -1
    for i in range(n if slots > 0 else 0):
        if status[i] == FREE and mean[i] * mean[i] > best * (diagonal[i] + 1.0):
            best, first = mean[i] * mean[i] / (diagonal[i] + 1.0), i
    if slots < 2:
        return best, first, second
    # A pair beats the cutoff only if its two scores cover this, so one of them covers half.
    needed = state.top_score + state.last_in - (state.bound - cutoff)
    for i in range(n):
        if status[i] != FREE or 2 * stack.residual[level, i] ** 2 < needed:
            continue
        row, inverse = stack.rows[row_start(stack, level, i) :], 1.0 / (diagonal[i] + 1.0)
        alone, weight = mean[i] * mean[i] * inverse, mean[i] * inverse
        missing = max(best, cutoff - stack.base[level]) - alone
        status[i] = OUT  # all its pairs are seen now
        winners = 0
        for j in range(n):
            left, variance = mean[j] - row[j] * weight, diagonal[j] + 1.0 - row[j] ** 2 * inverse
            winners += (left * left > missing * variance) & (status[j] == FREE)
        stack.counters[WORK] += 4 * n
        for j in range(n if winners else 0):
            left, variance = mean[j] - row[j] * weight, diagonal[j] + 1.0 - row[j] ** 2 * inverse
            if status[j] == FREE and alone + left * left / variance > best:
                best, first, second = alone + left * left / variance, i, j
    return best, first, second
