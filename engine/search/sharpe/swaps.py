"""Local search on a swept tableau, from which the gain of every single move can be read.

The tableau is [[D, r], [r', 0]] swept on the support. For an asset outside, the diagonal and the
last row hold its variance and mean given the support. For one inside, they hold minus the diagonal
of the inverse, and its weight. The corner holds −H².
"""

import numpy as np

from ...common import Flags, Floats, Ints, submatrix
from ..cholesky import Cholesky
from ..compiler import kernel
from .problem import Problem


def swept_tableau(problem: Problem, support: Ints) -> Floats:
    n = problem.n_assets
    tableau = np.zeros((n + 1, n + 1))
    tableau[:n, :n] = problem.matrix
    tableau[n, :n] = tableau[:n, n] = problem.mean
    if len(support):
        inverse = Cholesky(submatrix(problem.matrix, support, support)).inverse()
        regression = inverse @ tableau[support]
        tableau -= tableau[support].T @ regression
        tableau[support], tableau[:, support] = regression, regression.T
        tableau[np.ix_(support, support)] = -inverse
    return tableau


@kernel
def _toggle(tableau: Floats, inside: Flags, asset: int) -> None:
    """Sweep an asset into the support, or back out."""
    pivot_row, inverse = tableau[asset], 1.0 / tableau[asset, asset]
    sign = -1.0 if inside[asset] else 1.0
    for i in range(len(tableau)):
        if i != asset:
            row, factor = tableau[i], tableau[i, asset] * inverse
            for j in range(len(row)):
                row[j] -= factor * pivot_row[j]
            row[asset] = sign * factor
    for j in range(len(pivot_row)):
        pivot_row[j] *= sign * inverse
    pivot_row[asset] = -inverse
    inside[asset] = not inside[asset]


@kernel
def resize(tableau: Floats, inside: Flags, pinned: Flags, grow: bool) -> None:
    """Add the asset that gains the most, or remove the one that costs the least."""
    best, chosen = -np.inf, -1
    for i in range(len(inside)):
        if inside[i] != grow and not pinned[i]:
            gain = tableau[-1, i] ** 2 / tableau[i, i]
            if chosen < 0 or gain > best:
                best, chosen = gain, i
    _toggle(tableau, inside, chosen)


@kernel
def _best_swap(tableau: Floats, inside: Flags, pinned: Flags, variance: Floats) -> tuple[int, int]:
    """Which asset leaves and which enters, or −1 for both. `variance` is scratch space."""
    n, mean = len(inside), tableau[-1]
    for j in range(n):
        variance[j] = np.inf if inside[j] else tableau[j, j]
    best, leaving, entering = 1e-11 * abs(tableau[n, n]), -1, -1
    for i in range(n):
        if not inside[i] or pinned[i]:
            continue
        row, inverse = tableau[i], -1.0 / tableau[i, i]
        weight, cost = mean[i] * inverse, mean[i] ** 2 * inverse
        winners, needed = 0, best + cost  # counting first lets this loop vectorise
        for j in range(n):
            left = mean[j] + row[j] * weight
            winners += left * left > needed * (variance[j] + row[j] ** 2 * inverse)
        for j in range(n if winners else 0):
            gain = (mean[j] + row[j] * weight) ** 2 / (variance[j] + row[j] ** 2 * inverse)
            if gain - cost > best and not inside[j]:
                best, leaving, entering = gain - cost, i, j
    return leaving, entering


@kernel
def descend(tableau: Floats, inside: Flags, pinned: Flags, variance: Floats, most: int) -> None:
    """Make the best swap until none gains, or `most` are made."""
    for _ in range(most):
        leaving, entering = _best_swap(tableau, inside, pinned, variance)
        if leaving < 0:
            return
        _toggle(tableau, inside, leaving)
        _toggle(tableau, inside, entering)
