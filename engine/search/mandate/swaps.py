"""Tabu search over single swaps, for the least of x'Mx − 2g'x plus a charge for each asset held.

The inverse for the held set is kept up to date, so all k·(n − k) swaps are scored in closed form.
The best is taken even if it is worse, and an asset that leaves must stay out for a while.
"""

import math
from typing import NamedTuple

import numpy as np

from ...common import Floats, Ints, submatrix
from ..compiler import kernel, subkernel

N_KEPT = 4


class Walk(NamedTuple):
    held: Ints
    inverse: Floats  # of M on the held assets
    tableau: Floats  # that inverse times their rows of M
    weights: Floats
    residual: Floats  # g − Mx
    schur: Floats  # the diagonal of M that the held assets leave unexplained
    charge: Floats  # infinite for an asset that may not enter, and −∞ for one that may not leave
    free_from: Ints  # the step from which each asset may move again
    scratch: Floats
    best_sets: Ints  # the best few that the walk has met
    best_values: Floats  # each relative to its start


def start_walk(matrix: Floats, linear: Floats, charge: Floats, held: Ints) -> Walk:
    inverse = np.linalg.inv(submatrix(matrix, held, held))
    tableau, weights, n = inverse @ matrix[held], inverse @ linear[held], len(linear)
    return Walk(
        held.copy(),
        np.ascontiguousarray(inverse),
        tableau,
        weights,
        linear - weights @ matrix[held],
        np.diagonal(matrix) - (tableau * matrix[held]).sum(axis=0),
        charge,
        np.zeros(n, np.int64),
        np.empty((3, n)),
        np.zeros((N_KEPT, len(held)), np.int64),
        np.full(N_KEPT, np.inf),
    )


@subkernel
def _best_swap(low: Floats, high: Floats, walk: Walk, step: int) -> tuple[int, int]:
    """The position that leaves and the asset that enters, or −1 for both."""
    entry, gains = walk.scratch[0], walk.scratch[1]
    residual, schur = walk.residual, walk.schur
    for j in range(len(entry)):
        entry[j] = walk.charge[j] if walk.free_from[j] <= step else math.inf
    for i in walk.held:
        entry[i] = math.inf
    best, leaving, entering = -math.inf, -1, -1
    for p in range(len(walk.held)):
        i, row, pivot = walk.held[p], walk.tableau[p], 1 / walk.inverse[p, p]
        if walk.free_from[i] > step or walk.charge[i] == -math.inf:
            continue
        shift = walk.weights[p] * pivot
        for j in range(len(entry)):
            slope, curvature = residual[j] + row[j] * shift, schur[j] + row[j] * row[j] * pivot
            weight = min(max(slope / curvature, low[j]), high[j])
            gains[j] = weight * (2 * slope - curvature * weight) - entry[j]
        loss = walk.weights[p] * shift - walk.charge[i]
        for j in range(len(entry)):
            if gains[j] - loss > best:
                best, leaving, entering = gains[j] - loss, p, j
    return leaving, entering


@subkernel
def _pivot(
    walk: Walk, p: int, column: Floats, curvature: float, weight: float, sign: float
) -> None:
    """The rank-one update for the asset at position p, as it enters (sign 1) or leaves (−1)."""
    row, residual, schur = walk.tableau[p], walk.residual, walk.schur
    for q in range(len(walk.held)):
        if q != p:
            other, factor = walk.tableau[q], sign * column[q]
            for j in range(len(row)):
                other[j] -= factor * row[j]
            walk.weights[q] -= factor * weight
            for r in range(len(walk.held)):
                walk.inverse[q, r] += factor * column[r] / curvature
    for j in range(len(row)):
        residual[j] -= sign * row[j] * curvature * weight
        schur[j] -= sign * row[j] * row[j] * curvature


@subkernel
def _swap(matrix: Floats, walk: Walk, p: int, j: int) -> float:
    """Returns the change in the objective."""
    column, row, k = walk.scratch[2], walk.tableau[p], len(walk.held)
    curvature, weight = 1 / walk.inverse[p, p], walk.weights[p]
    change = curvature * weight * weight - walk.charge[walk.held[p]]
    for q in range(k):
        column[q] = -walk.inverse[q, p] * curvature
    _pivot(walk, p, column, curvature, weight, -1.0)

    curvature = walk.schur[j]
    weight = walk.residual[j] / curvature
    for other in range(len(row)):
        row[other] = matrix[j, other] / curvature
    for q in range(k):
        column[q] = walk.tableau[q, j]
        if q != p:
            factor, explained = matrix[j, walk.held[q]] / curvature, walk.tableau[q]
            for other in range(len(row)):
                row[other] -= factor * explained[other]
    _pivot(walk, p, column, curvature, weight, 1.0)
    for q in range(k):
        walk.inverse[p, q] = walk.inverse[q, p] = -column[q] / curvature
    walk.inverse[p, p], walk.weights[p], walk.held[p] = 1 / curvature, weight, j
    return change - curvature * weight * weight + walk.charge[j]


@kernel
def tabu_search(matrix: Floats, low: Floats, high: Floats, walk: Walk, tenures: Ints) -> None:
    """One swap for each of `tenures`. A held weight should be from `low` to `high`."""
    value = 0.0
    for step in range(len(tenures)):
        p, j = _best_swap(low, high, walk, step)
        if p < 0:
            continue
        walk.free_from[walk.held[p]], walk.free_from[j] = (
            step + tenures[step],
            step + tenures[step] // 8,
        )
        value += _swap(matrix, walk, p, j)
        estimate, worst, known = value, 0, False
        for q in range(len(walk.held)):
            weight, i = walk.weights[q], walk.held[q]
            estimate += (weight - min(max(weight, low[i]), high[i])) ** 2 / walk.inverse[q, q]
        for kept in range(len(walk.best_values)):
            worst = kept if walk.best_values[kept] > walk.best_values[worst] else worst
            known = known or abs(estimate - walk.best_values[kept]) < 1e-10
        if estimate < walk.best_values[worst] and not known and abs(estimate) > 1e-10:
            walk.best_values[worst] = estimate
            for q in range(len(walk.held)):
                walk.best_sets[worst, q] = walk.held[q]
