"""Fetch many tickers, keep those that arrive, and name those that do not."""

import datetime as dt
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import replace

import pandas as pd

from ..common import DataError, Panel, check_size, listed
from . import yahoo_cache as cache
from .tickers import SURVIVORSHIP, index_members

BACK_OFF_SECONDS = (2.0, 6.0, 18.0)
PATIENCE_SECONDS = 8.0
"""How long Yahoo may be silent at the start. Its library would wait for minutes."""
_WORKERS = 4

OFFLINE = "Yahoo Finance could not be reached; check the connection and try again"
RATE_LIMITED = "Yahoo Finance is limiting requests; try again in a few minutes"
NO_PRICES = "no prices for these dates; check the spelling on Yahoo Finance"
BAD_ANSWER = "Yahoo Finance sent an answer that could not be read; try again later"

Progress = Callable[[int, int], object]


def download_index(index: str, start: dt.date, end: dt.date, progress: Progress) -> Panel:
    panel = download(index_members(index), start, end, progress)
    return replace(panel, title=f"{index} members", notes=(SURVIVORSHIP, *panel.notes))


def download(tickers: Sequence[str], start: dt.date, end: dt.date, progress: Progress) -> Panel:
    """Closes from `start` to `end`, both included. `progress` gets the tickers done and in all."""
    end = min(end, dt.date.today() - dt.timedelta(days=1))  # today's price is not yet a close
    if start >= end:
        raise DataError("The start must be before the end, and both in the past.")
    check_size((end - start).days * 5 // 7, len(tickers))
    cache.forget_old()
    results: dict[str, pd.Series | str] = {}
    for ticker, result in _Fetcher(start, end).fetch_all(tickers):
        results[ticker] = result
        progress(len(results), len(tickers))

    closes, failures = {}, defaultdict(list)
    for ticker in tickers:
        if isinstance(result := results[ticker], str):
            failures[result].append(ticker)
        else:
            closes[ticker] = result
    if not closes:
        raise DataError(" ".join(f"{listed(names, 5)}: {why}." for why, names in failures.items()))
    notes = [f"Not downloaded: {', '.join(names)} ({why})." for why, names in failures.items()]
    return Panel(
        pd.concat(closes, axis=1, sort=True),
        "prices",
        f"Yahoo Finance: {listed(closes, 3)}",
        (*notes, *_currency_notes(closes)),
        has_tickers=True,
        currencies={t: str(x.name) for t, x in closes.items() if x.name != "unknown"},
    )


def _currency_notes(closes: dict[str, pd.Series]) -> list[str]:
    quoted_in = defaultdict(list)
    for ticker, series in closes.items():
        quoted_in[series.name].append(ticker)
    notes = []
    if len(quoted_in) > 1:
        groups = "; ".join(f"{code}: {listed(names, 5)}" for code, names in quoted_in.items())
        notes.append(
            f"Mixed currencies ({groups}). Nothing was converted, so the returns leave out "
            "exchange rates. The order list asks for them."
        )
    return notes


class _Fetcher:
    """One download. Once it gives up, every ticker still to come fails for the same reason."""

    def __init__(self, start: dt.date, end: dt.date) -> None:
        self.start, self.end = start, end
        self.answered = False
        self.stopped = threading.Event()
        self.reason = OFFLINE

    def fetch_all(self, tickers: Sequence[str]) -> Iterator[tuple[str, pd.Series | str]]:
        missing = []
        for ticker in tickers:
            if (closes := cache.recall(ticker, self.start, self.end)) is None:
                missing.append(ticker)
            else:
                yield ticker, closes
        if not missing:
            return
        _prepare_yfinance()
        pool = ThreadPoolExecutor(_WORKERS, thread_name_prefix="yahoo")
        pending = {pool.submit(self._fetch, ticker): ticker for ticker in missing}
        try:
            while pending:
                patience = PATIENCE_SECONDS + self.answered * (sum(BACK_OFF_SECONDS) + 10)
                answered = self.answered
                done, _ = wait(pending, patience, FIRST_COMPLETED)
                if not done and answered == self.answered:
                    break
                yield from ((pending.pop(future), future.result()) for future in done)
            yield from ((ticker, OFFLINE) for ticker in pending.values())
        finally:
            self.stopped.set()
            pool.shutdown(wait=False, cancel_futures=True)

    def _fetch(self, ticker: str) -> pd.Series | str:
        for pause in (*BACK_OFF_SECONDS, None):
            if self.stopped.is_set():
                break
            result = _request(ticker, self.start, self.end)
            if not isinstance(result, str):
                self.answered = True
                cache.store(ticker, self.start, self.end, result)
                return result
            self.answered = self.answered or result != OFFLINE
            if result not in (RATE_LIMITED, OFFLINE):
                return result
            if pause is None or not self.answered:
                self.reason = result
                self.stopped.set()
            else:
                self.stopped.wait(pause)
        return self.reason


def _prepare_yfinance() -> None:
    import yfinance

    yfinance.config.debug.hide_exceptions = False  # or every failure is just an empty table
    yfinance.data.YfData.cache_get.cache_clear()  # it remembers error pages too


def _request(ticker: str, start: dt.date, end: dt.date) -> pd.Series | str:
    """The adjusted closes, named after their currency, or the reason why there are none."""
    from yfinance import Ticker

    try:
        source = Ticker(ticker)
        after_end = end + dt.timedelta(days=1)
        history = source.history(start=str(start), end=str(after_end), auto_adjust=True)
        closes = history["Close"].dropna()
        if closes.empty:
            return NO_PRICES
        # Each exchange's own calendar day, so that markets in different time zones line up.
        days = closes.index.tz_localize(None).normalize().as_unit("us").rename(None)
        return closes.set_axis(days).rename(source.history_metadata["currency"] or "unknown")
    except Exception as error:  # yfinance lets the errors of its parser and its transport through
        return _explain(error)


def _explain(error: Exception) -> str:
    # By name, because the classes differ with the HTTP library that yfinance finds.
    kinds = {kind.__name__ for kind in type(error).__mro__}
    status = getattr(getattr(error, "response", None), "status_code", None)
    if "YFRateLimitError" in kinds or status == 429:
        return RATE_LIMITED
    if "YFTickerMissingError" in kinds or status == 404:
        return NO_PRICES
    if kinds & {"ConnectionError", "Timeout", "TimeoutError", "ProxyError"}:
        return OFFLINE
    return BAD_ANSWER
