"""The data's last prices settle what a table's own arithmetic cannot."""

import math
import re
from collections.abc import Mapping
from itertools import permutations

import numpy as np

from ...common import Floats, Quote, Tickers, listed, usual_currency
from .arithmetic import FACE_VALUE, MOST_ROWS, at_one_rate, candidates, converted_product
from .headings import columns_headed
from .instruments import says_bond
from .line import Line
from .sections import Section

_PRICE_MOVE = 0.1  # between the day of a file and that of the data
_BOND_MOVE = 0.03
_OTHER_CURRENCY = 0.25
_TICKER_AND_MORE = r"([A-Z]+)[\s._:/-]\D+"  # as in OAK-U and OAK_US_EQ. A contract has figures


def own_spellings(
    section: Section, tickers: Tickers, quotes: Mapping[str, Quote]
) -> dict[str, str]:
    """The ticker of each cell that adds to one, in a table with no plain ones, if prices agree."""
    columns = [section.cells(j) for j in section.text_columns]
    if any(x in tickers or tickers.inside(x) for cells in columns for x in cells[:MOST_ROWS]):
        return {}
    for cells in columns:
        parts = [None if usual_currency(x) else re.fullmatch(_TICKER_AND_MORE, x) for x in cells]
        names = [part[1] if part else "" for part in parts]
        last = np.array([_last_price(name, tickers, quotes) or np.nan for name in names])
        for prices in section.figures.values():
            ratios = prices / last
            known = ratios[ratios > 0]
            # It takes three rows to show an exchange rate.
            rate = np.median(known) if len(known) > 2 else 1.0
            fitting = np.flatnonzero(np.isclose(ratios, rate, rtol=_PRICE_MOVE / 2, atol=0))
            found = {cells[i]: names[i] for i in fitting}
            if len(set(found.values())) > 1 and len(fitting) > 0.7 * len(known):
                return found
    return {}


def at_last_prices(
    section: Section, columns: dict[str, int], tickers: Tickers, quotes: Mapping[str, Quote]
) -> dict[str, int]:
    """The roles that are to be added to `columns`, or changed in them."""
    if "asset" not in columns or section.lists_transactions:
        return {}
    cells = section.cells(columns["asset"])[:MOST_ROWS]
    prices = [_last_price(tickers.inside(cell) or cell, tickers, quotes) for cell in cells]
    known = np.array([price is not None for price in prices], dtype=bool)
    if known.sum() < 2:
        return {}
    last = np.array([price for price in prices if price is not None])
    figures = {j: column[known] for j, column in candidates(section, columns).items()}
    if not columns.keys() & {"shares", "price"}:
        found = _shares_and_value(figures, last, columns.get("value"))
        return found or _beside_price(section, columns, figures, last)
    if not columns.keys() & {"price", "value"}:
        return _beside_price(section, columns, figures, last)
    return _swapped(section, columns, figures, last)


def _last_price(name: str, tickers: Tickers, quotes: Mapping[str, Quote]) -> float | None:
    names = tickers.readings(name)[1]
    if len(names) != 1 or names[0] not in quotes:
        return None
    return quotes[names[0]].in_whole_units().price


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


def _beside_price(
    section: Section, columns: dict[str, int], figures: dict[int, Floats], last: Floats
) -> dict[str, int]:
    """A column at the last prices, with the two that it multiplies out with at one rate."""
    for j in figures:
        if j not in columns.values() and _near(figures[j], last):
            found = converted_product(section, columns | {"price": j})
            if found:
                return found | {"price": j}
    return {}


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


def set_bonds_apart(
    lines: list[Line], tickers: Tickers, quotes: Mapping[str, Quote], notes: list[str]
) -> None:
    """A bond may be listed under the ticker of its issuer's shares."""
    bonds = []
    for line in lines:
        if line.figures.get("multiplier") != FACE_VALUE or not line.name.isalpha():
            continue
        last = _last_price(line.name, tickers, quotes)
        price = line.figures.get("price")
        if not (last and price and line.figures.get("shares")):
            continue
        if says_bond(line) and not math.isclose(price, last, rel_tol=_BOND_MOVE):
            line.name = f"{line.name} bond (row {line.row + 1})"
            bonds.append(line.name)
    if bonds:
        notes.append(f"Bonds under their issuer's ticker, and not its shares: {listed(bonds, 5)}.")


def mark_converted(
    lines: list[Line], tickers: Tickers, quotes: Mapping[str, Quote], notes: list[str]
) -> None:
    """Beside no price, a row's currency may be that of its listing, and not of its value."""
    assets = [x for x in lines if x.kind == "asset" and x.currency and not x.price_currency]
    if any("price" in line.figures for line in assets):
        return
    last = np.array([_last_price(x.name, tickers, quotes) or np.nan for x in assets])
    filed = np.array([x.unit_price or np.nan for x in assets])
    priced = np.isfinite(filed / last)
    ratios = (filed / last)[priced]
    in_pence = np.isclose(ratios, FACE_VALUE, rtol=_PRICE_MOVE, atol=0)
    far = (np.abs(ratios - 1) > _OTHER_CURRENCY) & ~in_pence
    if far.sum() < 2 or not at_one_rate(ratios[far], np.ones(far.sum()), _PRICE_MOVE):
        return
    codes = np.array([line.currency for line in assets])[priced]
    if set(codes[far]) & set(codes[~far]):
        return
    for line in assets:
        line.price_currency = line.currency
        line.currency = ""
    notes.append("At the last prices, the values are in your currency, and not in each row's.")
