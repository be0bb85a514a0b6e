"""What goes with the returns without being cleaned like them: last prices and the index."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..common import (
    Caution,
    MarketIndex,
    Panel,
    Quote,
    days_apart,
    listed,
    rows,
)
from .faults import STALE_ROWS
from .selection import resample

_STALE_DAYS = 7
_BASES = (1, 100, 1_000, 10_000)


def last_quotes(prices: pd.DataFrame, panel: Panel) -> dict[str, Quote]:
    """Each asset's newest price, even if that is later than the window common to all.

    Shares trade at the close, so that is used where the source has one beside an adjusted price.
    """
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
    beside = panel.beside
    indexed = beside.indexed | _rebased(panel.values)
    quotes = {}
    for j, name in enumerate(prices.columns):
        close = beside.closes[name].get(prices.index[last[j]], 0) if name in beside.closes else 0
        quotes[name] = Quote(
            float(close if close > 0 else latest[j]),
            panel.currencies.get(name, ""),
            dates[j],
            bool(stale[j]),
            indexed=not close > 0 and (name in indexed or name.startswith("^")),
            adjusted=float(latest[j]) if close > 0 else None,
        )
    return quotes


def _rebased(prices: pd.DataFrame) -> frozenset[str]:
    """The assets that start at one round level, or that all pass through one on the same row."""
    values = prices.to_numpy()
    first = values[np.isfinite(values).argmax(axis=0), np.arange(values.shape[1])]
    for base in _BASES:
        at_base = first == base
        if at_base.sum() > len(first) / 2 and (at_base.sum() > 1 or base >= 100):
            return frozenset(prices.columns[at_base])
        if len(first) > 1 and (values == base).all(axis=1).any():
            return frozenset(prices.columns)
    return frozenset()


def caution_on_dividends(
    panel: Panel, prices: pd.DataFrame, returns: pd.DataFrame, periods_per_year: float | None
) -> list[Caution]:
    """A caution if the source lists dividends that the returns leave out, with what they add."""
    dividends = panel.beside.dividends
    names = [name for name in returns.columns if name in dividends]
    if not names:
        return []
    yields = 100 * dividends[names].reindex(prices.index) / prices[names].ffill().shift()
    added = yields.loc[returns.index[0] : returns.index[-1]].sum() / len(returns)
    added = added[added > 0].sort_values(ascending=False)
    if added.empty:
        return []
    scale = periods_per_year or 1.0
    means = returns[names].mean() * scale
    each = (f"{x} {means[x] + scale * added[x]:.2f} and not {means[x]:.2f}" for x in added.index)
    return [
        Caution(
            "The returns leave out the dividends that the file lists, unless its prices are "
            f"adjusted already. With them the means are, in percent a "
            f"{'year' if periods_per_year else 'period'}: {listed(each, 3)}. Load adjusted prices."
        )
    ]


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
