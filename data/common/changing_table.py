"""Returns of assets that come and go, for a backtest of the market as it was."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from .errors import DataError
from .table import Floats, Ints, Mask, ReturnsTable


@dataclass(frozen=True, eq=False)
class ChangingTable(ReturnsTable):
    """A return is NaN where an asset is not listed."""

    carried_rows: Mapping[str, Ints] = field(default_factory=dict)
    """By asset, the rows whose price was missing, and was carried over from the row before."""
    moves_over_gaps: Mapping[str, Mapping[int, float]] = field(default_factory=dict)
    """By asset and by the row in which its prices resume, the percent move from its last price."""

    @staticmethod
    def _usable(returns: Floats) -> Mask:
        return ~np.isinf(returns)

    @property
    def carried(self) -> Mask:
        marks = np.zeros(self.returns.shape, dtype=bool)
        for column, name in enumerate(self.names):
            marks[self.carried_rows.get(name, []), column] = True
        return marks

    @property
    def resumptions(self) -> dict[tuple[int, int], float]:
        """`moves_over_gaps`, by row and column."""
        return {
            (row, column): move
            for column, name in enumerate(self.names)
            for row, move in self.moves_over_gaps.get(name, {}).items()
        }

    @cached_property
    def digest(self) -> str:
        """What happened in the gaps counts too, since it changes a backtest."""
        content = hashlib.sha256(f"{super().digest}{self.resumptions}".encode())
        content.update(self.carried.tobytes())
        return content.hexdigest()

    def latest(self, n_rows: int) -> ReturnsTable:
        """The last rows, of the assets that have a return in each."""
        rows = slice(-n_rows, None)
        listed = np.isfinite(self.returns[rows]).all(axis=0) & ~self.carried[-1]
        listed &= np.ptp(self.returns[rows], axis=0) > 0
        if not listed.any():
            raise DataError(
                f"No asset has a return in each of the last {n_rows} rows. Shorten the window."
            )
        own = {each.name: getattr(self, each.name) for each in fields(ReturnsTable)}
        changes: dict[str, Any] = {
            "names": tuple(np.array(self.names, dtype=object)[listed]),
            "returns": self.returns[rows, listed],
            "dates": None if self.dates is None else self.dates[rows],
            "last_prices": None if self.last_prices is None else self.last_prices[listed],
            "index": self.index and replace(self.index, returns=self.index.returns[rows]),
        }
        return ReturnsTable(**(own | changes))
