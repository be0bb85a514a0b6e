"""The ways in which each asset can be held, each an interval of weights."""

import numpy as np

from ...common import Flags, Floats, Ints
from ...market import Market
from ...problem import Constraints
from .workspace import KEPT, N_CHOICES, NONE, TRIMMED, Choices

ROUNDING = 1e-12


class Intervals:
    """`low` and `high` are signed, with a row for each choice and a column for each asset."""

    def __init__(self, market: Market, constraints: Constraints, unit: float) -> None:
        mandate, names, universe = constraints.mandate, market.names, constraints.universe(market)
        least, most = mandate.size_ranges(names)
        lower, upper = mandate.bounds(names)
        lower = lower.clip(min=0) if constraints.long_only else lower
        low = np.maximum([least, -most, least, least], lower)
        high = np.minimum([most, -least, -least - 1, -least - 1], upper)
        may_be_out = (lower <= 0) & (upper >= 0)
        if mandate.limits_trades:
            current, step = mandate.current_weights(names), mandate.min_trade or 0.0
            _split_at(current, step, low, high)
            may_be_out &= (current == 0) | (np.abs(current) >= step - ROUNDING)
        possible = (low <= high + ROUNDING) & (np.maximum(high, -low) > 0)
        possible[0] &= high[0] > 0
        possible[1] &= low[1] < 0
        self.must_hold_excluded = not np.delete(may_be_out, universe).all()
        may_be_out[sorted(constraints.always)] = False
        bits = (1 << np.arange(N_CHOICES)) @ possible + NONE * may_be_out
        self.choices: Choices = bits[universe].astype(np.int8)
        self.possible: Flags = possible[:, universe]
        self.low, self.high = (
            np.where(possible, x, 0.0)[:, universe] / unit for x in (np.minimum(low, high), high)
        )

    @property
    def sizes(self) -> tuple[Floats, Floats]:
        """The least and the greatest size under each choice."""
        ends = np.abs([self.low, self.high])
        return ends.min(axis=0), ends.max(axis=0)

    def nearest(self, assets: Ints, weights: Floats) -> tuple[Ints, Floats, Floats]:
        """For each asset the choice that is nearest to its weight, and that choice's interval.

        A long and a short that meet at zero are one choice.
        """
        low, high, each = self.low[:, assets], self.high[:, assets], np.arange(len(assets))
        distance = np.where(
            self.possible[:, assets], np.maximum(low - weights, weights - high).clip(min=0), np.inf
        )
        row = KEPT - np.argmin(distance[::-1], axis=0)  # keeping wins a tie
        joined = (
            self.possible[:TRIMMED, assets].all(axis=0)
            & (low[0] == 0)
            & (high[1] == 0)
            & (row < TRIMMED)
        )
        return (
            np.where(joined, 0, row),
            np.where(joined, low[1], low[row, each]),
            np.where(joined, high[0], high[row, each]),
        )


def _split_at(current: Floats, step: float, low: Floats, high: Floats) -> None:
    """Leave only the weights that equal `current`, or differ from it by at least `step`."""
    long, each = current > 0, np.arange(len(current))
    own_low, own_high = low[(~long).astype(int), each], high[(~long).astype(int), each]
    owned = current != 0
    low[TRIMMED] = np.where(long, own_low, np.maximum(own_low, current + step))
    high[TRIMMED] = np.where(long, np.minimum(own_high, current - step), own_high)
    inside = owned & (own_low - ROUNDING <= current) & (current <= own_high + ROUNDING)
    low[KEPT], high[KEPT] = np.where(inside, current, 1.0), np.where(inside, current, 0.0)
    low[TRIMMED, ~owned], high[TRIMMED, ~owned] = 1.0, 0.0
    low[0], high[1] = np.maximum(low[0], current + step), np.minimum(high[1], current - step)
