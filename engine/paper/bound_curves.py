"""The paper's bound on the smallest weight, as a curve over β."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..analysis import Interval
from ..common import Floats
from ..problem import Setting, SharpePath, portfolio_on
from .theorems import covered, weight_bounds


@dataclass(frozen=True, eq=False)
class SmallestWeight:
    """The smallest holding of one interval of β, and its lower bound at each of `betas`."""

    interval: Interval
    asset: int
    weight: float
    betas: Floats
    bounds: Floats


def smallest_weights(
    path: SharpePath, setting: Setting, intervals: Sequence[Interval], low: float, high: float
) -> list[SmallestWeight]:
    """For 0 < `low` ≤ β ≤ `high`, in a problem with no `theorems.restriction`."""
    bounds, found = weight_bounds(path.market, setting.model, path.constraints), []
    for interval in intervals:
        start, end = max(interval.low, low), min(interval.high, high)
        if start >= end:
            continue
        portfolio = portfolio_on(path.market, setting, interval.assets, -np.inf, proven=False)
        if not (eligible := covered(portfolio)).any():
            continue
        weights = np.where(eligible, np.abs(portfolio.weights), np.inf)
        asset, betas = int(weights.argmin()), np.geomspace(start, end, 9)
        curve = np.array([bounds.lower(beta)[asset] for beta in betas])
        found.append(SmallestWeight(interval, asset, float(weights[asset]), betas, curve))
    return found
