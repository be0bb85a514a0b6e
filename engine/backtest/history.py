"""The returns that a backtest walks through, and the part of them that a window may see."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common import EngineError, Flags, Floats


class Window(NamedTuple):
    returns: Floats
    market: Floats | None = None  # the index's returns in the same rows


@dataclass(frozen=True, eq=False)
class History:
    """Simple returns in percent, a row per period. NaN is a row in which an asset is not listed.

    With the returns of a `benchmark`, `returns` are active: each less the benchmark's. `carried`
    marks the returns whose price was missing, and was carried over from the row before. `index`
    has the returns of the market that betas are measured against.
    """

    returns: Floats
    names: tuple[str, ...]
    benchmark: Floats | None = None
    carried: Flags | None = None
    index: Floats | None = None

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

    @cached_property
    def own(self) -> Floats:
        """The assets' own returns, even with a benchmark."""
        return self.returns if self.benchmark is None else self.returns + self.benchmark[:, None]

    def before(self, start: int, length: int) -> Window:
        """A window. Whether a gap at its end is ever filled is not known yet, so it stays a gap."""
        rows = slice(max(start - length, 0), start)
        past = self.returns[rows]
        if self.carried is not None and self.carried[start - 1].any():
            past = past.copy()
            past[-1, self.carried[start - 1]] = np.nan
        return Window(past, None if self.index is None else self.index[rows])

    @cached_property
    def ends(self) -> Floats:
        """For each asset, the first row from which it never has a return again."""
        return len(self) - np.isfinite(self.returns[::-1]).argmax(axis=0)
