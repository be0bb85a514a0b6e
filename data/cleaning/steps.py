"""The rules, in the order in which they apply."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from ..common import (
    PERIODS_PER_YEAR,
    Caution,
    ChangingTable,
    Cleaning,
    DataError,
    Ints,
    Panel,
    ReturnsTable,
    count,
    detect_frequency,
    periods_per_year,
)
from . import alongside, faults, gaps, history, redundancy, selection
from .closing_times import caution_on_closing_times
from .moments import table_of_moments

HOLIDAY_ROWS = 5
_FINE = ("daily", "intraday")


def clean(panel: Panel, cleaning: Cleaning) -> ReturnsTable:
    if panel.moments is not None:
        return table_of_moments(panel, panel.moments, cleaning)
    notes = list(panel.notes)
    are_prices = panel.kind == "prices"
    frequency = panel.frequency or detect_frequency(panel.values.index)
    daily = frequency in _FINE

    frame = as_quoted = _usable_values(panel, daily, cleaning, notes)
    if cleaning.resample:
        frame, daily = selection.resample(frame, cleaning.resample, are_prices, notes), False
    max_gap = HOLIDAY_ROWS * daily if cleaning.max_gap is None else cleaning.max_gap
    ragged, ended = _raggedness(frame, are_prices, max_gap)
    changing = cleaning.changing_universe
    if changing:
        frame, cautions = redundancy.drop_constant_assets(frame, notes), list[Caution]()
    else:
        frame, cautions = _usable_assets(frame, are_prices, max_gap, cleaning, notes)
    returns = window = frame if changing else gaps.common_window(frame, notes)
    if are_prices:
        window = gaps.bridge_short_gaps(window, frame, max_gap, notes)
        returns = (100 * window.pct_change()).iloc[1:].replace(np.inf, np.nan)
        if panel.dated:
            gaps.flag_calendar_holes(window.index, notes)
    returns = returns if changing else gaps.drop_incomplete_rows(returns, notes)
    returns = _review_returns(returns, daily, cleaning, notes)

    names = list(returns.columns)
    cautions += faults.caution_on_zero_means(returns)
    if panel.dated and daily and frequency == "daily":
        cautions += caution_on_closing_times(names, panel.clocks)
    index = alongside.align_index(panel, window.index, returns.index, cleaning.resample, notes)
    quotes = alongside.last_quotes(as_quoted[names], panel) if are_prices else {}
    periods, remarks = periods_per_year(window.index, panel.frequency)
    if cleaning.resample:
        periods, remarks = PERIODS_PER_YEAR[cleaning.resample], []
    if are_prices:
        cautions += alongside.caution_on_dividends(panel, as_quoted, returns, periods)
    make: Callable[..., ReturnsTable] = ReturnsTable
    if changing:
        make = partial(
            ChangingTable,
            carried_rows=_carried_rows(frame, returns),
            moves_over_gaps=_moves_over_gaps(window, returns) if are_prices else {},
        )
    return make(
        names=tuple(names),
        returns=returns.to_numpy(),
        dates=returns.index if panel.dated else None,
        periods_per_year=periods,
        kind=panel.kind,
        notes=(*notes, *remarks),
        title=panel.title,
        detected=panel.detected,
        has_tickers=panel.has_tickers,
        last_prices=np.array([quote.price for quote in quotes.values()]) if quotes else None,
        quotes=quotes,
        index=index,
        cautions=tuple(cautions),
        ragged=ragged,
        survivors=panel.todays_members or (ended and not changing),
    )


def _raggedness(frame: pd.DataFrame, are_prices: bool, max_gap: int) -> tuple[bool, bool]:
    """Whether any asset lacks a return, and whether any ends early."""
    if len(frame) < 2 or frame.notna().all(axis=None):
        return False, False
    whole = history.History(frame, are_prices, max_gap)
    return bool(whole.lacking.any()), bool(whole.ended.any())


def _carried_rows(values: pd.DataFrame, returns: pd.DataFrame) -> dict[str, Ints]:
    carried = values.loc[returns.index, returns.columns].isna() & returns.notna()
    return {name: np.flatnonzero(carried[name]) for name in carried.columns[carried.any()]}


def _moves_over_gaps(prices: pd.DataFrame, returns: pd.DataFrame) -> dict[str, dict[int, float]]:
    moves = 100 * (prices / prices.ffill().shift() - 1).loc[returns.index, returns.columns]
    resumed = moves.where(returns.isna() & np.isfinite(moves)).reset_index(drop=True)
    return {name: resumed[name].dropna().to_dict() for name in resumed.dropna(axis=1, how="all")}


def _usable_values(panel: Panel, daily: bool, cleaning: Cleaning, notes: list[str]) -> pd.DataFrame:
    are_prices = panel.kind == "prices"
    frame = selection.choose_assets(panel.values, cleaning, notes)
    frame = selection.choose_dates(frame, cleaning, notes)
    frame = _remove_faults(frame, are_prices, daily, cleaning, notes)
    if panel.dated:
        frame = gaps.drop_empty_rows(frame, notes)
    if panel.dated and are_prices and daily and not cleaning.resample:
        frame = gaps.drop_weekends(frame, notes)
    return frame


def _usable_assets(
    frame: pd.DataFrame, are_prices: bool, max_gap: int, cleaning: Cleaning, notes: list[str]
) -> tuple[pd.DataFrame, list[Caution]]:
    """With a caution if those that are kept cost much history."""
    _need_rows(len(frame) - are_prices)
    frame = redundancy.drop_constant_assets(frame, notes)
    frame = gaps.drop_thin_assets(frame, cleaning.min_coverage, notes)
    may_drop = cleaning.ragged != "drop-assets"
    if not may_drop:
        frame = history.drop_costliest(frame, history.History(frame, are_prices, max_gap), notes)
    left = history.History(frame, are_prices, max_gap)
    _need_rows(left.n_rows)
    history.refuse_no_overlap(left, may_drop)
    return frame, history.caution_on_loss(left, may_drop)


def _remove_faults(
    frame: pd.DataFrame, are_prices: bool, daily: bool, cleaning: Cleaning, notes: list[str]
) -> pd.DataFrame:
    if not are_prices:
        frame = faults.mask_impossible_returns(frame, notes)
    else:
        frame = faults.mask_nonpositive_prices(frame, notes)
        if cleaning.jumps != "keep":
            frame = faults.rescale_pence(frame, notes)
            frame = faults.mask_spikes(frame, daily, notes)
    return redundancy.drop_empty_assets(frame, notes)


def _review_returns(
    returns: pd.DataFrame, daily: bool, cleaning: Cleaning, notes: list[str]
) -> pd.DataFrame:
    returns = faults.handle_jumps(returns, daily, cleaning.jumps, notes)
    if returns.columns.empty:
        raise DataError("Every asset has a large jump. Set jumps to drop rows, or to keep them.")
    _need_rows(len(returns))
    returns = redundancy.drop_constant_assets(returns, notes)
    returns = redundancy.drop_duplicate_assets(returns, notes)
    returns = redundancy.handle_cash(returns, bool(cleaning.assets), notes)
    returns = redundancy.handle_index(returns, cleaning.drop_index, notes)
    faults.flag_stale_runs(returns, notes)
    return returns


def _need_rows(n_returns: int) -> None:
    if n_returns < 2:
        raise DataError(
            f"The data gives {count(max(n_returns, 0), 'row')} of returns, and risk needs at "
            "least 2. Give a longer history."
        )
