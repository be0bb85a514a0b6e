"""A crude incumbent and a valid bound for every size, from a few factorisations."""

import numpy as np

from ...common import Floats, Ints, submatrix
from ..cholesky import Cholesky
from .ledger import Ledger
from .problem import Problem


def open_ledger(problem: Problem) -> Ledger:
    ledger = Ledger(problem)
    pinned, everything = np.flatnonzero(problem.pinned), np.arange(problem.n_assets)
    ledger.cap(problem.n_pinned, ledger.offer(pinned))
    best, direction = problem.value(everything)
    ledger.cap(problem.n_assets, best)
    useful = np.flatnonzero((direction != 0) & ~problem.pinned)
    if len(useful) == 0:
        return ledger

    support = np.concatenate([pinned, useful])
    drop_cost = (direction[support] ** 2 / _inverse_diagonal(problem, support))[len(pinned) :]
    ranked = np.concatenate([pinned, useful[np.argsort(-drop_cost, kind="stable")]])
    _offer_prefixes(problem, ledger, ranked)
    if not problem.long_only:
        # A smaller support lacks one of the dearest assets, and loses at least that one's cost.
        ledger.cap_from(problem.n_pinned, best - np.sort(drop_cost)[::-1])
    if problem.n_pinned == 0:
        alone: Floats = problem.mean if problem.long_only else np.abs(problem.mean)
        ledger.cap(1, ledger.offer(np.array([np.argmax(alone)])))
    return ledger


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
