"""How far many candidate roundings cross a mandate's limits, all at once.

The rounding steers by this. What its answer still crosses is found by `problem.uses`.
"""

import math

import numpy as np

from ..common import Floats
from ..problem import SLACK, Mandate
from .order_book import Book


class Overshoot:
    """All figures are fractions of wealth.

    The limits on groups, exposures, gross exposure and turnover are each a range for a total, to
    which every position adds a part.
    """

    def __init__(self, mandate: Mandate, book: Book) -> None:
        self._weight_now = book.weight_now
        self._least_size, self._most_size = mandate.size_ranges(book.names)
        self._lower, self._upper = mandate.bounds(book.names)
        self._least_trade = mandate.min_trade or 0.0
        rows = []
        ranges = []
        for group in mandate.groups:
            if np.isfinite(mandate.group_range(group)).any():
                rows.append([float(name in group.assets) for name in book.names])
                ranges.append(mandate.group_range(group))
        for exposure in mandate.exposures:
            scale = exposure.scale
            rows.append([exposure.values.get(name, 0.0) / scale for name in book.names])
            ranges.append((exposure.range[0] / scale, exposure.range[1] / scale))
        for cap in (mandate.max_gross, mandate.max_turnover):
            ranges.append((-math.inf, math.inf if cap is None else cap))
        self._rows = np.array(rows, dtype=np.float64).reshape(len(rows), len(book.names))
        self._low, self._high = np.array(ranges).T

    def parts(self, position: int, weights: Floats) -> Floats:
        """A row for each of `weights`: what the position then adds to each total."""
        linear = np.outer(weights, self._rows[:, position])
        traded = np.abs(weights - self._weight_now[position])
        return np.column_stack([linear, np.abs(weights), traded])

    def totals(self, weights: Floats) -> Floats:
        """The totals of one portfolio."""
        traded = np.abs(weights - self._weight_now).sum()
        return np.array([*(self._rows @ weights), np.abs(weights).sum(), traded])

    def of_totals(self, totals: Floats) -> Floats:
        """For each row of `totals`, how far they lie outside their ranges in all."""
        return _outside(totals, self._low, self._high).sum(axis=1)

    def of_position(self, position: int, weights: Floats) -> Floats:
        """For each of `weights`, how far it crosses the position's own limits."""
        size = np.abs(weights)
        traded = np.abs(weights - self._weight_now[position])
        by_bounds = _outside(weights, self._lower[position], self._upper[position])
        by_size = _outside(size, self._least_size[position], self._most_size[position])
        by_trade = _outside(traded, self._least_trade, math.inf)
        return by_bounds + np.where(size > 0, by_size, 0) + np.where(traded > SLACK, by_trade, 0)


def _outside(figures: Floats, low: Floats | float, high: Floats | float) -> Floats:
    return (np.maximum(low - figures, figures - high) - SLACK).clip(min=0)
