"""The returns that a backtest walks through, and the part of them that a window may see."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common import EngineError, Flags, Floats
from .halts import Tape, read_tape


class Window(NamedTuple):
    returns: Floats
    market: Floats | None = None  # the index's returns in the same rows


@dataclass(frozen=True, eq=False)
class History:
    """Simple returns in percent, a row per period. NaN is a row in which an asset is not listed.

    With the returns of a `benchmark`, `returns` are active: each less the benchmark's. `carried`
    marks the returns whose price was missing, and was carried over from the row before. `index`
    has the returns of the market that betas are measured against. `resumptions` has, by row and
    asset, the asset's own move from its last price before a gap to its first price after it. That
    is no one period's return, so holders bear it and windows never see it.
    """

    returns: Floats
    names: tuple[str, ...]
    benchmark: Floats | None = None
    carried: Flags | None = None
    index: Floats | None = None
    resumptions: Mapping[tuple[int, int], float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        table, index = self.returns, self.benchmark
        if table.ndim != 2 or table.shape[1] != len(self.names) or np.isinf(table).any():
            raise EngineError("Returns must be finite, with a column for each asset name.")
        if index is not None and (index.shape != (len(table),) or not np.isfinite(index).all()):
            raise EngineError("The benchmark needs a finite return for each row. Choose another.")

    def __len__(self) -> int:
        return len(self.returns)

    @cached_property
    def changing(self) -> bool:
        return bool(np.isnan(self.returns).any())

    def tape(self, periods_per_year: float) -> Tape:
        """The assets' own returns, even with a benchmark, with their halts and exits."""
        if periods_per_year not in self._tapes:
            moves = self.returns + (0.0 if self.benchmark is None else self.benchmark[:, None])
            for cell, move in self.resumptions.items():
                moves[cell] = move
            self._tapes[periods_per_year] = read_tape(moves, self.carried, periods_per_year)
        return self._tapes[periods_per_year]

    @cached_property
    def _tapes(self) -> dict[float, Tape]:
        return {}

    def before(self, start: int, length: int) -> Window:
        """A window. Whether a gap at its end is ever filled is not known yet, so it stays a gap."""
        rows = slice(max(start - length, 0), start)
        past = self.returns[rows]
        if self.carried is not None and self.carried[start - 1].any():
            past = past.copy()
            past[-1, self.carried[start - 1]] = np.nan
        return Window(past, None if self.index is None else self.index[rows])
