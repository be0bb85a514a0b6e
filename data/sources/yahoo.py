"""A panel from Yahoo Finance: keep the tickers that arrive, and name those that do not."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from ..common import (
    HUNDREDTHS,
    Beside,
    DataError,
    Panel,
    check_size,
    index_from_closes,
    listed,
    note_on,
)
from . import yahoo_cache as cache
from .tickers import INDICES, SURVIVORSHIP, index_members
from .yahoo_closes import Closes

BACK_OFF_SECONDS = (2.0, 6.0, 18.0)
PATIENCE_SECONDS = 9.0
"""How long Yahoo may be silent at the start. Its library would wait for minutes."""
_FORMER_MEMBER = "no prices for these dates; probably delisted or renamed since the list was made"

Progress = Callable[[int, int], object]
Results = Mapping[str, Closes | str]


def download(
    tickers: Sequence[str], start: dt.date, end: dt.date, progress: Progress, refresh: bool = False
) -> Panel:
    """Closes from `start` to `end`, both included. `progress` gets the tickers done and in all.

    With `refresh`, nothing is taken from the cache.
    """
    return _panel(tickers, _fetch(tickers, start, end, progress, refresh))


def download_index(
    index: str,
    start: dt.date,
    end: dt.date,
    progress: Progress,
    refresh: bool = False,
    members: Sequence[str] | None = None,
) -> Panel:
    """The index's members, or the user's own list of them, with the index itself beside them."""
    from .yahoo_fetch import NO_PRICES

    usual, preset = index_members(index), INDICES[index]
    members = members or usual
    results = _fetch(list(dict.fromkeys([*members, preset.ticker])), start, end, progress, refresh)
    results |= {ticker: _FORMER_MEMBER for ticker in usual if results.get(ticker) == NO_PRICES}
    panel = _panel(members, results)
    title = f"{index} members" if set(members) == set(usual) else f"{index} members, edited"
    panel = replace(panel, title=title, notes=(SURVIVORSHIP, *panel.notes), todays_members=True)
    if isinstance(own := results[preset.ticker], str):
        why = own.partition(";")[0]
        note = f"The index {preset.ticker} was not downloaded ({why}), so it cannot be tracked."
        return replace(panel, notes=(*panel.notes, note))
    dates = panel.values.index
    return replace(panel, index=index_from_closes(index, own.prices, dates, preset.with_dividends))


def _fetch(
    tickers: Sequence[str], start: dt.date, end: dt.date, progress: Progress, refresh: bool
) -> dict[str, Closes | str]:
    from .yahoo_fetch import Fetcher  # its HTTP library is slow to import

    end = min(end, dt.date.today() + dt.timedelta(days=1))  # it is tomorrow on some exchanges
    if start >= min(end, dt.date.today()):
        raise DataError("The start must be before the end, and in the past.")
    check_size((end - start).days * 5 // 7, len(tickers))
    cache.forget_old()
    results: dict[str, Closes | str] = {}
    for ticker in () if refresh else tickers:
        if closes := cache.recall(ticker, start, end):
            results[ticker] = closes
            progress(len(results), len(tickers))
    if missing := [ticker for ticker in tickers if ticker not in results]:
        fetcher = Fetcher(start, end, BACK_OFF_SECONDS, PATIENCE_SECONDS)
        for ticker, result in fetcher.fetch_all(missing):
            if isinstance(result, Closes):
                cache.store(ticker, start, end, result)
            results[ticker] = result
            progress(len(results), len(tickers))
    return results


def _panel(tickers: Sequence[str], results: Results) -> Panel:
    closes, failures = {}, defaultdict(list)
    for ticker in tickers:
        if isinstance(result := results[ticker], str):
            failures[result].append(ticker)
        else:
            closes[ticker] = result
    if not closes:
        raise DataError(" ".join(f"{listed(names, 5)}: {why}." for why, names in failures.items()))
    notes = [f"Not downloaded: {', '.join(names)} ({why})." for why, names in failures.items()]
    currencies = {ticker: each.currency for ticker, each in closes.items() if each.currency}
    unadjusted = pd.concat({t: each.unadjusted for t, each in closes.items()}, axis=1, sort=True)
    return Panel(
        pd.concat({t: each.prices.dropna() for t, each in closes.items()}, axis=1, sort=True),
        "prices",
        f"Yahoo Finance: {listed(closes, 3)}",
        (*notes, *_empty_day_notes(closes), *_currency_notes(currencies)),
        has_tickers=True,
        currencies=currencies,
        clocks={ticker: _midnight_in_utc(each) for ticker, each in closes.items()},
        beside=Beside(closes=unadjusted),
    )


def _midnight_in_utc(closes: Closes) -> float:
    noon = pd.Timestamp(f"{closes.through} 12:00", tz=closes.zone)
    return -noon.utcoffset() / dt.timedelta(hours=1)


def _empty_day_notes(closes: Mapping[str, Closes]) -> list[str]:
    days = {ticker: pd.Series(True, each.empty_recent_days) for ticker, each in closes.items()}
    empty = pd.concat(days, axis=1, sort=True).notna()
    headline = "Recent days without a close, which are holidays or may be filled in later"
    return [note_on(headline, empty)] if len(empty) else []


def _currency_notes(currencies: Mapping[str, str]) -> list[str]:
    quoted_in = defaultdict(list)
    for ticker, code in currencies.items():
        quoted_in[code].append(ticker)
    if len({HUNDREDTHS.get(code, code) for code in quoted_in}) < 2:
        return []
    groups = "; ".join(f"{code}: {listed(names, 5)}" for code, names in quoted_in.items())
    return [
        f"Mixed currencies ({groups}). Nothing was converted, so the returns leave out "
        "exchange rates. The order list asks for them."
    ]
