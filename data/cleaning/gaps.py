"""Late listings, holidays and holes."""

import numpy as np
import pandas as pd

from ..common import (
    CHOICES,
    DataError,
    Note,
    UnclearError,
    count,
    days_apart,
    detect_frequency,
    listed,
    note_on,
    rows,
    when,
)

_MOST_BRIDGED = 0.4


def run_lengths(marked: pd.DataFrame) -> pd.DataFrame:
    """For each marked cell, the length of the run of marked cells that it is in."""
    mask, n = marked.to_numpy(), len(marked)
    position = np.arange(n, dtype=np.int32)[:, None]
    before = np.maximum.accumulate(np.where(mask, -1, position))
    after = np.minimum.accumulate(np.where(mask, n, position)[::-1])[::-1]
    return pd.DataFrame(np.maximum(after - before - 1, 0), marked.index, marked.columns)


def drop_empty_rows(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    empty = frame.isna().all(axis=1)
    if empty.any():
        notes.append(f"Dropped dates with no values at all: {rows(frame.index[empty])}.")
    return frame[~empty]


def drop_weekends(prices: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Beside assets that trade every day, stocks would otherwise get two zero returns a week."""
    weekend = prices.index.day_of_week >= 5
    closed = prices[weekend].isna().all()
    if weekend.mean() < 0.1 or not closed.any():
        return prices
    notes.append(
        f"Dropped {count(weekend.sum(), 'weekend row')}, which have no prices for "
        f"{listed(prices.columns[closed], 5)}. Other assets' weekend moves count on Monday."
    )
    return prices[~weekend]


def drop_thin_assets(frame: pd.DataFrame, min_coverage: float, notes: list[str]) -> pd.DataFrame:
    coverage = 100 * frame.count() / len(frame)
    thin = coverage < min_coverage
    if thin.all():
        raise DataError(
            f"No asset has values in {min_coverage:g}% of the rows. Lower the least coverage, "
            "narrow the dates, or resample if the assets are dated on different days."
        )
    if thin.any():
        shares = coverage[thin].astype(int)
        reason = f"covering less than {min_coverage:g}% of the rows"
        each = listed((f"{name} ({share}%)" for name, share in shares.items()), 100)
        details = shares.rename_axis("Asset").reset_index(name="Coverage (%)")
        dropped = {name: f"{reason} ({share}%)" for name, share in shares.items()}
        notes.append(
            Note(f"Dropped for {reason}: {each}.", f"Dropped for {reason}", details, dropped)
        )
    return frame.loc[:, ~thin]


def common_window(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """From the latest first value to the earliest last one."""
    present = frame.notna().to_numpy()
    first, last = present.argmax(axis=0), len(frame) - 1 - present[::-1].argmax(axis=0)
    start, end = first.max(), last.min()
    causes = []
    if start > 0:
        causes.append(
            f"{listed(frame.columns[first == start], 5)} (from {when(frame.index[start])})"
        )
    if end < len(frame) - 1:
        causes.append(f"{listed(frame.columns[last == end], 5)} (until {when(frame.index[end])})")
    if causes:
        notes.append(
            f"Used the window common to all assets, {when(frame.index[start])} to "
            f"{when(frame.index[end])}, which leaves out {len(frame) - (end - start + 1):,} of "
            f"{len(frame):,} rows. It is limited by {' and '.join(causes)}."
        )
    return frame.iloc[start : end + 1]


def bridge_short_gaps(
    window: pd.DataFrame, prices: pd.DataFrame, max_gap: int, notes: list[str]
) -> pd.DataFrame:
    """Carry the last price over a holiday. `prices` also has the rows around the window."""
    missing = prices.isna()
    short = (missing & (run_lengths(missing) <= max_gap)).loc[window.index]
    if not short.any(axis=None):
        return window
    if (sparse := (short.mean() > _MOST_BRIDGED) & (short.sum() > 5)).any():
        raise UnclearError(
            f"Prices of {listed(window.columns[sparse], 5)} are missing on about every other date, "
            "as when series are dated on different days. Resample them to which frequency?",
            "resample",
            CHOICES["resample"],
        )
    headline = (
        f"Bridged {count(short.sum(axis=None), 'missing price')} with the previous price, in gaps "
        f"of up to {count(max_gap, 'row')}"
    )
    notes.append(note_on(headline, short))
    return window.mask(short, prices.ffill().loc[window.index])


def drop_incomplete_rows(returns: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """No return is made up: where one asset has none, the row goes for all."""
    missing = returns.isna()
    incomplete = missing.any(axis=1)
    if not incomplete.any():
        return returns
    lost = f"{incomplete.sum():,} of {len(returns):,} rows of returns"
    notes.append(note_on(f"Dropped {lost}, for all assets, because of gaps", missing, " in "))
    return returns[~incomplete]


def flag_calendar_holes(dates: pd.DatetimeIndex, notes: list[str]) -> None:
    if detect_frequency(dates) is None:
        return
    gaps = days_apart(dates)
    holes = np.flatnonzero(gaps > max(10, 1.6 * np.median(gaps)))
    if len(holes):
        spans = (f"{when(dates[i])} to {when(dates[i + 1])}" for i in holes)
        notes.append(
            f"The dates skip from {listed(spans, 3)}. "
            "The move over each such hole counts as one period."
        )
