"""What labels the rows of a table: dates, a counter, or nothing."""

import pandas as pd

from ...common import DataError, Reading, quoted
from ..cells.findings import Findings
from ..cells.patterns import matches
from .blocks import Block
from .columns import counter_column
from .dates import read_dates
from .trading_days import Stamps
from .vocabulary import is_date_heading, plain


def read_index(
    block: Block, names: list[str], dates: int | None, reading: Reading, found: Findings
) -> tuple[Stamps, set[int]]:
    """The dates or numbers of the rows, and the columns that hold such things."""
    grid, rows = block.grid, block.rows
    if reading.date_column and dates is not None and _numbers_periods(block, dates):
        found.detected.append(f"row numbers in column {dates + 1}")
        found.roles[dates] = "row number"
        return Stamps(pd.Index([int(cell) for cell in grid.column(rows, dates)])), {dates}
    parts = _date_parts(block, names)
    cells, sources = _date_cells(block, names, dates, parts)
    numeric = [j for j in block.columns if j not in sources and grid.numbers[rows, j].all()]
    counter = counter_column(block, names, numeric if sources else block.columns)
    taken = set(sources)
    if counter is not None:
        taken.add(counter)
        found.roles[counter] = "row number"
        found.detected.append(f"row numbers in column {counter + 1}")
    if sources:
        found.roles |= dict.fromkeys(sources, "date")
        stamps, order = read_dates(cells, reading.date_order, found.notes)
        found.detected.append(f"{order} dates" if order else f"dates like {cells[0]}")
        return stamps, taken | set(parts.values())
    _refuse_unreadable_dates(block, names, taken)
    found.detected.append("no dates")
    if counter is None:
        found.notes.append("No dates were found, so the first row is taken as the oldest.")
        return Stamps(pd.RangeIndex(1, len(rows) + 1)), taken
    return Stamps(pd.Index([int(cell) for cell in grid.column(rows, counter)])), taken


def _numbers_periods(block: Block, j: int) -> bool:
    cells = block.grid.column(block.rows, j)
    return _all_match(block, j, r"\d{1,6}") and min(map(int, cells)) <= 1


def _date_parts(block: Block, names: list[str]) -> dict[str, int]:
    """Columns of years, months and days. DAY is also a ticker, so the cells must fit too."""
    named = {plain(names[j]): j for j in block.columns}
    return {
        part: named[part]
        for part in ("year", "month", "day")
        if part in named and _all_match(block, named[part], r"\d{1,4}|[a-z]+")
    }


def _date_cells(
    block: Block, names: list[str], dates: int | None, parts: dict[str, int]
) -> tuple[list[str], list[int]]:
    """Each row's date as text, and the columns that it is put together from."""
    if {"year", "month"} <= parts.keys() and dates in (parts["year"], None):
        sources, glue = list(parts.values()), "-"
    elif dates is None:
        return [], []
    else:
        clocks = [j for j in block.columns if j == dates + 1 or plain(names[j]) == "time"]
        sources, glue = (
            [dates, *(j for j in clocks if _all_match(block, j, r"\d\d?:\d\d.*") and j != dates)],
            " ",
        )
    columns = (block.grid.column(block.rows, j) for j in sources)
    return [glue.join(row) for row in zip(*columns, strict=True)], sources


def _refuse_unreadable_dates(block: Block, names: list[str], taken: set[int]) -> None:
    """A table that has dates must not be read as if it had none: it may be newest first."""
    for j in block.columns:
        may_be_an_asset = j > 0 and block.grid.numbers[block.rows, j].any()
        if j in taken or may_be_an_asset or not is_date_heading(names[j]):
            continue
        if not _all_match(block, j, r"(t|day|week|month|period) ?\d+"):
            raise DataError(
                f"{quoted(block.grid.column(block.rows, j)[0])} in column {quoted(names[j])} is "
                "not a date. Write dates as 2024-01-31, or set the date column to another."
            )


def _all_match(block: Block, j: int, pattern: str) -> bool:
    return bool(matches(block.grid.take(block.rows, [j]), pattern).all())
