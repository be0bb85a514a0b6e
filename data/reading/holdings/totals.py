"""What a statement says that its holdings come to, and cash that it lists apart from them."""

import math
import re
from itertools import takewhile

import numpy as np

from ...common import DataError, listed
from ..cells.amounts import read_numbers
from .headings import says, unaccented
from .kinds import Line
from .sections import Section

_CASH_LABEL = (
    r"((ending|total|available|free) )?cash( (balance|available|(&|and) (cash )?\w+))?\W*"
    r"|kontostand\W*|barbestand\W*"
)
_TOTAL_LABEL = r"total( (account|portfolio))?( value)?\W*|net (asset|account|liquidation) value\W*"
_SUMMARY_LABEL = r"(total )?(total|present|current|market|portfolio|account) value\W*"
_CLOSE = 0.002


def worth(line: Line) -> float | None:
    counted = line.figures.get("shares") if line.kind == "cash" else None
    return line.figures.get("value", counted)


def cash_elsewhere(section: Section, decimal: str | None, doubts: list[str]) -> list[Line]:
    """The first balance of cash outside the table, with the total that stands near it."""
    grid = section.grid
    outside = np.setdiff1d(np.flatnonzero(grid.numbers.any(axis=1)), section.rows).tolist()
    found = [i for i in outside if _label(grid.row(i), _CASH_LABEL) and not grid.dates[i].any()]
    lines = [_line(section, i, _CASH_LABEL, "cash", decimal) for i in found]
    if not (cash := next((line for line in lines if line.figures), None)):
        if lines:
            doubts.append(
                f"Cash outside the table of holdings is not counted: {listed(lines, 3)}. "
                "Add it to the table, in a row named cash."
            )
        return []
    near = [i for i in outside if abs(i - cash.row) < 9 and _label(grid.row(i), _TOTAL_LABEL)]
    return [cash, *(_line(section, i, _TOTAL_LABEL, "total", decimal) for i in near[:1])]


def total_above(section: Section, decimal: str | None) -> list[Line]:
    """From a summary over the table."""
    rows = np.flatnonzero(section.grid.numbers[: section.top].sum(axis=1) == 1).tolist()
    found = [i for i in rows if _label(section.grid.row(i), _SUMMARY_LABEL)]
    return [_line(section, i, _SUMMARY_LABEL, "total", decimal) for i in found[:1]]


def _label(cells: list[str], pattern: str) -> str:
    """The last text before the row's figures, if it fits."""
    texts = takewhile(lambda cell: not re.search(r"\d", cell), cells)
    label = ["", *filter(None, texts)][-1]
    return label if re.fullmatch(pattern, unaccented(label)) else ""


def _line(section: Section, i: int, pattern: str, kind: str, decimal: str | None) -> Line:
    """It has a value if the row has one number, or one under a heading such as Total."""
    grid = section.grid
    line = Line(i, _label(grid.row(i), pattern), grid.row(i), "", kind=kind)
    places = np.flatnonzero(grid.numbers[i]).tolist()
    top = next((k for k in range(i, -1, -1) if grid.words[k, places].all()), None)
    if len(places) > 1 and top is not None:
        places = [j for j in places if says(grid.row(top)[j], "(current)?(total|value|balance)")]
    if len(places) == 1:
        try:
            line.figures["value"] = float(
                read_numbers(grid, np.array([i]), places, decimal)[0][0, 0]
            )
        except DataError:
            line.figures.clear()
    return line


def file_total(lines: list[Line], notes: list[str], doubts: list[str]) -> float | None:
    """The total that the file states, or else the sum of its values if every holding has one."""
    held = [line for line in lines if line.kind != "total" and line.holds]
    values = [worth(line) for line in held]
    read = math.fsum(value for value in values if value is not None)
    stated = [x for line in lines if line.kind == "total" and (x := worth(line)) is not None]
    complete = bool(held) and None not in values
    if not stated:
        return read if complete else None
    cash = sum(worth(line) or 0.0 for line in held if line.kind == "cash")
    readings = [sum(stated), *stated]  # of several accounts, or one of them is the grand total
    for beside in (0.0, cash):  # a total of the securities alone
        for total in readings:
            if math.isclose(total + beside, read, rel_tol=_CLOSE):
                notes.append(f"The rows add up to the file's own total of {total + beside:,.2f}.")
                return total + beside
    total = min(readings, key=lambda total: abs(total - read))
    if complete:
        doubts.append(
            f"The file's own total is {total:,.2f}, but the rows that were read add up to "
            f"{read:,.2f}. Check the columns, and add any missing money in a row named cash."
        )
    return total
