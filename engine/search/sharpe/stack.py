"""The state of a depth-first dive: one level for each asset included on the way down.

Assets are scaled so that D = Q + I. Including an asset replaces Q and r by their Schur complements,
after which its weight needs no further thought. A long-only weight has a sign to respect, so there
the asset stays in the level, marked HELD. Rows of Q are computed on first use, as most never are.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common import Flags, Floats, Ints
from ..compiler import kernel

FREE, HELD, OUT = 0, 1, 2
# Places in `Stack.counters`. Work is in multiply-adds, a clock that is the same on every run.
TOP, WORK, SEED, NODES = 0, 1, 2, 3


class Stack(NamedTuple):
    long_only: bool
    counters: Ints
    # One entry per level.
    width: Ints
    slots: Ints  # how many more assets may be included
    offset: Ints  # where the level's Q starts in `rows`
    entered: Ints  # the asset whose inclusion opened the level
    base: Floats  # H² of the included assets, where they have been eliminated
    bound: Floats  # on H², for what is still unexplored at the level
    # One row per level, one column per asset in it.
    asset: Ints  # its position at level 0
    source: NDArray[np.uint32]  # its position one level up
    status: NDArray[np.int8]
    ready: Flags  # whether its row of Q has been computed
    mean: Floats
    diagonal: Floats
    coupling: Floats  # Q here is Q one level up, less the outer product of this
    y: Floats
    residual: Floats  # r − Q y
    # Shared by all levels.
    rows: Floats
    scratch: Floats
    order: Ints


def allocate(n_assets: int, long_only: bool) -> Stack:
    """Room for a dive. One that needs more levels than fit stops early and is split."""
    levels = n_assets + 2
    shape = (levels, n_assets)
    room = min(levels * n_assets**2, max(6_000_000, 4 * n_assets**2))
    return Stack(
        long_only,
        np.zeros(4, np.int64),
        width=np.zeros(levels, np.int64),
        slots=np.zeros(levels, np.int64),
        offset=np.zeros(levels, np.int64),
        entered=np.zeros(levels, np.int64),
        base=np.zeros(levels),
        bound=np.zeros(levels),
        asset=np.empty(shape, np.int64),
        source=np.empty(shape, np.uint32),
        status=np.empty(shape, np.int8),
        ready=np.empty(shape, np.bool_),
        mean=np.empty(shape),
        diagonal=np.empty(shape),
        coupling=np.empty(shape),
        y=np.empty(shape),
        residual=np.empty(shape),
        rows=np.empty(room),
        scratch=np.empty(n_assets),
        order=np.empty(n_assets, np.int64),
    )


@kernel
def load(
    stack: Stack, matrix: Floats, mean: Floats, scale: Floats, start: Floats, held: Flags
) -> None:
    """Fill level 0. `scale` is 1/√δ, and `start` is a guess of y before scaling."""
    n = len(mean)
    stack.counters[TOP], stack.counters[SEED] = 0, 1
    stack.counters[WORK] += 2 * n * n
    stack.width[0], stack.offset[0] = n, 0
    y = stack.y[0]
    for i in range(n):
        y[i] = start[i] / scale[i]
    for i in range(n):
        row, unscaled, scale_i = stack.rows[i * n : (i + 1) * n], matrix[i], scale[i]
        product = 0.0
        for j in range(n):
            row[j] = unscaled[j] * scale_i * scale[j]
            product += row[j] * y[j]
        row[i] -= 1.0
        stack.asset[0, i], stack.ready[0, i] = i, True
        stack.status[0, i] = HELD if held[i] else FREE
        stack.mean[0, i], stack.diagonal[0, i] = mean[i] * scale_i, row[i]
        stack.residual[0, i] = stack.mean[0, i] - product + y[i]


@kernel
def compute_row(stack: Stack, level: int, i: int) -> None:
    """Derive row `i` of the level's Q from the nearest level above that has it."""
    while not stack.ready[level, i]:
        at, position = level, i
        while not stack.ready[at - 1, stack.source[at, position]]:
            at, position = at - 1, int(stack.source[at, position])
        n, source, coupling = stack.width[at], stack.source[at], stack.coupling[at]
        above = stack.rows[stack.offset[at - 1] + source[position] * stack.width[at - 1] :]
        row, factor = stack.rows[stack.offset[at] + position * n :], coupling[position]
        for j in range(n):
            row[j] = above[source[j]] - factor * coupling[j]
        stack.ready[at, position] = True
        stack.counters[WORK] += 4 * n


@kernel
def row_start(stack: Stack, level: int, i: int) -> int:
    """Where row `i` of the level's Q is in `rows`."""
    if not stack.ready[level, i]:
        compute_row(stack, level, i)
    return int(stack.offset[level] + i * stack.width[level])


@kernel
def move(stack: Stack, level: int, i: int, value: float) -> None:
    """Set y_i, and keep the residual in step."""
    step = value - stack.y[level, i]
    if step == 0.0:
        return
    row, residual = stack.rows[row_start(stack, level, i) :], stack.residual[level]
    for j in range(stack.width[level]):
        residual[j] -= step * row[j]
    stack.y[level, i] = value
    stack.counters[WORK] += stack.width[level] + 100


@kernel
def exclude(stack: Stack, level: int, i: int) -> None:
    move(stack, level, i, 0.0)
    stack.status[level, i] = OUT


@kernel
def has_room(stack: Stack, level: int) -> bool:
    return bool(stack.offset[level] + 2 * stack.width[level] ** 2 <= len(stack.rows))


@kernel
def include(stack: Stack, level: int, pivot: int) -> None:
    """Open the next level, in which `pivot` is held."""
    child, eliminate = level + 1, not stack.long_only
    row = stack.rows[row_start(stack, level, pivot) :]
    inverse_root = 1.0 / math.sqrt(stack.diagonal[level, pivot] + 1.0) if eliminate else 0.0
    explained = stack.mean[level, pivot] * inverse_root
    imbalance = (stack.residual[level, pivot] - stack.y[level, pivot]) * inverse_root
    n = 0
    for i in range(stack.width[level]):
        if stack.status[level, i] == OUT or (i == pivot and eliminate):
            continue
        coupling = row[i] * inverse_root
        stack.asset[child, n], stack.source[child, n] = stack.asset[level, i], i
        stack.status[child, n] = HELD if i == pivot else stack.status[level, i]
        stack.ready[child, n], stack.coupling[child, n] = False, coupling
        stack.mean[child, n] = stack.mean[level, i] - coupling * explained
        stack.diagonal[child, n] = stack.diagonal[level, i] - coupling * coupling
        stack.residual[child, n] = stack.residual[level, i] - coupling * imbalance
        stack.y[child, n] = stack.y[level, i]
        n += 1
    stack.width[child], stack.slots[child] = n, stack.slots[level] - 1
    stack.offset[child] = stack.offset[level] + stack.width[level] ** 2
    stack.entered[child] = stack.asset[level, pivot]
    stack.base[child] = stack.base[level] + explained * explained
    stack.bound[child] = stack.bound[level]
    stack.counters[WORK] += 30 * n
