"""Which of the data's assets a line means: a ticker inside a name, and the exchange beside it."""

import re

from ...common import Tickers, exchange_ending, listed, usual_currency
from .headings import says
from .line import Line
from .remarks import Remarks
from .sections import Section

_EXCHANGE = (
    r"(listing|primary|stock)?(exchange|exch|market|venue|mic)(code|name)?|listing|borse|borsa"
    r"|handelsplatz|beurs|bourse|place|marche|mercado|bolsa|marknad|市場"
)


def place_listings(section: Section, lines: list[Line], tickers: Tickers, remarks: Remarks) -> None:
    """Rename each line that says its exchange, or its currency, to the listing that it means."""
    columns = [j for j, heading in enumerate(section.headings) if says(heading, _EXCHANGE)]
    unplaced = []
    elsewhere = []
    assets = [line for line in lines if line.kind == "asset" and line.name]
    for line in assets:
        ticker, ending = _ticker_and_ending(line, columns)
        listings = tickers.listings(ticker)
        if usual_currency(ticker) or not listings:
            continue
        if ending is None:
            in_currency = [x for x in listings if _currency_of(x) == line.currency]
            if len(listings) > 1 and len(in_currency) == 1 and line.factor and _at_par(line):
                line.name = in_currency[0]
            elif len(listings) > 1 and line.name in listings and line.has_amount:
                unplaced.append(f"{line.name} ({' or '.join(listings)})")
            continue
        fitting = [name for name in listings if _ending_of(name) == ending]
        if fitting:
            if len(listings) > 1 or line.name not in tickers:
                line.name = fitting[0]
        elif line.has_amount and (ending == "" or tickers.name_exchanges):
            elsewhere.append(f"{ticker} ({' or '.join(listings)})")
    # A file that leaves the exchange out of some tickers may have left it out of these.
    if unplaced and any(tickers.readings(line.name)[0] == 3 for line in assets):
        remarks.unexplained.append(
            f"The file does not say which listing it means, so the first is used: "
            f"{listed(unplaced, 5)}. Spell it as the data does, or add a column for the exchange."
        )
    if elsewhere:
        remarks.unexplained.append(
            f"Held on another exchange than the data's listing: {listed(elsewhere, 5)}. Check that "
            "it is the same share, or load the prices of your listing."
        )


def _ticker_and_ending(line: Line, columns: list[int]) -> tuple[str, str | None]:
    """The ending is "" for an American exchange, and None where none is known."""
    parts = re.split(r" ?: ?| ", re.sub(r"(?i) equity$", "", line.name))
    if len(parts) == 2:
        for ticker, venue in (parts, parts[::-1]):
            ending = exchange_ending(venue)
            if ending is not None:
                return ticker, ending
    endings = (exchange_ending(line.cells[j]) for j in columns)
    return line.name, next((ending for ending in endings if ending is not None), None)


def _ending_of(name: str) -> str:
    return name.rpartition(".")[2].upper() if usual_currency(name) else ""


def _currency_of(name: str) -> str:
    return usual_currency(name).upper() or "USD"


def _at_par(line: Line) -> bool:
    return abs((line.factor or 0.0) / line.figures.get("multiplier", 1.0) - 1) < 0.01
