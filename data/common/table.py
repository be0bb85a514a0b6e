"""The one result of every source: a clean table of returns."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .errors import DataError
from .market_index import MarketIndex
from .moments import Moments
from .notes import Caution, Note
from .quotes import Quote

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Kind = Literal["prices", "returns", "percent"]


@dataclass(frozen=True, eq=False)
class ReturnsTable:
    """Simple returns in percent, one row per period and one column per asset, with no gaps.

    >>> table = ReturnsTable(("A", "B"), [[1.0, -0.5], [0.2, 0.3], [0.0, 1.1]], None, 12)
    >>> table.n_periods, table.n_assets
    (3, 2)
    """

    names: tuple[str, ...]
    returns: Floats
    dates: pd.DatetimeIndex | None = None
    """The end of each period."""
    periods_per_year: float | None = None
    """None when the source does not tell."""
    kind: Kind = "percent"
    """What the source held."""
    notes: tuple[str, ...] = ()
    """Everything assumed or changed on the way, in plain text."""
    title: str = ""
    last_prices: Floats | None = None
    true_mean: Floats | None = None
    """Percent a period. Known only for a simulated market."""
    detected: tuple[str, ...] = ()
    """How each file was read."""
    has_tickers: bool = False
    """The names are known to be those of listed firms, so their sectors can be looked up."""
    index: MarketIndex | None = None
    """A market index that came with the source. It is not an asset, nor part of the digest."""
    quotes: Mapping[str, Quote] = field(default_factory=dict)
    """`last_prices` by asset, each with its own date and currency."""
    cautions: tuple[Caution, ...] = ()
    """Flaws that change every result, such as the loss of much history."""
    moments: Moments | None = None
    """The market as its source states it. There is then no history: `returns` has no rows."""
    ragged: bool = False
    """In the source, some assets start late, end early or have long gaps."""
    survivors: bool = False
    """No asset that ended is left in it, which flatters any test on its history."""

    def __post_init__(self) -> None:
        returns = np.array(self.returns, dtype=float, order="C")
        if returns.ndim != 2 or returns.shape[1] != len(self.names):
            raise DataError("Returns need one column for each asset name.")
        if self.dates is not None and len(self.dates) != len(returns):
            raise DataError("Returns need one row for each date.")
        if self.index is not None and len(self.index.returns) != len(returns):
            raise DataError("The index needs one return for each row.")
        if not self._usable(returns).all():
            raise DataError("Returns must be finite. Remove the missing or infinite values.")
        returns.setflags(write=False)  # the digest is cached, and sessions share tables
        object.__setattr__(self, "returns", returns)

    @staticmethod
    def _usable(returns: Floats) -> Mask:
        return np.isfinite(returns)

    @property
    def n_assets(self) -> int:
        return len(self.names)

    @property
    def n_periods(self) -> int:
        return len(self.returns)

    @property
    def n_bytes(self) -> int:
        """Roughly, the memory that it takes."""
        return self.returns.nbytes + (self.moments.covariance.nbytes if self.moments else 0)

    @property
    def dropped(self) -> dict[str, str]:
        """The assets that cleaning removed, each with the words that follow "dropped for"."""
        notes = (note for note in self.notes if isinstance(note, Note))
        return {name: reason for note in notes for name, reason in note.dropped.items()}

    @cached_property
    def digest(self) -> str:
        """A hash of every name, date and number. Titles and remarks do not count."""
        dates = None if self.dates is None else self.dates.as_unit("us").asi8
        frequency = None if self.periods_per_year is None else float(self.periods_per_year)
        content = hashlib.sha256(repr((self.names, frequency)).encode())
        for array in (self.returns, dates, self.last_prices, self.true_mean):
            content.update(b"|" if array is None else array.tobytes() + b"|")
        if self.moments is not None:
            content.update(self.moments.mean.tobytes() + self.moments.covariance.tobytes())
        return content.hexdigest()

    def has_digest(self, digest: str) -> bool:
        """Whether a saved digest is this table's. Version 3 scenarios hash adjusted prices."""
        if digest == self.digest:
            return True
        if self.last_prices is None or not self.quotes:
            return False
        quotes = (self.quotes[name] for name in self.names)
        adjusted = np.array([quote.adjusted or quote.price for quote in quotes])
        return digest == replace(self, last_prices=adjusted).digest
