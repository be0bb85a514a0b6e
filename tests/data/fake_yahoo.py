"""A stand-in for Yahoo's servers, below yfinance: its own code runs, and no request leaves."""

import json
import threading
import time
from urllib.parse import urlsplit

import curl_cffi
import pandas as pd
import yfinance
from curl_cffi import requests

from data.sources import yahoo as download
from data.sources import yahoo_cache as cache
from tests.data.made_up import made_up_prices

EXCHANGES = {"L": ("Europe/London", "GBp"), "AX": ("Australia/Sydney", "AUD")}


def adjusted_closes(ticker):
    return made_up_prices(60, [ticker], seed=list(ticker.encode()))[ticker]


class FakeYahoo:
    def __init__(self, monkeypatch, folder):
        self.unknown, self.broken = set(), set()
        self.refusals = 0
        self.offline = self.silent = False
        self.asked = []
        self.faults = {}
        """By ticker, what its next requests meet: an error to raise, or a status."""
        self.delay = 0.0
        self.cookie_hangs = False
        self.empty_days = []
        self.released = threading.Event()
        monkeypatch.setattr(requests.Session, "request", lambda _, *a, **k: self.answer(*a, **k))
        monkeypatch.setattr(curl_cffi.Curl, "perform", self.forbid)
        monkeypatch.setattr(download, "BACK_OFF_SECONDS", (0.01, 0.02))
        monkeypatch.setenv(cache.CACHE_SETTING, str(folder))
        for remembered in ("_cookie", "_crumb"):
            monkeypatch.setattr(yfinance.data.YfData(), remembered, None)
        monkeypatch.setattr(yfinance.data.YfData(), "_cookie_strategy", "basic")
        yfinance.set_tz_cache_location(str(folder))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        # Abandoned requests must end while the fake is still in place.
        self.released.set()
        for thread in threading.enumerate():
            if thread.name.startswith("yahoo"):
                thread.join()

    def forbid(self, *_, **__):
        raise AssertionError("a request got past the fake")

    def answer(self, method, url, params=None, timeout=30, **_):
        time.sleep(self.delay)
        if self.cookie_hangs and "fc.yahoo" in url:
            self.released.wait(timeout)
            raise requests.exceptions.Timeout("Connection timed out")
        if self.silent:
            self.released.wait(30)
        if self.offline or self.silent:
            raise requests.exceptions.DNSError("Could not resolve host")
        if "/chart/" not in url:
            return response(url, 200, "crumb" if "getcrumb" in url else "{}")
        ticker = urlsplit(url).path.rpartition("/")[2].replace("%5E", "^")
        self.asked.append(ticker)
        if self.faults.get(ticker):
            if isinstance(fault := self.faults[ticker].pop(), Exception):
                raise fault
            error = {"code": "Internal Server Error", "description": "Try later"}
            return response(url, fault, json.dumps({"chart": {"result": None, "error": error}}))
        if self.refusals > 0:
            self.refusals -= 1
            return response(url, 429, "Too Many Requests")
        if ticker in self.broken:
            return response(url, 200, "<html>Will be right back</html>")
        if ticker in self.unknown:
            error = {"code": "Not Found", "description": "No data found, symbol may be delisted"}
            return response(url, 404, json.dumps({"chart": {"result": None, "error": error}}))
        return response(url, 200, json.dumps(chart(ticker, params, self.empty_days)))


def response(url, status, text):
    answer = requests.Response()
    answer.url, answer.status_code, answer.content = url, status, text.encode()
    answer.ok = status < 400
    return answer


def chart(ticker, params, empty_days):
    zone, currency = EXCHANGES.get(ticker.partition(".")[2], ("America/New_York", "USD"))
    adjusted = adjusted_closes(ticker)
    stamps = (adjusted.index + pd.Timedelta(hours=10)).tz_localize(zone).as_unit("s").asi8
    asked = (stamps >= params.get("period1", 0)) & (stamps < params.get("period2", 2**40))
    closes = [None if str(day.date()) in empty_days else x for day, x in adjusted[asked].items()]
    unadjusted = [x and x + 5 for x in closes]
    quote = dict.fromkeys(("open", "high", "low", "close"), unadjusted)
    result = {
        "meta": {
            "currency": currency,
            "symbol": ticker,
            "instrumentType": "EQUITY",
            "exchangeTimezoneName": zone,
            "validRanges": ["1d", "max"],
        },
        "timestamp": stamps[asked].tolist(),
        "indicators": {
            "quote": [quote | {"volume": [1000] * len(unadjusted)}],
            "adjclose": [{"adjclose": closes}],
        },
    }
    return {"chart": {"result": [result], "error": None}}
