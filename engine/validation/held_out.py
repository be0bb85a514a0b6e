"""Holding each fit's portfolio through the run that it was not fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..common import Floats
from ..problem import Setting
from ..search import SERIAL_BLAS
from .search import Fit


@dataclass(frozen=True, eq=False)
class HeldOut:
    """The portfolios of one size, each in its own run. A run with no portfolio is spent in cash."""

    excess: Floats  # each row's return above cash, less the trading cost
    holders: tuple[Fit, ...]  # the fits that had a portfolio
    proven: bool


def hold_out(excess: Floats, fits: Sequence[Fit], setting: Setting, size: int) -> HeldOut:
    """The runs joined, for at most `size` holdings. `excess` has all returns above cash."""
    earned = np.zeros(len(excess))
    holders = []
    with SERIAL_BLAS:  # threads make thousands of small solves many times slower
        portfolios = [fit.weights(setting, size) for fit in fits]
    for fit, weights in zip(fits, portfolios, strict=True):
        if weights is None:
            continue
        fold = fit.fold
        cost = fold.constraints.mandate.cost(fold.market.names, weights)
        held = np.flatnonzero(weights)
        rows = excess[fold.run].take(fold.columns[held], axis=1)
        earned[fold.run] = rows @ weights[held] - cost / fold.market.periods_per_unit
        holders.append(fit)
    return HeldOut(earned, tuple(holders), all(fit.proven(setting, size) for fit in fits))
