"""Exchanges that close hours apart, whose daily returns are not about the same day's news."""

import re
from collections.abc import Mapping, Sequence

from ..common import Caution, usual_currency

_MANY_HOURS = 4
# Roughly when exchanges close, in hours UTC, by the currency that they quote in.
_CLOSES = {
    6: "NZD AUD JPY KRW TWD", 8: "CNY HKD SGD", 10: "INR",
    16: "EUR GBp CHF SEK NOK DKK PLN TRY ZAc ILA", 21: "USD CAD MXN BRL",
}  # fmt: skip
_CLOSE_BY_CURRENCY = {code: hour for hour, codes in _CLOSES.items() for code in codes.split()}


def caution_on_closing_times(names: Sequence[str], clocks: Mapping[str, float]) -> list[Caution]:
    """Goes by the time stamps of the rows, or else by the exchanges that the tickers name."""
    for hours in ({name: clocks[name] for name in names if name in clocks}, _usual_closes(names)):
        order = sorted(hours, key=hours.__getitem__)
        if order and (apart := hours[order[-1]] - hours[order[0]]) >= _MANY_HOURS:
            problem = (
                f"{order[0]} and {order[-1]} trade about {apart:.0f} hours apart, so daily "
                "returns understate how much such assets move together."
            )
            return [Caution(problem, "Use weekly returns", {"resample": "weekly"})]
    return []


def _usual_closes(names: Sequence[str]) -> dict[str, float]:
    codes = {name: usual_currency(name) for name in names}
    # A ticker that names no exchange is American.
    codes |= {name: "USD" for name in names if re.fullmatch("[A-Z]{1,4}", name)}
    return {name: _CLOSE_BY_CURRENCY[code] for name, code in codes.items() if code}
