"""One row for each asset, from the lots and accounts that a file lists."""

import math
from collections.abc import Iterable
from typing import Any

from ...common import GROUP_SEPARATOR, AssetRow, DataError, Tickers, listed
from .kinds import HOLDINGS, Line
from .totals import worth

_SAME_PRICE = 0.25


def asset_rows(
    lines: list[Line], sector: int | None, tickers: Tickers, notes: list[str], doubts: list[str]
) -> list[AssetRow]:
    lots = _by_asset([line for line in lines if line.kind == "asset"], tickers, doubts)
    if several := [name for name, each in lots.items() if len(each) > 1]:
        notes.append(f"Added up the rows of: {listed(several, 8)}.")
    rows = [_row(name, each, sector) for name, each in lots.items()]
    if cash := [line for line in lines if line.kind == "cash" and line.holds]:
        rows.append(_cash_row(cash, tickers, notes))
    return rows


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
    one, two = first.unit_price, other.unit_price
    return bool(one and two and not math.isclose(one, two, rel_tol=_SAME_PRICE))


def _row(name: str, lots: list[Line], sector: int | None) -> AssetRow:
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
    _fill_uneven(name, [lot for lot in lots if lot.holds], figures)
    sectors = [] if sector is None else [lot.cells[sector] for lot in lots]
    headings = dict.fromkeys(heading for lot in lots for heading in lot.labels)
    return AssetRow(
        name,
        _joined(sectors).replace("|", GROUP_SEPARATOR) or None,
        # A figure that differs from lot to lot, such as its cost, is not the asset's own.
        numbers=tuple(
            (heading, x)
            for lot in lots[:1]
            for heading, x in lot.numbers.items()
            if all(other.numbers.get(heading, x) == x for other in lots)
        ),
        labels=tuple((h, _joined(lot.labels.get(h, "") for lot in lots)) for h in headings),
        **figures,
    )


def _fill_uneven(name: str, lots: list[Line], figures: dict[str, Any]) -> None:
    """A sum that lacks one of the lots would pass for the whole holding."""
    lacking = {role for role in HOLDINGS if any(role not in lot.figures for lot in lots)}
    for role in lacking & figures.keys():
        del figures[role]
    if lots and lacking == set(HOLDINGS):
        raise DataError(f"The rows for {name} give it in different ways. Give shares in each.")


def _cash_row(lines: list[Line], tickers: Tickers, notes: list[str]) -> AssetRow:
    amounts = [x for line in lines if (x := worth(line)) is not None]
    weights = [line.figures["current_weight"] for line in lines if "current_weight" in line.figures]
    if [line.name.casefold() for line in lines] != ["cash"]:
        names = dict.fromkeys(line.name or str(line) for line in lines)
        notes.append(f"Counted as cash: {listed(names, 6)}.")
    return AssetRow(
        "(cash)" if tickers.readings("cash")[0] == 0 else "cash",
        shares=_sum(amounts) if amounts else None,
        current_weight=_sum(weights) if weights else None,
    )


def _sum(figures: list[float]) -> float:
    return float(f"{math.fsum(figures):.13g}")


def _joined(texts: Iterable[str]) -> str:
    return f"{GROUP_SEPARATOR} ".join(dict.fromkeys(filter(None, texts)))
