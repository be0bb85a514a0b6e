"""Ask Yahoo for many tickers, try again where that can help, and know when to stop."""

import datetime as dt
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Any

from .yahoo_closes import Closes, last_finished_day
from .yahoo_session import Line, session_for

_WORKERS = 4
_MOST_FAILURES_IN_A_ROW = 2 * _WORKERS
_LONGEST_STALL_SECONDS = 120

OFFLINE = "Yahoo Finance could not be reached; check the connection and try again"
NO_ANSWER = "the request timed out or was cut off; try again"
SERVER_ERROR = "Yahoo Finance had a server error; try again later"
RATE_LIMITED = "Yahoo Finance is limiting requests; try again in a few minutes"
NO_PRICES = "no prices for these dates; it may be delisted or renamed, or check the spelling"
BAD_ANSWER = "Yahoo Finance sent an answer that could not be read; try again later"


class Fetcher:
    """One download. Once it gives up, every ticker still to come fails for the same reason."""

    def __init__(
        self, start: dt.date, end: dt.date, back_off: Sequence[float], patience: float
    ) -> None:
        self.start, self.end, self.back_off, self.patience = start, end, back_off, patience
        self.line = Line()
        self.stopped = threading.Event()
        self.reason = OFFLINE
        self.failures_in_a_row = 0

    def fetch_all(self, tickers: Sequence[str]) -> Iterator[tuple[str, Closes | str]]:
        """Each ticker with its closes, or with the reason why there are none."""
        _prepare_yfinance()
        pool = ThreadPoolExecutor(_WORKERS, thread_name_prefix="yahoo")
        pending = {pool.submit(self._fetch, ticker): ticker for ticker in tickers}
        try:
            while pending:
                answered = self.line.answered
                patience = _LONGEST_STALL_SECONDS if answered else self.patience
                done, _ = wait(pending, patience, FIRST_COMPLETED)
                if not done and answered == self.line.answered:
                    break
                yield from ((pending.pop(future), future.result()) for future in done)
            yield from ((ticker, OFFLINE) for ticker in pending.values())
        finally:
            self.stopped.set()
            pool.shutdown(wait=False, cancel_futures=True)

    def _fetch(self, ticker: str) -> Closes | str:
        for attempt, pause in enumerate((*self.back_off, None)):
            if self.stopped.is_set():
                break
            result = _request(ticker, self.start, self.end, session_for(self.line))
            if not isinstance(result, str) or result in (NO_PRICES, BAD_ANSWER):
                self.failures_in_a_row = 0
                return result
            if pause is None or (attempt == 2 and not self.line.answered):
                return self._give_up(result)
            # Only a rate limit needs a long pause.
            self.stopped.wait(pause if result == RATE_LIMITED else pause / 4)
        return self.reason

    def _give_up(self, reason: str) -> str:
        """On one ticker, and on all if the fault is not that ticker's own."""
        self.failures_in_a_row += 1
        hopeless = not self.line.answered or self.failures_in_a_row >= _MOST_FAILURES_IN_A_ROW
        if hopeless or reason == RATE_LIMITED:
            self.reason = reason = OFFLINE if reason == NO_ANSWER else reason
            self.stopped.set()
        return reason


def _prepare_yfinance() -> None:
    import yfinance

    yfinance.config.debug.hide_exceptions = False  # or every failure is just an empty table
    yfinance.data.YfData.cache_get.cache_clear()  # it remembers error pages too


def _request(ticker: str, start: dt.date, end: dt.date, session: Any) -> Closes | str:
    from yfinance import Ticker

    try:
        source = Ticker(ticker, session=session)
        after_end = end + dt.timedelta(days=1)
        bars = source.history(start=str(start), end=str(after_end), auto_adjust=False, keepna=True)
        if bars.empty:
            return NO_PRICES
        zone = str(bars.index.tz)
        through = last_finished_day(end, zone)
        # Each exchange's own calendar day, so that markets in different time zones line up.
        days = bars.index.tz_localize(None).normalize().as_unit("us").rename(None)
        daily = bars[["Adj Close", "Close"]].set_axis(days).groupby(level=0).last()
        daily = daily.loc[: str(through)]
        if not daily["Adj Close"].count():
            return NO_PRICES
        currency = source.history_metadata["currency"] or ""
        return Closes(daily["Adj Close"], currency, zone, through, daily["Close"])
    except Exception as error:  # yfinance lets the errors of its parser and its transport through
        return _explain(error)


def _explain(error: Exception) -> str:
    # By name, because the classes belong to several libraries.
    kinds = {kind.__name__ for kind in type(error).__mro__}
    status = getattr(getattr(error, "response", None), "status_code", None) or 0
    if "YFRateLimitError" in kinds or status == 429:
        return RATE_LIMITED
    if status >= 500:
        return SERVER_ERROR
    if "YFTickerMissingError" in kinds or status == 404:
        return NO_PRICES
    cut_off = {"ConnectionError", "Timeout", "TimeoutError", "ProxyError", "IncompleteRead"}
    return NO_ANSWER if kinds & {*cut_off, "ChunkedEncodingError"} else BAD_ANSWER
