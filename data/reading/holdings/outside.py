"""The figures of a file that are not in its table of holdings, each with what it is called."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...common import DataError, quoted
from ..cells.amounts import read_numbers
from ..cells.grid import Grid, grid_of
from .currencies import code_in
from .headings import CODES, columns_headed
from .labels import (
    CASH,
    DEBT,
    DESCRIPTIVE,
    MARGIN,
    MONEY,
    SPENDABLE,
    TOTAL,
    WHOLE_ACCOUNT,
    is_called,
    mentions,
)
from .line import Line
from .sections import Section

Meaning = Literal["cash", "spendable", "loan", "total", "descriptive", "unknown"]
_BALANCE = r".*\b(total|value|balance|amount|saldo|betrag|wert|closing|ending)\b.*"
_PART = r"\b(long|short|securities|futures)\b"
_LABEL = r"([^\d:;|]{3,60}?)(?:: ?| (?=[-(]?[$€£]))"
_AMOUNT = r"([-+(]?[^\d\s]{0,3} ?-?\d[\d.,' ]*\)?(?: ?[A-Z]{3}\b| ?€)?)"
_IN_TEXT = re.compile(rf"{_LABEL}{_AMOUNT}(?=$|[;|]| \D)")
_LIKE_AMOUNT = r"\D{0,5}\d[\d.,' ]*\D{0,10}"
_DEBIT = {"DR", "Dr", "Debit", "S", "Soll"}
_MOST_ROWS = 2_000


@dataclass(frozen=True, eq=False)
class Figure:
    grid: Grid
    row: int
    label: str
    text: str
    amount: float | None
    """None if it cannot be read, or its decimal mark is unclear."""
    meaning: Meaning
    currency: str = ""
    owner: str = ""
    """The words before it, where its label is the heading over it."""

    def __str__(self) -> str:
        label = "".join(f"{quoted(text)}, " for text in (self.owner, self.label) if text)
        sheet = f"{self.grid.name}, " if self.grid.name else ""
        return f"{self.text} ({label}{sheet}row {self.row + 1})"


def figures_outside(grid: Grid, placed: set[int], decimal: str | None) -> Iterator[Figure]:
    """Every sum in the rows that are not `placed`, but for dated rows, which are transactions."""
    headings: list[str] = []
    rows = [i for i in np.flatnonzero(grid.filled.any(axis=1)).tolist() if i not in placed]
    for i in rows[:_MOST_ROWS]:
        cells = grid.row(i)
        if not grid.filled[i - 1].any():
            headings = []
        yield from _in_sentences(grid, i, decimal)
        yield from _unreadable_balances(grid, i, headings)
        if not grid.numbers[i].any():
            headings = cells if grid.filled[i].sum() > 1 else []
        elif not grid.dates[i].any() or grid.filled[i].sum() <= 3 or _lists_balances(headings):
            yield from _in_cells(grid, i, headings, decimal)


def figures_alongside(section: Section, lines: list[Line], decimal: str | None) -> Iterator[Figure]:
    """Sums in the table's own rows: labelled under no heading, or in a column for the cash."""
    grid = section.grid
    headings = section.headings
    own = [line for line in lines if line.row in section.titles and line.kind != "total"]
    for j, heading in enumerate(headings):
        filled = [line for line in own if grid.numbers[line.row, j]]
        if j and not heading and not headings[j - 1]:
            labelled = {x.row: x.cells[j - 1] for x in filled if grid.words[x.row, j - 1]}
        elif is_called(heading, f"({CASH}|{DEBT})( balance)?") and not any(
            x.kind == "cash" for x in filled
        ):
            # An account's balance is repeated in each of its rows.
            labelled = {
                x.row: heading for x in {(x.account, x.cells[j]): x for x in filled}.values()
            }
        else:
            continue
        for i, label in labelled.items():
            text = grid.row(i)[j]
            if code_in(label) != label:
                amount = _amount(text, grid, decimal)
                yield Figure(grid, i, label, text, amount, _meaning(label, ""), code_in(text))


def _lists_balances(headings: list[str]) -> bool:
    """Whether dated rows are what is held. A transaction has an amount beside its balance."""
    if any(
        mentions(heading, f"{CASH}|{DEBT}|maturity|expir|(market|current) value")
        for heading in headings
    ):
        return True
    moves = any(mentions(heading, "amount|debit|credit|paid") for heading in headings)
    return not moves and any(mentions(heading, "balance") for heading in headings)


def _in_sentences(grid: Grid, i: int, decimal: str | None) -> Iterator[Figure]:
    """As in "Cash: $1,200.00", all in one cell."""
    for cell in grid.row(i):
        for label, text in _IN_TEXT.findall(cell) if len(cell) < 200 else ():
            label = label.strip(" ,.-")
            text = text.strip(" ,.")
            meaning = _meaning(label, "")
            like_money = re.search(r"[$€£]|\d[.,]\d\d$", text) or code_in(text)
            if grid_of([[text]]).numbers.all() and (meaning != "unknown" or like_money):
                amount = _amount(text, grid, decimal)
                yield Figure(grid, i, label, text, amount, meaning, code_in(f"{text} {label}"))


