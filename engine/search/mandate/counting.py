"""What follows from holdings being whole: how many a group needs and allows, and their sums.

A relaxation shares holdings out in fractions, so it cannot see any of this.
"""

import math

import numpy as np

from ...common import Flags, Floats, Ints

ROUNDING = 1e-9


def needed(most: Floats, low: float, high: float) -> int:
    """The fewest of these assets whose net weight can be from `low` to `high`."""
    reach = np.cumsum([0.0, *np.sort(most)[::-1]])
    return int(np.searchsorted(reach, max(low, -high) - ROUNDING))


def allowed(least: Floats, room: float) -> int:
    """The most of these assets whose sizes can add up to at most `room`."""
    return int(np.searchsorted(np.cumsum(np.sort(least)), room + ROUNDING, side="right"))


def attainable(
    least: Floats, most: Floats, long_only: bool, low: float, high: float
) -> tuple[float, float]:
    """The limits on a net weight, moved in to sums that whole positions can have."""
    if not (len(least) and least.all() and np.isfinite(most).all()):
        return low, high
    smallest, largest = np.cumsum([0.0, *np.sort(least)]), np.cumsum([0.0, *np.sort(most)[::-1]])
    n_shorts = 1 if long_only else len(smallest)
    # By the number of longs, in rows, and of shorts.
    floors, tops = smallest[:, None] - largest[:n_shorts], largest[:, None] - smallest[:n_shorts]
    possible = (floors <= high + ROUNDING) & (tops >= low - ROUNDING)
    if not possible.any():
        return math.inf, -math.inf
    floor, top = float(floors[possible].min()), float(tops[possible].max())
    return (
        max(low, min(floor, high)) if math.isfinite(low) else low,
        min(high, max(top, low)) if math.isfinite(high) else high,
    )


def disjoint(members: Flags, merits: Ints) -> list[int]:
    """Some rows of `members` that share no asset: greedily, of those with any merit."""
    chosen, taken = [], np.zeros(members.shape[1], dtype=bool)
    for row in np.lexsort((members.sum(axis=1), -merits)).tolist():
        if merits[row] > 0 and not (members[row] & taken).any():
            chosen.append(row)
            taken |= members[row]
    return chosen
