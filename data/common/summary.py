"""Descriptions of a table, for people to check it by."""

import numpy as np
import pandas as pd

from .table import ReturnsTable

MOST_COVERAGE_SLICES = 150


def as_frame(table: ReturnsTable) -> pd.DataFrame:
    rows = pd.RangeIndex(1, table.n_periods + 1) if table.dates is None else table.dates
    return pd.DataFrame(table.returns, rows, list(table.names), copy=False)


def rebased(returns: pd.DataFrame) -> pd.DataFrame:
    """What 100 invested before the first row has become."""
    return 100 * (1 + returns / 100).cumprod()


def statistics(table: ReturnsTable, periods: float) -> pd.DataFrame:
    """Percent figures for each asset. Mean and volatility are over `periods` rows."""
    if (moments := table.moments) is not None:
        stated = {"mean": moments.mean * periods, "volatility": moments.volatility * periods**0.5}
        return pd.DataFrame(stated, list(table.names))
    returns = as_frame(table)
    value = rebased(returns)
    figures = pd.DataFrame(
        {
            "mean": returns.mean() * periods,
            "volatility": returns.std() * np.sqrt(periods),
            "worst": returns.min(),
            "best": returns.max(),
            "drawdown": 100 * (value / value.cummax().clip(lower=100) - 1).min(),
        }
    )
    return figures if table.true_mean is None else figures.assign(true=table.true_mean * periods)


def coverage(values: pd.DataFrame) -> pd.DataFrame:
    """The percentage of rows with a value, in slices of time labelled by their first row."""
    size = -(-len(values) // MOST_COVERAGE_SLICES)
    shares = values.notna().groupby(np.arange(len(values)) // size).mean()
    return 100 * shares.set_axis(values.index[::size])


def correlations(returns: pd.DataFrame) -> pd.DataFrame:
    """Ordered so that assets which move together are neighbours."""
    from scipy.cluster.hierarchy import leaves_list, linkage

    matrix = returns.corr()
    if len(matrix) < 3:
        return matrix
    distances = 1 - matrix.to_numpy()[np.triu_indices(len(matrix), 1)]
    order = leaves_list(linkage(np.nan_to_num(distances, nan=1).clip(0), "average"))
    return matrix.iloc[order, order]
