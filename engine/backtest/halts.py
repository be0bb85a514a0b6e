"""Gaps in an asset's prices: a halt, which a holder sits out, or an exit."""

from dataclasses import dataclass

import numpy as np

from ..common import Flags, Floats

LONGEST_HALT = 0.25  # in years


@dataclass(frozen=True, eq=False)
class Tape:
    """What a holder of each asset meets, a row per period."""

    moves: Floats  # its own return in percent: 0 during a halt, and NaN in any other gap
    halted: Flags  # the row closes without a price, but prices resume in time
    ended: Flags  # there is no price in this row or in any later one

    def part(self, rows: slice, assets: Flags) -> "Tape":
        return Tape(self.moves[rows, assets], self.halted[rows, assets], self.ended[rows, assets])

    def without_foresight(self) -> "Tape":
        """As it looks from its last row, where nobody knows if a gap that is still open closes."""
        ended = _to_the_end(self.halted | np.isnan(self.moves))
        return Tape(np.where(ended, np.nan, self.moves), self.halted & ~ended, ended)


def read_tape(moves: Floats, carried: Flags | None, periods_per_year: float) -> Tape:
    """`moves` is NaN in the rows without a price, but for those over which one was `carried`."""
    missing = np.isnan(moves)
    halted = np.zeros_like(missing) if carried is None else carried.copy()
    for asset in np.flatnonzero(missing.any(axis=0)):
        priced = np.flatnonzero(~missing[:, asset])
        gaps = np.diff(priced) - 1
        short = (gaps > 0) & (gaps <= round(LONGEST_HALT * periods_per_year))
        for last, resumed in zip(priced[:-1][short], priced[1:][short], strict=True):
            halted[last + 1 : resumed, asset] = True
    return Tape(np.where(halted, 0.0, moves), halted, _to_the_end(missing))


def _to_the_end(marked: Flags) -> Flags:
    """The marks that last until the final row."""
    return np.logical_and.accumulate(marked[::-1], axis=0)[::-1]
