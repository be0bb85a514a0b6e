"""An equal-weighted index of the data's own assets, for data that comes with no index."""

import re

import numpy as np
import pandas as pd

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import ChangingTable, MarketIndex
from sparse_frontier.engine.backtest import DAYS_A_YEAR, History
from sparse_frontier.engine.common import Floats, Ints

EQUAL_INDEX = "Equal-weighted index"
EQUAL_INDEX_NOTE = (
    "The benchmark holds every asset of the data, is reset to equal weights each quarter, and pays "
    "no costs."
)


def names_equal_index(text: str) -> bool:
    """Whether this is its name, or a short form such as "equal" or "equal-weights"."""
    letters = re.sub(r"[\W_]", "", text.casefold())
    return re.fullmatch(r"equal(weight(s|ed)?)?(index)?", letters) is not None


def equal_index(table: ReturnsTable) -> MarketIndex:
    """The index, whose weights drift between quarters as those of published ones do.

    Reset in every row it would be a fixed mix of the assets, and their returns above it would have
    a singular covariance. An asset joins with its first return, and leaves at its last price.
    """
    per_year = table.periods_per_year or DAYS_A_YEAR
    moves = pd.DataFrame(_holders_returns(table, per_year))
    quarters = _quarters(table, per_year)
    growth = (1 + moves.fillna(0) / 100).groupby(quarters).cumprod()
    values = growth.groupby(quarters).shift(fill_value=1.0).where(moves.notna())
    returns = (values * moves).sum(axis=1) / values.sum(axis=1)
    return MarketIndex(EQUAL_INDEX, returns.fillna(0).to_numpy(), with_dividends=True)


def _holders_returns(table: ReturnsTable, per_year: float) -> Floats:
    """The index sits out a halt, as any holder must."""
    if not isinstance(table, ChangingTable):
        return table.returns
    return History(table.returns, table.names, resumptions=table.resumptions).tape(per_year).moves


def _quarters(table: ReturnsTable, per_year: float) -> Ints:
    if table.dates is None:
        return np.arange(table.n_periods) // max(round(per_year / 4), 1)
    return (4 * table.dates.year + table.dates.quarter).to_numpy()
