"""The last prices that holdings are valued and orders are counted at, in one currency."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from data import ReturnsTable
from data.common import HUNDREDTHS, Quote, listed, usual_currency
from engine import EngineError
from engine.common import Remedy, Wanted

from .options import HoldingsOptions


@dataclass(frozen=True)
class Pricing:
    quotes: Mapping[str, Quote]  # each in its likeliest currency; none if the data has only returns
    guessed: frozenset[str]  # the assets whose currency is a guess that would change an order
    currency: str  # of the user's money; empty if nothing tells
    rates: Mapping[str, float]  # the worth in it of one unit of each other currency

    def foreign(self, names: Iterable[str]) -> list[str]:
        """The currencies of these assets that need a rate."""
        codes = {self.quotes[name].in_whole_units().currency for name in names}
        return sorted(codes - {self.currency, ""})

    def prices(self, names: Iterable[str]) -> dict[str, float]:
        whole = {name: self.quotes[name].in_whole_units() for name in names}
        if missing := [code for code in self.foreign(whole) if code not in self.rates]:
            raise EngineError(
                f"Your money is in {self.currency}, but some prices are in {listed(missing)}, so "
                "they cannot be added up.",
                Remedy.of("Give the exchange rate of each", exchange_rate=Wanted.INPUT),
            )
        rates = {**self.rates, self.currency: 1.0, "": 1.0}
        return {name: quote.price * rates[quote.currency] for name, quote in whole.items()}


def pricing_of(table: ReturnsTable, options: HoldingsOptions, held: Iterable[str]) -> Pricing:
    """Unless the user names their currency, it is that of most of what is `held`."""
    quoted = _quotes(table)
    # Beside tickers that name their exchange, one that does not is American.
    bare = "USD" if any(map(usual_currency, quoted)) else ""
    stated = {name: quote.currency for name, quote in quoted.items()} | dict(options.price_currency)
    likely = {name: stated[name] or usual_currency(name) or bare for name in quoted}
    codes = set(likely.values()) - {""}
    matters = len(codes) > 1 or bool(codes & HUNDREDTHS.keys())
    usual = _commonest(likely.get(name, "") for name in held) or _commonest(likely.values())
    return Pricing(
        quoted
        | {n: replace(q, currency=likely[n]) for n, q in quoted.items() if q.currency != likely[n]},
        frozenset(name for name in quoted if matters and likely[name] and not stated[name]),
        HUNDREDTHS.get(options.currency or "", options.currency) or usual,
        dict(options.exchange_rate),
    )


def _quotes(table: ReturnsTable) -> dict[str, Quote]:
    if table.last_prices is None:
        return {}
    prices = zip(table.names, table.last_prices.tolist(), strict=True)
    return {name: table.quotes.get(name) or Quote(price) for name, price in prices}


def _commonest(currencies: Iterable[str]) -> str:
    counts = Counter(HUNDREDTHS.get(code, code) for code in currencies if code)
    return max(counts, key=counts.__getitem__, default="")
