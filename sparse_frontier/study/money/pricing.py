"""The last prices that holdings are valued and orders are counted at, in one currency."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import HUNDREDTHS, AssetRow, Quote, listed, usual_currency
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.common import Remedy, Wanted
from sparse_frontier.study.options import Choices

PRICE_DRIFT = 0.25
"""Prices move between the day of a file and that of the data, but seldom by more than this."""


@dataclass(frozen=True)
class Pricing:
    quotes: Mapping[str, Quote]  # each in its likeliest currency; none if the data has only returns
    guessed: frozenset[str]  # the assets whose currency is a guess that would change an order
    currency: str  # of the user's money; empty if nothing tells
    rates: Mapping[str, float]  # the worth in it of one unit of each other currency
    money: frozenset[str] = frozenset()  # the currencies of the cash and values that are to be used

    def foreign(self, names: Iterable[str]) -> list[str]:
        """The currencies of these assets, and of the user's cash, that need a rate."""
        codes = {self.quotes[name].in_whole_units().currency for name in names} | self.money
        return sorted(codes - {self.currency, _whole(self.currency), ""})

    def rate(self, code: str | None) -> float | None:
        """The worth of one unit of a currency in the user's, or None if no rate was given."""
        if not code or code == self.currency:
            return 1.0
        if code == _whole(self.currency):
            return 100.0
        if code in HUNDREDTHS:
            whole = self.rate(HUNDREDTHS[code])
            return None if whole is None else whole / 100
        return self.rates.get(code)

    def convert(self, amount: float | None, code: str | None) -> float | None:
        """An amount in the user's currency, or None if it or its rate is unknown."""
        rate = self.rate(code)
        if amount is None or (amount and rate is None):
            return None
        return amount * (rate or 1.0)

    def prices(self, names: Iterable[str]) -> dict[str, float]:
        """The last price of each in the user's currency. Refuses while a rate is missing."""
        quotes = {name: self.quotes[name].in_whole_units() for name in names}
        missing = [code for code in self.foreign(quotes) if self.rate(code) is None]
        if missing:
            what = "amounts" if self.money.issuperset(missing) else "prices"
            raise EngineError(
                f"Your money is in {self.currency}, but some {what} are in {listed(missing)}, so "
                "they cannot be added up.",
                Remedy.of("Give the exchange rate of each", exchange_rate=Wanted.INPUT),
            )
        return {name: self.convert(x.price, x.currency) or 0.0 for name, x in quotes.items()}


def pricing_of(table: ReturnsTable, choices: Choices, held: Iterable[str]) -> Pricing:
    """The prices and rates. Unless the user names a currency, it is that of most that is `held`."""
    matched, unknown = choices.asset_table.matched(table.names)
    rows = {row.asset: row for row in matched.rows}
    chosen = dict(choices.price_currency)
    quotes = _quotes(table)
    # Beside tickers that name their exchange, one that does not is American.
    bare = "USD" if any(map(usual_currency, quotes)) else ""
    guessed = set()
    for name, quote in quotes.items():
        code = chosen.get(name) or quote.currency
        if not code:
            code = usual_currency(name) or bare
            if code:
                guessed.add(name)
        if name in rows:
            quote = _as_filed(replace(quote, currency=code), rows[name])
        elif code != quote.currency:
            quote = replace(quote, currency=code)
        quotes[name] = quote
    codes = {quote.currency for quote in quotes.values()} - {""}
    guesses_matter = len(codes) > 1 or bool(codes & HUNDREDTHS.keys())
    money = [row for row in matched.rows if _gives_money(row, quotes)]
    if choices.unpriced == "sell":
        money += [row for row in choices.asset_table.rows if row.asset in unknown and row.value]
    currency = (
        choices.currency
        or _commonest(quotes[name].currency for name in held if name in quotes)
        or _commonest(quote.currency for quote in quotes.values())
        or _commonest(row.currency or "" for row in choices.asset_table.rows)
    )
    return Pricing(
        quotes,
        frozenset(guessed if guesses_matter else ()),
        currency,
        {_whole(code): rate * _per_whole(code) for code, rate in choices.exchange_rate},
        frozenset(_whole(row.currency) for row in money if row.currency),
    )


def _quotes(table: ReturnsTable) -> dict[str, Quote]:
    if table.last_prices is None:
        return {}
    prices = zip(table.names, table.last_prices.tolist(), strict=True)
    return {name: table.quotes.get(name) or Quote(price) for name, price in prices}


def _as_filed(quote: Quote, row: AssetRow) -> Quote:
    """A quote for one of the units that the asset table counts, in the currency that it gives."""
    filed = abs(row.value / row.shares) if row.value and row.shares else None
    if row.multiplier:
        # The data may be per unit already, as it is once pence are known to be pence.
        price = quote.in_whole_units().price
        if filed is None or _distance(price * row.multiplier, filed) < _distance(price, filed):
            quote = replace(quote, price=quote.price * row.multiplier)
    if quote.currency:
        return quote
    agrees = filed is None or math.isclose(quote.price, filed, rel_tol=PRICE_DRIFT)
    return replace(quote, currency=row.price_currency or (row.currency if agrees else "") or "")


def _distance(first: float, second: float) -> float:
    return abs(math.log(first / second))


def _gives_money(row: AssetRow, quotes: Mapping[str, Quote]) -> bool:
    """Whether the row's own amount is used, and not its shares at the data's price."""
    if row.asset in quotes:
        return bool(row.value and not row.shares)
    return bool(row.value or (row.is_cash and row.shares))


def _whole(code: str) -> str:
    return HUNDREDTHS.get(code, code)


def _per_whole(code: str) -> int:
    return 100 if code in HUNDREDTHS else 1


def _commonest(currencies: Iterable[str]) -> str:
    counts = Counter(_whole(code) for code in currencies if code)
    return max(counts, key=counts.__getitem__, default="")
