"""An asset's last price, with the day and the currency that it is in."""

import datetime as dt
from dataclasses import dataclass, replace

HUNDREDTHS = {"GBp": "GBP", "GBX": "GBP", "ZAc": "ZAR", "ILA": "ILS"}
# By the ending of a ticker. Exchanges also list in other currencies, so this is only a guess.
_USUAL_CURRENCIES = {
    "EUR": "AS AT BR DE F HE IR LS MC MI PA VI",
    "GBp": "L", "ZAc": "JO", "ILA": "TA", "USD": "US", "CHF": "SW", "SEK": "ST", "NOK": "OL",
    "DKK": "CO", "PLN": "WA", "TRY": "IS", "CAD": "TO V", "MXN": "MX", "BRL": "SA", "JPY": "T",
    "HKD": "HK", "CNY": "SS SZ", "KRW": "KS KQ", "TWD": "TW", "INR": "NS BO", "SGD": "SI",
    "AUD": "AX", "NZD": "NZ",
}  # fmt: skip
_BY_ENDING = {end: code for code, ends in _USUAL_CURRENCIES.items() for end in ends.split()}
CURRENCIES = tuple(sorted({*_USUAL_CURRENCIES, *HUNDREDTHS.values()}))


@dataclass(frozen=True)
class Quote:
    price: float
    currency: str = ""
    """Empty where the source does not say."""
    date: dt.date | None = None
    stale: bool = False
    """The asset stopped trading, or its price stopped moving, before the data ends."""

    def in_whole_units(self) -> "Quote":
        """Pounds for pence, rand for cents and shekels for agorot."""
        if self.currency not in HUNDREDTHS:
            return self
        return replace(self, price=self.price / 100, currency=HUNDREDTHS[self.currency])


def usual_currency(ticker: str) -> str:
    """The currency of most listings on a ticker's exchange, or "" if it names none."""
    stem, _, ending = ticker.rpartition(".")
    return _BY_ENDING.get(ending.upper(), "") if stem else ""
