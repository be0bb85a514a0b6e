"""The data's last prices find the columns that a table's own arithmetic cannot."""

from collections.abc import Mapping
from itertools import permutations

import numpy as np

from ...common import Floats, Quote, Tickers
from .arithmetic import MOST_ROWS, candidates
from .headings import columns_headed
from .sections import Section

_PRICE_MOVE = 0.1  # between the day of a file and that of the data


def at_last_prices(
    section: Section, columns: dict[str, int], tickers: Tickers, quotes: Mapping[str, Quote]
) -> dict[str, int]:
    """The roles that are to be added to `columns`, or changed in them."""
    if "asset" not in columns or section.lists_transactions:
        return {}
    cells = section.cells(columns["asset"])[:MOST_ROWS]
    names = tickers.match(set(cells))
    prices = {cell: quotes[x].in_whole_units().price for cell, x in names.items() if x in quotes}
    known = np.array([cell in prices for cell in cells], dtype=bool)
    if known.sum() < 2:
        return {}
    last = np.array([prices[cell] for cell in cells if cell in prices])
    figures = {j: column[known] for j, column in candidates(section, columns).items()}
    if not columns.keys() & {"shares", "price"}:
        return _shares_and_value(figures, last, columns.get("value"))
    return _swapped(section, columns, figures, last)


def _shares_and_value(
    figures: dict[int, Floats], last: Floats, value: int | None
) -> dict[str, int]:
    """The one pair of columns that multiplies out. At prices of about 1, any two alike would."""
    pairs = [
        {"shares": j, "value": k}
        for j, k in permutations(figures, 2)
        if value in (None, k) and figures[k].all() and _near(figures[j] * last, figures[k])
    ]
    return pairs[0] if len(pairs) == 1 and not _near(last, np.ones_like(last)) else {}


def _swapped(
    section: Section, columns: dict[str, int], figures: dict[int, Floats], last: Floats
) -> dict[str, int]:
    """Quantity and price multiply alike, so without headings each can be taken for the other."""
    shares = columns.get("shares", -1)
    price = columns.get("price", -1)
    if not {shares, price} <= figures.keys() or shares in columns_headed(
        "shares", section.headings
    ):
        return {}
    if _near(figures[shares], last) and not _near(figures[price], last):
        return {"shares": price, "price": shares}
    return {}


def _near(first: Floats, second: Floats) -> bool:
    return np.allclose(first, second, rtol=_PRICE_MOVE, atol=0)
