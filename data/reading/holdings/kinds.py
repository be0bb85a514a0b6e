"""Which lines of a table of assets are cash, loans or totals."""

import re
from itertools import groupby

import numpy as np

from ...common import Tickers, is_currency, listed
from .labels import CASH, DEBT, MARGIN, MONEY, PLAIN_TOTAL, TOTAL, is_called, mentions
from .line import Line
from .sections import Section
from .sums import worth_of

_CURRENCY_KIND = "currency|currencies|forex|fx|devisen?|valuta"
_CASH_TITLE = rf"({CASH})(\W+(and|bank|accounts?|balances?|equivalents|{CASH}))*\W*"


def mark_cash(section: Section, lines: list[Line], tickers: Tickers, counts_shares: bool) -> None:
    """Set the kind of the lines that are money, and make a debt negative."""
    known = [line for line in lines if line.name in tickers and line.name.casefold() != "cash"]
    # Where shares say "Cash" too, the column is the type of the account.
    telling = [
        j for j in section.text_columns if not any(mentions(x.cells[j], CASH) for x in known)
    ]
    has_prices = any("price" in line.figures for line in known)
    # Otherwise "Cash" alone on a row is an empty balance, and no title.
    in_sections = has_prices and all(line.title for line in known)
    for line in (line for line in lines if line.kind != "contract"):
        priced = line.unit_price is not None and abs(line.unit_price - 1) > 0.02
        texts = [line.cells[j] for j in telling if line.cells[j] not in line.account]
        if has_prices and "price" not in line.figures and any(map(is_currency, line.texts)):
            priced = False  # its value over its quantity is an exchange rate
        if "shares" not in line.figures and line.unit_price == line.figures.get("value"):
            priced = False  # a balance stands as its own price
        if in_sections and line.texts and is_called(line.title, _CASH_TITLE) and not priced:
            texts.append("cash")
        # CASH and USD are tickers too, but a holding of those has shares and a price.
        at_par = line.unit_price is not None or (counts_shares and "shares" not in line.figures)
        money = is_called(line.name, MONEY) and at_par and not priced
        if line.name in tickers and not money and not _is_own_cash_row(line, tickers):
            continue
        if not priced and any(mentions(text, DEBT) for text in (line.name, *texts)):
            line.kind = "cash"
            _find_stray_amount(line)
            line.figures = {role: -abs(x) for role, x in line.figures.items() if role != "price"}
        elif (not priced and mentions(line.name, MARGIN)) or _is_cash(line, texts, priced, at_par):
            line.kind = "cash"
            _find_stray_amount(line)


def _is_own_cash_row(line: Line, tickers: Tickers) -> bool:
    return line.name.casefold() == "cash" and tickers.readings(line.name)[0] > 0


def _is_cash(line: Line, texts: list[str], priced: bool, at_par: bool) -> bool:
    currency = is_called(line.name, MONEY)
    said = any(mentions(text, CASH) or is_called(text, _CURRENCY_KIND) for text in texts)
    if said and is_currency(line.name):
        return True
    if priced:  # another currency has its rate for a price
        return currency and line.name.casefold() != "cash" and (said or "price" in line.figures)
    if currency or line.name.endswith("**") or re.fullmatch(r"[A-Z]{3}XX", line.name):
        return True
    # A fund of firms with free cash flow is no cash.
    plainly = rf"^({CASH})( ?[&(/]| and| balance| account|$)|money market|sweep"
    wording = rf"{CASH}|\b(deposits?|balance|savings)\b" if at_par else plainly
    return any(mentions(text, f"{wording}|^({MONEY}) cash$") for text in (line.name, *texts))


def _find_stray_amount(line: Line) -> None:
    """Some files put the money of a line without shares under another heading."""
    amounts = [x for x in (*line.numbers.values(), line.figures.get("price")) if x]
    if not line.holds and len(set(amounts)) == 1:
        line.figures["value"] = amounts[0]


def mark_totals(lines: list[Line], tickers: Tickers, notes: list[str]) -> None:
    """Set the kind of the lines that are totals.

    A fund can be called Total Bond Market, so such a name must also have its neighbours' sum. So
    must a line in any language that lacks the shares or the price that holdings have.
    """
    known = [line for line in lines if line.name in tickers] or lines
    usual = {role for line in known for role in line.figures} & {"shares", "price"}
    unlabelled: list[Line] = []
    for n, line in enumerate(lines):
        if line.name in tickers or line.kind == "contract":
            continue
        labels = [line.name] if line.name else line.cells
        says_total = mentions(line.name, rf"\b({TOTAL})\b")
        if any(is_called(text, PLAIN_TOTAL) for text in (*labels, line.cells[0])):
            line.kind = "total"
        elif says_total or (not line.name and line.kind != "cash"):
            if not line.holds or _parts_of(lines, n):
                line.kind = "total"
        elif line.kind != "cash" and "value" in line.figures and usual - line.figures.keys():
            # To equal one neighbour may be chance, unless the file is known to have such sums.
            fewest_parts = 1 if unlabelled else 2
            if _parts_of(lines, n) >= fewest_parts:
                line.kind = "total"
                unlabelled.append(line)
    unlabelled += _cash_subtotals(lines, has_subtotals=bool(unlabelled))
    if unlabelled:
        notes.append(
            f"Taken as totals, being sums of the rows beside them: {listed(unlabelled, 4)}."
        )


def _cash_subtotals(lines: list[Line], has_subtotals: bool) -> list[Line]:
    """Mark and return the lines of cash that head, or close, the balances that they add up."""
    found = []
    runs = (list(run) for is_cash, run in groupby(lines, lambda x: x.kind == "cash") if is_cash)
    for run in (run for run in runs if len(run) > (1 if has_subtotals else 2)):
        whole = worth_of(run)
        ends = [x for x in (run[0], run[-1]) if x.worth and abs(2 * x.worth - whole) < 0.02]
        # Round balances add up by chance, so the line must have less in it than its parts do.
        line = next((x for x in ends if has_subtotals or _is_barest(x, run)), None)
        if line is not None:
            line.figures["value"] = line.worth or 0.0
            line.kind = "total"
            found.append(line)
    return found


def _is_barest(line: Line, run: list[Line]) -> bool:
    return all(x.cells.count("") < line.cells.count("") for x in run if x is not line)


def _parts_of(lines: list[Line], n: int) -> int:
    """How many of the lines just above, or just below, add up to line `n`. Or 0 if none do."""
    line = lines[n]
    role = next(role for role in ("value", "current_weight", "shares") if role in line.figures)
    kinds = ("cash",) if line.kind == "cash" else ("cash", "asset", "contract")
    below = [] if line.kind == "cash" else lines[n + 1 :]
    for neighbours in (lines[:n][::-1], below):
        sums = np.cumsum([x.figures.get(role, 0.0) for x in neighbours if x.kind in kinds])
        fitting = np.flatnonzero(np.isclose(sums, line.figures[role], rtol=1e-3))
        if fitting.size:
            return int(fitting[0]) + 1
    return 0
