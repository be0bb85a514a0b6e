"""Tickers as Yahoo spells them."""

import re
from typing import NamedTuple

from ..common import DataError, check_size, listed, quoted


class Preset(NamedTuple):
    listed_as: str
    """The index's name in pytickersymbols."""
    ticker: str
    with_dividends: bool = False


INDICES = {
    "Dow Jones": Preset("DOW JONES", "^DJI"),
    "EURO STOXX 50": Preset("EURO STOXX 50", "^STOXX50E"),
    "FTSE 100": Preset("FTSE 100", "^FTSE"),
    "NASDAQ-100": Preset("NASDAQ 100", "^NDX"),
    "S&P 500": Preset("S&P 500", "^SP500TR", with_dividends=True),
}
SURVIVORSHIP = (
    "The list of members comes from the pytickersymbols package, and can lag the index. Firms that "
    "failed or left are missing, so past returns look better than they were (survivorship bias)."
)


def index_members(index: str) -> list[str]:
    from pytickersymbols import PyTickerSymbols

    # "symbol" is the home listing. The list under "symbols" often starts with a foreign one.
    stocks = PyTickerSymbols().get_stocks_by_index(INDICES[index].listed_as)
    return parse_tickers(" ".join(stock["symbol"] for stock in stocks))


def parse_tickers(text: str) -> list[str]:
    """Distinct tickers from typed text. A share class takes a hyphen: BRK.B is BRK-B."""
    words = re.findall(r"[^\s,;]+", text.upper())
    if not words:
        raise DataError("Type at least one ticker, such as AAPL or SAP.DE.")
    if bad := [word for word in words if not re.fullmatch(r"\^?[A-Z0-9][A-Z0-9.=&-]{0,19}", word)]:
        raise DataError(
            f"Not a ticker: {listed(map(quoted, bad), 5)}. Write them like AAPL, SAP.DE or ^GSPC."
        )
    tickers = list(dict.fromkeys(re.sub(r"\.([ABC])(?=\.|$)", r"-\1", word) for word in words))
    check_size(0, len(tickers))
    return tickers
