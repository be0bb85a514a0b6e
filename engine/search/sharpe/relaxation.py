"""The perspective bound of one level of a dive.

With D = Q + I and Q ⪰ 0, x'Qx ≥ 2 y'Qx − y'Qy for any y. So on a support of at most k assets

    H² = max 2 r'x − x'Dx ≤ y'Qy + (the sum of the k largest scores (r − Qy)_i²).

Long-only, a negative residual scores zero. `evaluate` computes this for whatever y it is given,
and `sweep` only looks for a better y, so no proof depends on convergence.
"""

import math
from typing import NamedTuple

from ...common import Floats
from ..compiler import kernel
from .stack import FREE, HELD, OUT, SEED, TOP, WORK, Stack, move


class Relaxation(NamedTuple):
    bound: float
    floor: float  # the relaxation's value at y, below which no sweep can push the bound
    last_in: float  # the k-th largest score
    first_out: float  # the next one
    top_score: float
    n_free: int
    knee: float  # λ: an asset uses min(1, |y_i| / λ) of a slot
    open_slots: int  # the slots left to the assets below the knee


@kernel
def score(residual: float, long_only: bool) -> float:
    useful = max(residual, 0.0) if long_only else residual
    return useful * useful


@kernel
def _move_largest_first(values: Floats, n: int, k: int) -> None:
    """Quickselect: put the k largest of values[:n] first, and the next largest after them."""
    low, high = 0, n - 1
    while low < high:
        pivot, i, j = values[k], low, high
        while i <= j:
            while values[i] > pivot:
                i += 1
            while values[j] < pivot:
                j -= 1
            if i <= j:
                values[i], values[j] = values[j], values[i]
                i, j = i + 1, j - 1
        if j < k:
            low = i
        if k < i:
            high = j


@kernel
def _share_slots(sizes: Floats, n: int, slots: int) -> tuple[float, int, float]:
    """The knee at which the |y_i| in sizes[:n] fill the slots, the open slots, and the penalty."""
    knee, n_full = math.inf, -1
    while True:
        count, below, full_squares = 0, 0.0, 0.0
        for i in range(n):
            full = sizes[i] > knee
            count += full
            below += 0.0 if full else sizes[i]
            full_squares += sizes[i] * sizes[i] if full else 0.0
        open_slots = max(slots - count, 1)
        knee = below / open_slots
        if count <= n_full:
            return knee, open_slots, full_squares + below * knee
        n_full = count


@kernel
def evaluate(stack: Stack, level: int) -> Relaxation:
    n, slots, scratch = stack.width[level], stack.slots[level], stack.scratch
    y, mean, residual = stack.y[level], stack.mean[level], stack.residual[level]
    status = stack.status[level]
    bound = floor = stack.base[level]
    n_free = n_used = 0
    for i in range(n):
        bound += y[i] * (mean[i] - residual[i])  # sums to y'Qy
        floor += y[i] * (mean[i] + residual[i])
        n_free += status[i] == FREE
    for i in range(n):
        scratch[n_used] = abs(y[i])
        n_used += (y[i] != 0.0) & (status[i] == FREE)
    if stack.long_only:
        for i in range(n):
            if status[i] == HELD:
                bound += score(residual[i], True)
                floor -= y[i] * y[i]
    knee, open_slots, penalty = _share_slots(scratch, n_used, slots)

    # The largest scores are almost always near the knee or above, so try those alone first.
    least, n_scores = 0.6 * knee * knee, 0
    for _ in range(2):
        n_scores = 0
        for i in range(n):
            scratch[n_scores] = value = score(residual[i], stack.long_only)
            n_scores += (value >= least) & (status[i] == FREE)
        if n_scores > slots:
            break
        least = 0.0
    first_out = 0.0
    if n_scores > slots:
        _move_largest_first(scratch, n_scores, slots)
        first_out = scratch[slots]
    last_in, top_score = math.inf if n_scores >= slots else 0.0, 0.0
    for i in range(min(slots, n_scores)):
        bound += scratch[i]
        last_in, top_score = min(last_in, scratch[i]), max(top_score, scratch[i])
    stack.counters[WORK] += 20 * n + 60 * n_scores
    return Relaxation(
        bound, floor - penalty, last_in, first_out, top_score, n_free, knee, open_slots
    )


@kernel
def _shuffle_movers(stack: Stack, level: int, knee: float) -> int:
    """List the assets whose y can change. A fixed order crawls when assets are correlated."""
    order, seed, count = stack.order, stack.counters[SEED], 0
    for i in range(stack.width[level]):
        status = stack.status[level, i]
        wanted = score(stack.residual[level, i], stack.long_only) > knee * knee
        order[count] = i
        count += (status != OUT) & (wanted | (stack.y[level, i] != 0.0) | (status == HELD))
    for i in range(1, count):
        seed = (seed * 1664525 + 1013904223) & 0xFFFFFFFF
        j = (seed * (i + 1)) >> 32
        order[i], order[j] = order[j], order[i]
    stack.counters[SEED] = seed
    return count


@kernel
def sweep(stack: Stack, level: int, state: Relaxation) -> None:
    """One round of coordinate descent on y'Qy − 2 r'y + Σ y_i² / z_i, where Σ z_i ≤ slots.

    The knee is the |y| below it spread over the open slots, so it follows each step.
    """
    knee, share = state.knee, 1.0 / state.open_slots
    for i in stack.order[: _shuffle_movers(stack, level, knee)]:
        curvature, old = stack.diagonal[level, i], stack.y[level, i]
        pull = stack.residual[level, i] + curvature * old
        strength = max(pull, 0.0) if stack.long_only else abs(pull)
        size = strength / (curvature + 1.0)
        if stack.status[level, i] == FREE:
            used = min(abs(old), knee)
            if size < knee:
                size = max(strength - knee + share * used, 0.0) / (curvature + share)
            knee += share * (min(size, knee) - used)
        move(stack, level, i, math.copysign(size, pull))


@kernel
def converge(stack: Stack, cutoff: float, precision: float, max_sweeps: int) -> Relaxation:
    """Sweep until the bound is below `cutoff`, or its excess is known to within `precision`."""
    level = stack.counters[TOP]
    state = evaluate(stack, level)
    for _ in range(max_sweeps):
        if state.bound <= cutoff or state.bound - state.floor < precision * (state.bound - cutoff):
            break
        sweep(stack, level, state)
        state = evaluate(stack, level)
    return state
