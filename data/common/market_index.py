"""A market index that came with the data, but is not one of its assets."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_HOLIDAYS = pd.Timedelta(days=7)


@dataclass(frozen=True, eq=False)
class MarketIndex:
    name: str
    returns: NDArray[np.float64]
    """Percent, one for each row. In a `ReturnsTable` they have no gaps. In a `Panel`, rows
    without a level are NaN, and the first level has a return of zero."""
    with_dividends: bool

    def __post_init__(self) -> None:
        returns = np.array(self.returns, dtype=float)
        returns.setflags(write=False)
        object.__setattr__(self, "returns", returns)


def index_from_closes(
    name: str, closes: pd.Series, dates: pd.DatetimeIndex, with_dividends: bool
) -> MarketIndex:
    """The index on the rows of a panel. Its last close stands over its own holidays."""
    levels = closes[closes > 0].reindex(dates, method="ffill", tolerance=_HOLIDAYS)
    returns = (100 * levels.ffill().pct_change()).fillna(0).where(levels.notna())
    return MarketIndex(name, returns.to_numpy(), with_dividends)
