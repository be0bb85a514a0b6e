"""What goes with the returns without being cleaned like them: last prices and the index."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from ..common import MarketIndex, Panel, Quote, days_apart, rows
from .faults import STALE_ROWS
from .selection import resample

_STALE_DAYS = 7


def last_quotes(prices: pd.DataFrame, currencies: Mapping[str, str]) -> dict[str, Quote]:
    """Each asset's newest price, even if that is later than the window common to all."""
    values = prices.to_numpy()
    last = len(values) - 1 - np.isfinite(values[::-1]).argmax(axis=0)
    latest = values[last, np.arange(len(last))]
    # Some vendors repeat a dead stock's last price for ever.
    stale = (values[-STALE_ROWS:] == latest).all(axis=0)
    dates = [None] * len(last)
    if isinstance(prices.index, pd.DatetimeIndex):
        allowed = max(_STALE_DAYS, np.median(days_apart(prices.index)) / 2)
        stale |= (prices.index[-1] - prices.index[last]).days > allowed
        dates = list(prices.index[last].date)
    else:
        stale |= last < len(values) - 1
    return {
        name: Quote(float(latest[j]), currencies.get(name, ""), dates[j], bool(stale[j]))
        for j, name in enumerate(prices.columns)
    }


def align_index(
    panel: Panel, window: pd.Index, kept: pd.Index, resampled_to: str | None, notes: list[str]
) -> MarketIndex | None:
    """The index's returns over the very periods of the rows `kept`, which are among `window`."""
    if panel.index is None:
        return None
    returns = pd.Series(panel.index.returns, panel.values.index)
    if panel.kind == "prices":
        returns = 100 * (1 + returns / 100).cumprod().loc[window].pct_change()
    elif resampled_to:
        returns = resample(returns.loc[: window[-1]].to_frame(), resampled_to, False, [])[0]
    returns = returns.reindex(kept)
    if returns.isna().any():
        notes.append(
            f"The index {panel.index.name} cannot be tracked, since it has no return for "
            f"{rows(kept[returns.isna()])}. Choose dates that it covers."
        )
        return None
    return replace(panel.index, returns=returns.to_numpy())
