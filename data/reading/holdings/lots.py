"""One row for each asset, from the lots and accounts that a file lists."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from ...common import GROUP_SEPARATOR, AssetRow, DataError, Tickers, listed
from .line import HOLDINGS, Line
from .remarks import Doubt, Remarks

_SAME_PRICE = 0.25


def asset_rows(lines: list[Line], tickers: Tickers, remarks: Remarks) -> list[AssetRow]:
    """A row for each asset and contract, and one for the cash in each currency."""
    held = [line for line in lines if line.kind in ("asset", "contract")]
    lots = _by_asset(held, tickers, remarks.unexplained)
    several = [name for name, each in lots.items() if len(each) > 1]
    if several:
        remarks.notes.append(f"Added up the rows of: {listed(several, 8)}.")
    contracts = [name for name, each in lots.items() if each[0].kind == "contract"]
    if contracts:
        remarks.notes.append(
            Doubt(
                f"Options or other contracts, which are not shares: {listed(contracts, 6)}. The "
                "orders take no account of their risk, nor of shares that cover them."
            )
        )
    cash = [line for line in lines if line.kind == "cash" and line.holds]
    return [*(_row(name, each) for name, each in lots.items()), *_cash_rows(cash, tickers, remarks)]


def _by_asset(lines: list[Line], tickers: Tickers, doubts: list[str]) -> dict[str, list[Line]]:
    lots: dict[str, list[Line]] = {}
    first_spelling: dict[str, str] = {}
    for line in lines:
        name = line.name or f"Row {line.row + 1}"
        looseness, known = tickers.readings(name)
        name = first_spelling.setdefault(
            known[0] if looseness < 3 and len(known) == 1 else name, name
        )
        if name in lots and _priced_apart(lots[name][0], line):
            doubts.append(
                f"{name} has another price in row {line.row + 1}, so that row is taken to be "
                "another security. If it is the one in your data, rename the first."
            )
            name = f"{name} (row {line.row + 1})"
        lots.setdefault(name, []).append(line)
    return lots


def _priced_apart(first: Line, other: Line) -> bool:
    if first.currency and other.currency and first.currency != other.currency:
        return True
    one = first.unit_price
    two = other.unit_price
    return bool(one and two and not math.isclose(one, two, rel_tol=_SAME_PRICE))


def _row(name: str, lots: list[Line]) -> AssetRow:
    figures: dict[str, Any] = {}
    for role in dict.fromkeys(role for lot in lots for role in lot.figures if role != "price"):
        given = [lot.figures[role] for lot in lots if role in lot.figures]
        if role in HOLDINGS:
            figures[role] = _sum(given)
        elif len(set(given)) == 1:
            figures[role] = given[0]
        else:
            raise DataError(
                f"More than one row for {name}, with different figures for its "
                f"{role.replace('_', ' ')}. Give each asset one row."
            )
    _drop_uneven(name, [lot for lot in lots if lot.holds], figures)
    headings = dict.fromkeys(heading for lot in lots for heading in lot.labels)
    return AssetRow(
        name,
        _joined(lot.sector for lot in lots).replace("|", GROUP_SEPARATOR) or None,
        price_currency=(lots[0].price_currency or None) if lots[0].has_amount else None,
        currency=(lots[0].currency or None) if lots[0].has_amount else None,
        numbers=tuple(_shared_numbers(lots).items()),
        labels=tuple((h, _joined(lot.labels.get(h, "") for lot in lots)) for h in headings),
        **figures,
    )


def _shared_numbers(lots: list[Line]) -> dict[str, float]:
    """A figure that differs from lot to lot, such as its cost, is not the asset's own."""
    shared = lots[0].numbers
    for lot in lots[1:]:
        shared = {heading: x for heading, x in shared.items() if lot.numbers.get(heading, x) == x}
    return shared


def _drop_uneven(name: str, lots: list[Line], figures: dict[str, Any]) -> None:
    """A sum that lacks one of the lots would pass for the whole holding."""
    lacking = {role for role in HOLDINGS if any(role not in lot.figures for lot in lots)}
    for role in lacking & figures.keys():
        del figures[role]
    if lots and lacking == set(HOLDINGS):
        raise DataError(f"The rows for {name} give it in different ways. Give shares in each.")


def _cash_rows(lines: list[Line], tickers: Tickers, remarks: Remarks) -> Iterator[AssetRow]:
    if {line.name.casefold() for line in lines} - {"cash"}:
        names = dict.fromkeys(line.name or str(line) for line in lines)
        remarks.notes.append(f"Counted as cash: {listed(names, 6)}.")
    name = "(cash)" if tickers.readings("cash")[0] == 0 else "cash"
    codes = dict.fromkeys(line.currency for line in lines)
    for code in codes:
        own = [line for line in lines if line.currency == code]
        amounts = [line.worth for line in own if line.worth is not None]
        weights = [x.figures["current_weight"] for x in own if "current_weight" in x.figures]
        yield AssetRow(
            f"cash {code}" if code and len(codes) > 1 else name,
            shares=_sum(amounts) if amounts else None,
            current_weight=_sum(weights) if weights else None,
            currency=code or None,
        )


def _sum(figures: list[float]) -> float:
    return float(f"{math.fsum(figures):.13g}")


def _joined(texts: Iterable[str]) -> str:
    return f"{GROUP_SEPARATOR} ".join(dict.fromkeys(filter(None, texts)))
