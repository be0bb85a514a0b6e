"""The connection that yfinance uses, watched: it hides slowness, time-outs and server errors."""

import threading
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from urllib.parse import urlsplit

from curl_cffi import requests

_COOKIE_SECONDS = 3.0


@dataclass
class Line:
    """What one download has learnt about the connection."""

    answered: bool = False
    silent_hosts: set[str] = field(default_factory=set)


class _WatchedSession(requests.Session):  # type: ignore[type-arg]
    watcher = threading.local()

    def request(self, method: Any, url: str, *args: Any, **options: Any) -> Any:
        line, host = getattr(self.watcher, "line", Line()), urlsplit(url).netloc
        for_prices = "/chart/" in url
        if not for_prices:
            # Prices come without a cookie too, but yfinance would wait for one before each request.
            if host in line.silent_hosts:
                raise requests.exceptions.Timeout(f"{host} did not answer before")
            options["timeout"] = _COOKIE_SECONDS
        try:
            response = super().request(method, url, *args, **options)
        except requests.exceptions.Timeout:
            line.silent_hosts |= set() if for_prices else {host}
            raise
        line.answered = True
        if for_prices and response.status_code >= 500:  # yfinance would call the ticker delisted
            raise requests.exceptions.HTTPError("server error", response=response)
        return response


@cache
def _session() -> _WatchedSession:
    """yfinance keeps one session for the whole process, so each thread names its own line."""
    return _WatchedSession(impersonate="chrome")


def session_for(line: Line) -> _WatchedSession:
    _WatchedSession.watcher.line = line
    return _session()
