"""Sectors of listed firms, from the pytickersymbols package.

It tags a firm with terms from several classifications, some of which disagree. Each tag votes for
a GICS sector, and a tag that is itself the name of a sector counts for more.
"""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache

# For each sector: its other names, and words that point to it.
_SECTORS = {
    "Information Technology": ("technology|semiconductors.*", "software|computer|it services"),
    "Health Care": ("healthcare", "health|pharma|biotech|medical"),
    "Financials": ("financial services", "bank|insurance|investment (?!trust)|financ"),
    "Consumer Discretionary": ("consumer cyclicals", "retail|automo|apparel|hotel|restaurant"),
    "Consumer Staples": ("consumer non-cyclicals", "beverage|drink|food|tobacco|household prod"),
    "Communication Services": ("telecommunications?( services)?", "media|telecom|entertainment"),
    "Industrials": ("industrials", "aerospace|defen[cs]e|machinery|airline|support services"),
    "Energy": ("energy", r"\boil\b|petroleum|fossil"),
    "Materials": ("basic materials", "mining|chemical|steel"),
    "Utilities": ("utilities", "utilit"),
    "Real Estate": ("real estate.*", r"\breits?\b"),
}
_NAME_VOTES, _GICS_VOTES = 3, 5


def known_sectors(tickers: Iterable[str]) -> dict[str, str]:
    """The sector of each ticker that has one."""
    found = {ticker: _sector(ticker.upper().replace(".", "-")) for ticker in tickers}
    return {ticker: sector for ticker, sector in found.items() if sector}


@cache
def _tags() -> dict[str, list[str]]:
    from pytickersymbols import PyTickerSymbols

    stocks = (stock for stock in PyTickerSymbols().get_all_stocks() if stock.get("symbol"))
    return {stock["symbol"].upper().replace(".", "-"): stock["industries"] for stock in stocks}


@lru_cache(maxsize=10_000)
def _sector(ticker: str) -> str | None:
    tags, votes = _tags().get(ticker, []), Counter[str]()
    for tag in map(str.casefold, tags):
        for sector, (names, words) in _SECTORS.items():
            if tag == sector.casefold():
                votes[sector] += _GICS_VOTES
            elif re.fullmatch(names, tag):
                votes[sector] += _NAME_VOTES
            elif re.search(words, tag):
                votes[sector] += 1
    if "Utilities" in tags:  # these are often tagged as energy too
        del votes["Energy"]
    return votes.most_common(1)[0][0] if votes else None
