"""The arrays that the kernels work in: a problem, the levels of a dive, and an active set.

Every limit is a row with two sides. A row's value is linear in the weights, in their sizes, in the
value traded, and in the numbers of holdings and of trades. Trading is measured against selling
everything, so an asset that is not held adds nothing to any row. See docs/mandate-search.md.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...common import Floats, Ints
from ..compiler import subkernel

Choices = NDArray[np.int8]

# What an asset may still be, as bits. One without NONE is held, and one with nothing else is out.
# Where trades are limited, what is owned now can also be trimmed or kept, and the choice on its own
# side is then to add to it. Bit j is the choice whose sizes are in row j of `least` and `most`.
LONG, SHORT, TRIM, KEEP, NONE = 1, 2, 4, 8, 16
TRIMMED, KEPT, N_CHOICES = 2, 3, 4
HELD = NONE - 1
# The rows. Those from NET on are the sum of all weights, each group's sum, and each exposure.
RETURN, COUNT, TRADES, GROSS, TURNOVER, NET = range(6)
# The counters. The caller of a dive sets IN_VAIN if the portfolio handed over was no better.
TOP, WORK, N_ALIVE, N_MOVING, IN_VAIN = range(5)
# A level's range of the uncertainty u, and the value at which a diagonal u is linearised.
LOW, HIGH, PIVOT = range(3)
# The figures of a round: ρ, what Σσ²x² and Σσ|x| take off the return, and what it has measured.
RIDGE, SQUARE_CHARGE, SIZE_CHARGE, SPREAD, GAP = range(5)
# A dive that gets this deep is split into nodes.
DEPTH = 160


class Goal(NamedTuple):
    """A portfolio is of interest if σ ≤ `most_risk` and μ − γu − `box`·Σσ|x| ≥ `least_return`.

    u is σ, or with `diagonal`, s = √(Σσ²x²).
    """

    most_risk: float
    least_return: float
    gamma: float
    box: float
    diagonal: bool
    by_return: bool  # the objective is minus that worst-case return, and not σ²


class Assets(NamedTuple):
    """A problem of n assets, whose variance is x'Qx + Σ δ_i x_i²."""

    matrix: Floats  # Q, n × n
    delta: Floats
    volatility: Floats
    least: Floats  # the size of a position, under each choice
    most: Floats
    current: Floats
    rows: Floats  # each row's coefficients of the weights
    low: Floats  # each row's sides; those of RETURN and COUNT follow the node
    high: Floats
    row_scale: Floats  # the square of a typical coefficient
    trade_cost: float
    group: Ints  # of each asset, among disjoint groups that need holdings, or −1
    needs: Ints  # how many holdings each of those groups needs


class Levels(NamedTuple):
    """The open nodes of a dive. Each starts from the weights and multipliers of its parent."""

    choices: Choices
    weights: Floats
    multipliers: Floats  # of each row: positive on its high side
    uncertainty: Floats  # the range of u that is not ruled out, and the pivot
    count_range: Ints  # the least and the greatest number of holdings
    bound: Floats
    offered: Ints  # a hash of the portfolio that was last handed over
    counters: Ints


class ActiveSet(NamedTuple):
    """The relaxation of the top level. Weights that are strictly inside a piece are moving."""

    alive: Ints
    missing: Ints  # how many more holdings each group needs
    terms: Floats
    curvature: Floats  # δ + ρσ²
    anchor: Floats  # the weights at which the round linearises s² in the return
    floor: Floats  # long and short: the least size that is left, or ∞ if that side is ruled out
    ceiling: Floats
    knee: Floats  # long and short: a smaller position counts as that share of a holding
    bends: Floats  # on the side owned now: the ends of the chords that count as part of a trade
    product: Floats  # Qx
    slope: Floats  # 2Qx plus the rows times their multipliers
    cost: Floats  # under each choice: the least that holding each asset adds to the Lagrangian
    value: Floats  # of each row
    centre: Floats  # the multiplier at which a row's penalty is centred
    penalty: Floats
    side: Ints  # which side of a row presses: −1, 0 or 1
    rate: Floats
    moving: Ints
    position: Ints  # of each asset among the moving, or −1
    piece: Floats  # for each moving weight: its two ends, its own slope and its own curvature
    column: Floats  # each row's coefficients of the moving weights
    factor: Floats  # the Hessian's Cholesky factor, with reciprocals on its diagonal
    step: Floats
    rotation: Floats


def allocate(n: int, n_rows: int) -> tuple[Levels, ActiveSet]:
    depth = DEPTH + 1  # a probe of the last level needs one more
    levels = Levels(
        np.empty((depth, n), np.int8),
        np.empty((depth, n)),
        np.empty((depth, n_rows)),
        np.empty((depth, 3)),
        np.empty((depth, 2), np.int64),
        np.empty(depth),
        np.zeros(depth, np.int64),
        np.zeros(5, np.int64),
    )
    active = ActiveSet(
        alive=np.empty(n, np.int64),
        missing=np.empty(n_rows, np.int64),
        terms=np.zeros(5),
        curvature=np.ones(n),
        anchor=np.empty(n),
        floor=np.zeros((2, n)),
        ceiling=np.zeros((2, n)),
        bends=np.zeros((n, 3)),
        knee=np.zeros((2, n)),
        product=np.empty(n),
        slope=np.empty(n),
        cost=np.zeros((N_CHOICES, n)),
        value=np.empty(n_rows),
        centre=np.empty(n_rows),
        penalty=np.empty(n_rows),
        side=np.empty(n_rows, np.int64),
        rate=np.empty(n_rows),
        moving=np.empty(n, np.int64),
        position=np.empty(n, np.int64),
        piece=np.empty((n, 4)),
        column=np.empty((n_rows, n)),
        factor=np.empty((n, n)),
        step=np.empty(n),
        rotation=np.empty((n, 2)),
    )
    return levels, active


# A kernel here also puts this file, whose constants the others compile in, into their cache key.
@subkernel
def push(levels: Levels) -> None:
    """Copy the top level to a new one."""
    level = levels.counters[TOP]
    for i in range(levels.weights.shape[1]):
        levels.choices[level + 1, i] = levels.choices[level, i]
        levels.weights[level + 1, i] = levels.weights[level, i]
    for j in range(levels.multipliers.shape[1]):
        levels.multipliers[level + 1, j] = levels.multipliers[level, j]
    for entry in range(3):
        levels.uncertainty[level + 1, entry] = levels.uncertainty[level, entry]
    for end in range(2):
        levels.count_range[level + 1, end] = levels.count_range[level, end]
    levels.bound[level + 1], levels.offered[level + 1] = levels.bound[level], levels.offered[level]
    levels.counters[TOP] = level + 1
