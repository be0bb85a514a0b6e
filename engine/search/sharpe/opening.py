"""A crude incumbent and a valid bound for every size, from a few factorisations."""

import threading

import numpy as np

from ...common import Floats, Ints, submatrix
from ..cholesky import Cholesky
from ..lanes import SERIAL_BLAS
from .ledger import ROUNDING, Ledger
from .problem import Problem


class Opening:
    """Starts with the smallest sizes and the largest, which is all a convex problem needs."""

    def __init__(self, problem: Problem, ledger: Ledger) -> None:
        self._problem, self._ledger = problem, ledger
        self._lock, self._filled = threading.Lock(), False
        ledger.cap(problem.n_pinned, ledger.offer(np.flatnonzero(problem.pinned)))
        self._best, self._direction = problem.value(np.arange(problem.n_assets))
        ledger.cap(problem.n_assets, self._best)

        support = np.flatnonzero((self._direction != 0) | problem.pinned)
        ledger.record(support, self._best, self._direction[support])
        # Dropping an asset costs at most its squared weight, so these only tie with fewer.
        needed = (self._direction**2 > ROUNDING * self._best) | problem.pinned
        if needed.sum() < len(support):
            ledger.offer(np.flatnonzero(needed))
        if problem.n_pinned == 0 and len(support):
            alone: Floats = problem.mean if problem.long_only else np.abs(problem.mean)
            ledger.cap(1, ledger.offer(np.array([np.argmax(alone)])))

    def fill_in(self) -> None:
        """Open the sizes in between. Later calls return at once."""
        with self._lock:
            if not self._filled:
                with SERIAL_BLAS:
                    self._open_by_drop_cost()
                self._filled = True

    def _open_by_drop_cost(self) -> None:
        problem, direction = self._problem, self._direction
        pinned = np.flatnonzero(problem.pinned)
        useful = np.flatnonzero((direction != 0) & ~problem.pinned)
        if len(useful) == 0:
            return
        support = np.concatenate([pinned, useful])
        drop_cost = (direction[support] ** 2 / _inverse_diagonal(problem, support))[len(pinned) :]
        ranked = np.concatenate([pinned, useful[np.argsort(-drop_cost, kind="stable")]])
        _offer_prefixes(problem, self._ledger, ranked)
        if not problem.long_only:
            # A smaller support lacks one of the dearest assets, and loses at least that one's cost.
            self._ledger.cap_from(problem.n_pinned, self._best - np.sort(drop_cost)[::-1])


def _inverse_diagonal(problem: Problem, support: Ints) -> Floats:
    if problem.factors is not None:
        return problem.factors.among(support).inverse_diagonal()
    return np.diagonal(Cholesky(submatrix(problem.matrix, support, support)).inverse())


def _offer_prefixes(problem: Problem, ledger: Ledger, ranked: Ints) -> None:
    """One factor serves every prefix of a ranking, as its leading block is the prefix's factor."""
    if problem.factors is not None:  # each prefix is cheaper by itself
        for size in range(problem.n_pinned + 1, len(ranked) + 1):
            ledger.offer(ranked[:size])
        return
    whiten = np.linalg.inv(np.linalg.cholesky(submatrix(problem.matrix, ranked, ranked)))
    whitened = whiten @ problem.mean[ranked]
    values, direction = np.cumsum(whitened**2), np.zeros(len(ranked))
    for size in range(1, len(ranked) + 1):
        direction += whitened[size - 1] * whiten[size - 1]
        if size <= problem.n_pinned:
            continue
        if not problem.long_only or direction[:size].min() > 0:
            ledger.record(ranked[:size], float(values[size - 1]), direction[:size])
        elif size <= 100 or size == len(ranked):  # the signs need a solve of their own
            ledger.offer(ranked[:size])
