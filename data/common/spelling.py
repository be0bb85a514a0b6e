"""Which of the data's assets a ticker means, however its source spells it."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

from .exchanges import usual_currency

# As in NSE:INFY, AAPL US Equity, AAPL.OQ and INFY-EQ. Yahoo's endings are known apart.
_VENUE = re.compile(r"^[a-z]{2,8}: ?|( [a-z]{2})? equity$| u[snwq]$|\.(oq?|n)$|-(eq|be)$", re.I)
_CODE = r"[A-Z\d][A-Z\d.:/-]*"
_BESIDE_A_NAME = re.compile(rf"[(\[]({_CODE})[)\]]$|^({_CODE}) (?:[-|] |\()| [-|] ({_CODE})$")


class Tickers:
    """The names of the data, to look other spellings up in."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names, self._exact = names, set(names)
        self.spellings: dict[str, str] = {}
        """A file's own ways to write them, where its prices have shown what they mean."""

    @cached_property
    def _by_key(self) -> list[dict[str, list[str]]]:
        """Built only for a ticker that is not exact, since pages match on every run."""
        indices: list[dict[str, list[str]]] = [{}, {}, {}]
        for name in self._names:
            for index, key in zip(indices, _keys(name), strict=True):
                index.setdefault(key, []).append(name)
        return indices

    def readings(self, ticker: str) -> tuple[int, list[str]]:
        """How loose the closest match is, 0 being exact, and the names that fit so."""
        if ticker in self._exact:
            return 0, [ticker]
        for looseness, (index, key) in enumerate(zip(self._by_key, _keys(ticker), strict=True), 1):
            # Two exchanges are two listings, with different prices.
            names = [x for x in index.get(key, ()) if looseness < 3 or not _both_placed(x, ticker)]
            if key and names:
                return looseness, names
        return 4, []

    def __contains__(self, ticker: str) -> bool:
        return bool(self.readings(ticker)[1])

    @cached_property
    def name_exchanges(self) -> bool:
        """Whether any name has an exchange's ending, so that those without one are American."""
        return any(map(usual_currency, self._names))

    def listings(self, ticker: str) -> list[str]:
        """The names that are this ticker on any exchange."""
        return self._by_key[2].get(_keys(ticker)[2], [])

    def inside(self, text: str) -> str:
        """The ticker in a name such as "Alder Works (ALDR)" or "ALDR - Alder Works", or ""."""
        if text in self.spellings:
            return self.spellings[text]
        if " " not in text or text in self:
            return ""
        found = (part for parts in _BESIDE_A_NAME.findall(text) for part in parts)
        return next((part for part in found if part and part in self), "")

    def match(self, tickers: Iterable[str]) -> dict[str, str]:
        """The name for each ticker that has only one, and has no rival as close to it."""
        claims: dict[str, list[tuple[int, str]]] = {}
        for ticker in tickers:
            looseness, names = self.readings(ticker)
            if len(names) == 1:
                claims.setdefault(names[0], []).append((looseness, ticker))
        matched = {}
        for name, rivals in claims.items():
            closest, ticker = min(rivals, key=lambda rival: rival[0])
            if closest < 2 or sum(looseness == closest for looseness, _ in rivals) == 1:
                matched[ticker] = name
        return matched


def _plain(ticker: str) -> str:
    """Without letter case, and with one mark before a share class."""
    return "".join(ticker.casefold().replace(".", "-").replace("/", "-").split())


@lru_cache(maxsize=20_000)
def _keys(ticker: str) -> tuple[str, str, str]:
    bare = _VENUE.sub("", ticker)
    stem = _letters(bare.rpartition(".")[0] if usual_currency(bare) else bare)
    return _plain(ticker), _letters(ticker, keep_exchange=True), stem.lstrip("0")


def _letters(ticker: str, keep_exchange: bool = False) -> str:
    """BP.L is not BPL."""
    stem, _, ending = ticker.rpartition(".")
    if keep_exchange and usual_currency(ticker):
        return f"{_letters(stem)}.{ending.casefold()}"
    return "".join(filter(str.isalnum, ticker.casefold()))


def _both_placed(name: str, ticker: str) -> bool:
    american = re.search(r" u[snwq]( equity)?$|\.(oq?|n)$|^(nyse|nasdaq):", ticker, re.I)
    return bool(usual_currency(name) and (american or usual_currency(ticker)))
