"""One row for each date, oldest first."""

import numpy as np
import pandas as pd

from ...common import DataError, Floats, check_size, listed, places, rows, when


def oldest_first(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if not (frame.index.is_monotonic_increasing or frame.index.is_monotonic_decreasing):
        notes.append("The rows were out of order, and were sorted.")
    frame = frame.sort_index(kind="stable")
    if frame.index.is_unique:
        return frame
    by_date = frame.groupby(level=0)
    differing = by_date.max() > by_date.min()
    _refuse_many_clashes(
        int(differing.any(axis=1).sum()), len(differing), differing.any(axis=1).idxmax()
    )
    twice = (by_date.count() > 1).any(axis=1)
    if not twice.any():
        return by_date.last()  # each exchange had a row of its own
    repeated = twice.index[twice]
    note = f"Repeated dates were merged: {rows(repeated)}."
    if differing.any(axis=None):
        note += f" Where values differ, the last in the file was kept: {places(differing)}."
    notes.append(note)
    return by_date.last()


def pivot(dates: pd.Index, symbols: list[str], values: Floats, notes: list[str]) -> pd.DataFrame:
    """A long table as a wide one, with the assets in order of appearance."""
    long = pd.DataFrame({"date": dates, "symbol": symbols, "value": values})
    if (unnamed := long.symbol == "").any():
        raise DataError(
            f"A row for {when(dates[unnamed][0])} names no asset. Name one in each row."
        )
    long["symbol"] = long.symbol.groupby(long.symbol.str.upper()).transform("first")
    names = long.symbol.unique()
    check_size(dates.nunique(), len(names))
    by_cell = long.groupby(["date", "symbol"]).value
    sizes = by_cell.size()
    if (sizes > 1).any():
        repeated = (f"{symbol} ({when(date)})" for date, symbol in sizes.index[sizes > 1])
        notes.append(f"Repeated dates were merged, keeping the last value: {listed(repeated)}.")
    return by_cell.last().unstack()[names].rename_axis(index=None, columns=None).astype(np.float64)


def _refuse_many_clashes(n_clashes: int, n_dates: int, example: object) -> None:
    if n_clashes > max(2, n_dates / 4) or n_clashes == n_dates:
        raise DataError(
            f"{n_clashes:,} dates, such as {when(example)}, come more than once with different "
            "values. If the rows are different assets, set the key column to their names. "
            "If the dates are wrong, set the date column."
        )
