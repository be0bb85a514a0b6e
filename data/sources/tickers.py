"""Tickers as Yahoo spells them."""

import re

from ..common import DataError, check_size, listed, quoted

# Our name for each index, and that of pytickersymbols.
INDICES = {
    "Dow Jones": "DOW JONES",
    "EURO STOXX 50": "EURO STOXX 50",
    "FTSE 100": "FTSE 100",
    "NASDAQ-100": "NASDAQ 100",
    "S&P 500": "S&P 500",
}
SURVIVORSHIP = (
    "These are the index's recent members, from the pytickersymbols package. Firms that failed "
    "or left are missing, so past returns look better than they were (survivorship bias)."
)


def index_members(index: str) -> list[str]:
    from pytickersymbols import PyTickerSymbols

    # "symbol" is the home listing. The list under "symbols" often starts with a foreign one.
    stocks = PyTickerSymbols().get_stocks_by_index(INDICES[index])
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
