"""Columns that are several prices of one asset, known by how they move and not by their names."""

from itertools import permutations

import numpy as np

from ...common import Floats

_ENOUGH_BARS, _ENOUGH_ROWS = 10, 20


def inside_bars(prices: Floats) -> list[int] | None:
    """If two columns are a high and a low, the others that lie between them."""
    prices = prices[np.isfinite(prices).sum(axis=1) >= 4]
    if len(prices) < _ENOUGH_BARS:
        return None
    # Old history often has a close alone, repeated in all four columns.
    with_range = prices[np.nanmax(prices, axis=1) > np.nanmin(prices, axis=1)]
    if len(with_range) < 3:
        return None
    columns = with_range.T
    for i, j in permutations(range(len(columns)), 2):
        high, low = columns[i], columns[j]
        if np.mean(high >= low) <= 0.95 or not np.nanmin(low) > 0:
            continue
        inside = np.flatnonzero(np.mean((low <= columns) & (columns <= high), axis=1) > 0.95)
        if len(inside) >= 4 and _range_is_a_days(prices[:, i], prices[:, j]):
            return [int(k) for k in inside if k not in (i, j)]
    return None


def _range_is_a_days(high: Floats, low: Floats) -> bool:
    """A day's range is about the size of a day's move. Separate assets drift much further apart."""
    open_ended = high > low
    if open_ended.sum() < 3:
        return False
    move = np.nanmedian(np.abs(np.diff(high + low))) / 2
    together = np.nanmedian(np.abs(np.diff(high) - np.diff(low))) < 2 * move
    return bool(together and np.median((high - low)[open_ended]) < 5 * move)


def closing_column(prices: Floats, inside: list[int]) -> int | None:
    """Of an open and a close, the one that the other starts from on the next row."""
    if len(inside) != 2:
        return None
    first, second = prices[:, inside].T
    leaps = np.nanmean(np.abs([second[1:] - first[:-1], first[1:] - second[:-1]]), axis=1)
    return inside[leaps.argmin()] if leaps.min() < 0.8 * leaps.max() else None


def all_one_asset(prices: Floats) -> bool:
    """Whether every column shadows the first, as open and close or bid and ask do."""
    levels = np.log(prices[(prices > 0).all(axis=1)])
    if levels.shape[1] < 2 or len(levels) < _ENOUGH_ROWS:
        return False
    if np.var(np.diff(levels[:, 0])) > np.var(levels[:, 0]):
        return False  # not a price, which builds on the one before
    return all(_shadows(levels[:, 0], other) for other in levels.T[1:])


def _shadows(first: Floats, second: Floats) -> bool:
    gap, moves = second - first, np.abs(np.diff(first))
    steps = np.abs(np.diff(gap))
    if steps.max() < 1e-9:
        return False  # a plain copy, which cleaning drops
    adjusted = np.median(steps) < 0.03 * np.median(moves)
    # The gap between two assets wanders. Within one, it is new on every row.
    renewed = np.mean(steps**2) > max(0.8, 28 / len(gap)) * np.var(gap)
    return bool(adjusted or (renewed and np.mean(np.abs(gap)) < 2.5 * np.mean(moves)))
