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
    net_exposure: float  # see `typical_exposure`
    proven: bool


def typical_exposure(net_weights: Floats) -> float:
    """The share of wealth in equal weights that is as invested as these sums of weights.

    It is their root mean square, as variances add up over time. A solver's noise is rounded off.
    """
    return round(float(np.sqrt(np.mean(np.square(net_weights)))), 6)


def hold_out(excess: Floats, fits: Sequence[Fit], setting: Setting, size: int) -> HeldOut:
    """The runs joined, for at most `size` holdings. `excess` has all returns above cash."""
    earned = np.zeros(len(excess))
    net_weights = np.zeros(len(excess))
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
        net_weights[fold.run] = weights.sum()
        holders.append(fit)
    proven = all(fit.proven(setting, size) for fit in fits)
    return HeldOut(earned, tuple(holders), typical_exposure(net_weights), proven)
