"""Currencies, by their ISO codes and their signs."""

from functools import cache

HUNDREDTHS = {"GBp": "GBP", "GBX": "GBP", "ZAc": "ZAR", "ILA": "ILS"}
# These are taken for currencies wherever they stand. Other codes, such as AMD, are tickers too.
WELL_KNOWN_CURRENCIES = (
    "AUD", "BRL", "CAD", "CHF", "CNY", "CZK", "DKK", "EUR", "GBP", "HKD", "HUF", "IDR", "ILS",
    "INR", "JPY", "KRW", "MXN", "MYR", "NOK", "NZD", "PLN", "SEK", "SGD", "THB", "TRY", "TWD",
    "USD", "ZAR",
)  # fmt: skip
_SIGNS = {
    "€": "EUR", "E": "EUR", "£": "GBP", "p": "GBp", "GBX": "GBp", "ZAC": "ZAc", "US$": "USD",
    "U$": "USD", "C$": "CAD", "CA$": "CAD", "A$": "AUD", "AU$": "AUD", "HK$": "HKD", "R$": "BRL",
    "NZ$": "NZD", "S$": "SGD", "₹": "INR", "₩": "KRW", "₺": "TRY", "₪": "ILS", "zł": "PLN",
    "Kč": "CZK", "円": "JPY",
}  # fmt: skip


def is_currency(code: str) -> bool:
    """Whether it is an ISO 4217 code, past or present, or the code of a hundredth."""
    if code in WELL_KNOWN_CURRENCIES or code in HUNDREDTHS:
        return True
    return len(code) == 3 and code.isupper() and code in _iso_codes()


@cache
def _iso_codes() -> frozenset[str]:
    from babel.numbers import list_currencies  # slow to load, and seldom needed

    return frozenset(list_currencies())


@cache
def currencies_in_use() -> tuple[str, ...]:
    """The codes of all money that is legal tender today, the well-known first."""
    from babel.core import get_global
    from babel.numbers import get_territory_currencies

    territories = get_global("territory_currencies")
    codes = {code for territory in territories for code in get_territory_currencies(territory)}
    return (*WELL_KNOWN_CURRENCIES, *sorted(codes - set(WELL_KNOWN_CURRENCIES)))


def currency_of_sign(sign: str) -> str:
    """The code for a sign or a code. A sign that several countries share, such as $, stays."""
    return _SIGNS.get(sign, sign if sign in HUNDREDTHS else sign.upper()[:5])
