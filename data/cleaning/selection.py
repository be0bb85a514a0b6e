"""The assets, dates and frequency that the user asked for."""

import difflib
from collections.abc import Sequence

import pandas as pd

from ..common import PERIODS_PER_YEAR, Cleaning, DataError, count, detect_frequency, listed, when

_PERIODS = {"weekly": "W-SUN", "monthly": "M"}


def choose_assets(frame: pd.DataFrame, cleaning: Cleaning, notes: list[str]) -> pd.DataFrame:
    kept = _resolve(cleaning.assets, frame.columns) or set(frame.columns)
    keep = frame.columns.isin(kept - _resolve(cleaning.drop, frame.columns))
    if not keep.any():
        raise DataError("Every asset is left out. Keep at least one.")
    if not keep.all():
        notes.append(f"Left out, as you asked: {listed(frame.columns[~keep])}.")
    return frame.loc[:, keep]


def _resolve(entries: Sequence[str], names: pd.Index) -> set[str]:
    """The assets meant by names, or by lists of names with commas, in any letter case."""
    known = {name.casefold(): name for name in names} | {name: name for name in names}
    wanted = [part.strip() for e in entries for part in ([e] if e in known else e.split(","))]
    for name in wanted:
        if name not in known and name.casefold() not in known:
            close = difflib.get_close_matches(name.casefold(), known, n=1)
            remedy = f"Did you mean {known[close[0]]}?" if close else f"It has {listed(names, 8)}."
            raise DataError(f"The data has no asset named {name!r}. {remedy}")
    return {known.get(name) or known[name.casefold()] for name in wanted}


def choose_dates(frame: pd.DataFrame, cleaning: Cleaning, notes: list[str]) -> pd.DataFrame:
    if not cleaning.start and not cleaning.end:
        return frame
    _need_dates(frame, "A date range")
    start, end = (str(date) if date else None for date in (cleaning.start, cleaning.end))
    chosen = frame.loc[start:end]
    if len(chosen) < 3:
        raise DataError(
            f"The date range holds {count(len(chosen), 'row')}, which is too few. "
            f"The data runs from {when(frame.index[0])} to {when(frame.index[-1])}."
        )
    if len(chosen) < len(frame):
        notes.append(
            f"Used {when(chosen.index[0])} to {when(chosen.index[-1])}: "
            f"{len(chosen):,} of the source's {len(frame):,} rows."
        )
    return chosen


def resample(frame: pd.DataFrame, to: str, are_prices: bool, notes: list[str]) -> pd.DataFrame:
    """One row for each week or month, dated by its last row."""
    _need_dates(frame, "Resampling")
    found = detect_frequency(frame.index)
    if found in PERIODS_PER_YEAR and PERIODS_PER_YEAR[found] < PERIODS_PER_YEAR[to]:
        raise DataError(f"The data is {found}, so it cannot be made {to}. Turn resampling off.")
    periods = frame.index.to_period(_PERIODS[to])
    if are_prices:
        result, how = frame.groupby(periods).last(), "taking the last price of each period"
    else:
        growth = (1 + frame / 100).groupby(periods).prod()
        result = (100 * (growth - 1)).mask(frame.isna().groupby(periods).any())
        how = "compounding the returns"
    notes.append(
        f"Resampled {len(frame):,} rows to {len(result):,} {to} ones, {how}. "
        "A period at either end may be incomplete."
    )
    return result.set_axis(frame.index[~periods.duplicated(keep="last")])


def _need_dates(frame: pd.DataFrame, what: str) -> None:
    if not isinstance(frame.index, pd.DatetimeIndex):
        raise DataError(f"{what} needs dates, and the data has none. Add a column of dates.")