def _unreadable_balances(grid: Grid, i: int, headings: list[str]) -> Iterator[Figure]:
    """Cash or a loan whose amount is not a plain number, as in 1.2K."""
    cells = grid.row(i)
    for j in np.flatnonzero(grid.words[i]).tolist():
        if not re.fullmatch(_LIKE_AMOUNT, cells[j]):
            continue
        label = next(filter(None, reversed(cells[:j])), "")
        heading = headings[j] if headings else ""
        meaning = _meaning(label, heading)
        if meaning in ("cash", "loan"):
            yield Figure(grid, i, label or heading, cells[j], None, meaning)


def _in_cells(grid: Grid, i: int, headings: list[str], decimal: str | None) -> Iterator[Figure]:
    cells = grid.row(i)
    places = np.flatnonzero(grid.numbers[i]).tolist()
    words = np.flatnonzero(grid.words[i]).tolist()
    codes = [cells[j] for j in words if code_in(cells[j]) == cells[j]]
    headings = headings or [""] * len(cells)
    for j in places:
        before = [cells[k] for k in words if k < j and cells[k] not in codes]
        label = before[-1] if before else "".join(codes[:1])
        meaning = _meaning(label, headings[j])
        by_label = _meaning(label, "") != "unknown"
        if by_label and meaning == _meaning(label, "") and {j - 1, j + 1} & set(places):
            meaning = _meaning_among(j, places, cells, headings, meaning)
        if meaning == "total" and not by_label and columns_headed("asset", headings):
            meaning = "unknown"  # the total value of one holding
        is_footnote = j == 0 and len(cells[j]) == 1 and not headings[j]
        is_change = meaning == "unknown" and cells[j].startswith("+")
        if cells[j].endswith("%") or is_change or is_footnote:
            meaning = "descriptive"
        currency = code_in(" ".join([cells[j], headings[j], label, *codes]))
        amount = _amount(cells[j], grid, decimal)
        if amount and meaning == "cash" and {*cells[j + 1 : j + 3]} & _DEBIT:
            amount = -abs(amount)
        if by_label or not headings[j]:
            yield Figure(grid, i, label, cells[j], amount, meaning, currency)
        else:
            yield Figure(grid, i, headings[j], cells[j], amount, meaning, currency, label)


def _meaning_among(
    j: int, places: list[int], cells: list[str], headings: list[str], meaning: Meaning
) -> Meaning:
    """Of several figures after one label, only one is what the label says."""
    amounts = [k for k in places if not cells[k].endswith("%")] or places
    balance = next((k for k in amounts if _is_balance(headings[k])), None)
    if j == (amounts[0] if balance is None else balance) or meaning == "descriptive":
        return meaning
    return "descriptive" if balance is not None or cells[j] == cells[amounts[0]] else "unknown"


def _is_balance(heading: str) -> bool:
    return is_called(heading, _BALANCE) and not mentions(heading, f"{DESCRIPTIVE}|{_PART}")


def _meaning(label: str, heading: str) -> Meaning:
    """By the words before a figure and those over it."""
    if mentions(heading, DESCRIPTIVE):
        return "descriptive"
    if is_called(label, rf"({TOTAL})( \(?({CODES})\)?)?") and mentions(
        heading, f"{CASH}|{DEBT}|{MARGIN}"
    ):
        return "descriptive"  # the sum of the accounts above it
    # A loan stays one under a heading such as Balance.
    for text in (label, heading) if mentions(label, DEBT) else (heading, label):
        if mentions(text, DESCRIPTIVE):
            return "descriptive"
        if mentions(text, f"{DEBT}|{MARGIN}"):
            return "descriptive" if mentions(text, SPENDABLE) else "loan"
        if mentions(text, CASH) and not mentions(text, r"\b(incl\w*|plus|securities|flows?)\b"):
            return "spendable" if mentions(text, SPENDABLE) else "cash"
        if mentions(text, SPENDABLE):
            return "descriptive" if mentions(text, "margin|credit|borrow") else "spendable"
    if is_called(label, MONEY) and is_called(heading, r"(\w+ )?(balance|amount|betrag)"):
        return "cash"
    if is_called(label, WHOLE_ACCOUNT) or is_called(heading, WHOLE_ACCOUNT):
        return "total"
    return "unknown"


def _amount(text: str, grid: Grid, decimal: str | None) -> float | None:
    cell = grid_of([[text]], separator=grid.separator or "comma")
    for mark in (None, decimal):
        try:
            return float(read_numbers(cell, np.array([0]), [0], mark)[0][0, 0])
        except DataError:
            continue
    return None
