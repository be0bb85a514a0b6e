"""One table, wide, long or of a single asset, as one column of numbers per asset."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..errors import DataError, NoTableError
from ..limits import check_size
from ..options import ALL_COLUMNS, Reading
from ..wording import count, listed, quoted
from .amounts import read_numbers
from .blocks import Block, date_column, trim
from .columns import (
    Label,
    choose_field,
    column_names,
    counter_column,
    distinct,
    label_columns,
    refuse_unlabelled_bars,
    symbol_column,
)
from .dates import read_dates
from .order import oldest_first, pivot
from .patterns import matches
from .vocabulary import is_date_heading, plain


@dataclass
class Findings:
    """What reading a file turned up."""

    notes: list[str] = field(default_factory=list)
    detected: list[str] = field(default_factory=list)
    fields: list[str] = field(default_factory=list)
    with_percent_sign: set[str] = field(default_factory=set)
    long: bool = False


def read_block(block: Block, stem: str, reading: Reading, found: Findings) -> pd.DataFrame:
    """`stem` names the asset where the table does not."""
    dates = date_column(block)
    block = trim(block, dates, reading.header, found.notes)
    if len(block.rows) < 2:
        raise NoTableError("The table has fewer than two rows of numbers. Give a longer history.")
    names = column_names(block, dates)
    index, taken = _read_index(block, names, dates, reading, found)
    symbol = None if dates is None else symbol_column(block, names, index, taken)
    symbols = None if symbol is None else block.grid.column(block.rows, symbol)
    if symbol is not None:
        taken.add(symbol)
    columns = _value_columns(block, names, taken, found.notes if symbol is None else [])
    labels = _choose_columns(block, names, columns, symbol is not None, reading.column, found)
    columns = list(labels)
    check_size(index.nunique(), len(columns))

    values, decimal_comma = read_numbers(block.grid, block.rows, columns, reading.decimal)
    found.detected += ["decimal comma"] * decimal_comma
    assets = _name_assets(labels, stem, found.notes if symbol is None else [])
    _report_unreadable(
        block, columns, [names[j] for j in columns] if symbols else assets, found.notes
    )
    signs = matches(block.grid.take(block.rows, columns), ".*%.*").reshape(values.shape).any(0)
    if symbols is None:
        if not found.fields and reading.column is None:
            refuse_unlabelled_bars(values, assets)
        found.detected.append("one asset" if len(assets) == 1 else "one column per asset")
        frame = oldest_first(pd.DataFrame(values, index, assets), found.notes)
    else:
        found.long = True
        found.detected.append("one row per asset and date")
        frame = pivot(index, symbols, values[:, 0], found.notes)
    found.with_percent_sign.update(frame.columns[np.broadcast_to(signs, frame.shape[1])])
    return frame


def _read_index(
    block: Block, names: list[str], dates: int | None, reading: Reading, found: Findings
) -> tuple[pd.Index, set[int]]:
    """The dates or numbers of the rows, and the columns that they came from."""
    grid, rows = block.grid, block.rows
    parts = {plain(names[j]): j for j in block.columns}
    if "year" in parts and "month" in parts and dates in (parts["year"], None):
        sources = [parts[part] for part in ("year", "month", "day") if part in parts]
        glue = "-"
    else:
        sources = [] if dates is None else [dates]
        clock = parts.get("time")
        if (
            sources
            and clock is not None
            and matches(grid.take(rows, [clock]), r"\d\d?:\d\d.*").all()
        ):
            sources.append(clock)
        glue = " "
    numeric = [j for j in block.columns if j not in sources and grid.numbers[rows, j].all()]
    counter = counter_column(block, names, numeric if sources else block.columns)
    taken = {*sources} if counter is None else {*sources, counter}
    if counter is not None:
        found.detected.append(f"row numbers in column {counter + 1}")
    if sources:
        cells = [
            glue.join(row) for row in zip(*(grid.column(rows, j) for j in sources), strict=True)
        ]
        index, order = read_dates(cells, reading.date_order, found.notes)
        found.detected.append(f"{order} dates" if order else f"dates like {cells[0]}")
        return index, taken | {j for part, j in parts.items() if part in ("year", "month", "day")}
    for j in block.columns:
        if is_date_heading(names[j]) and j != counter and not _are_period_labels(block, j):
            raise DataError(
                f"{quoted(grid.column(rows, j)[0])} in column {quoted(names[j])} is not a date. "
                "Write dates as 2024-01-31, or remove the column."
            )
    found.detected.append("no dates")
    if counter is None:
        found.notes.append("No dates were found, so the first row is taken as the oldest.")
        return pd.RangeIndex(1, len(rows) + 1), taken
    return pd.Index([int(cell) for cell in grid.column(rows, counter)]), taken


def _are_period_labels(block: Block, j: int) -> bool:
    return bool(matches(block.grid.take(block.rows, [j]), r"(t|day|week|month|period) ?\d+").all())


def _value_columns(block: Block, names: list[str], taken: set[int], notes: list[str]) -> list[int]:
    grid = block.grid
    numbers = grid.numbers[block.rows].sum(axis=0)
    others = (grid.words | grid.dates)[block.rows].sum(axis=0)
    free = [j for j in block.columns if j not in taken]
    if text := [names[j] or f"column {j + 1}" for j in free if others[j] > numbers[j]]:
        notes.append(f"Ignored columns of text: {listed(text)}.")
    columns = [j for j in free if others[j] <= numbers[j] and (numbers[j] or names[j])]
    if not numbers[columns].any():
        raise NoTableError("No column holds numbers. Check the separator and the decimal mark.")
    return columns


def _choose_columns(
    block: Block,
    names: list[str],
    columns: list[int],
    long: bool,
    wanted: str | None,
    found: Findings,
) -> dict[int, Label]:
    """One column for each asset."""
    if wanted == ALL_COLUMNS and not long:
        return {j: Label(names[j]) for j in columns}
    labels = {} if long else label_columns(block, names, columns)
    if not any(label.field for label in labels.values()):
        if not long and not wanted:
            return labels
        labels = {j: Label(field=names[j] or f"Asset {n}") for n, j in enumerate(columns, 1)}
    filled = block.grid.numbers[block.rows].sum(axis=0) > 0
    found.fields = list(dict.fromkeys(x.field for j, x in labels.items() if x.field and filled[j]))
    chosen = choose_field(found.fields, wanted)
    if len(found.fields) > 1:
        unused = listed((field for field in found.fields if field != chosen), 8)
        found.notes.append(f"Used the column {quoted(chosen)}, and not {unused}.")
    kept = {j: label for j, label in labels.items() if plain(label.field) == plain(chosen)}
    if len(kept) > 1 and len({label.asset for label in kept.values()}) == 1:
        kept = {j: label for j, label in kept.items() if label.field == chosen}
    if lost := {x.asset for x in labels.values()} - {x.asset for x in kept.values()}:
        found.notes.append(f"Left out, for having no {quoted(chosen)}: {listed(sorted(lost))}.")
    return kept


def _name_assets(labels: dict[int, Label], stem: str, notes: list[str]) -> list[str]:
    names = [label.asset for label in labels.values()]
    if len(names) == 1:
        return [names[0] or stem]
    if not all(names):
        notes.append("Columns without a name are called Asset and their position.")
    return distinct([name or f"Asset {n}" for n, name in enumerate(names, 1)], notes)


def _report_unreadable(
    block: Block, columns: list[int], names: list[str], notes: list[str]
) -> None:
    grid, rows = block.grid, block.rows
    bad = np.argwhere((grid.words | grid.dates)[rows][:, columns])
    if len(bad):
        cells = (
            f"{quoted(grid.row(rows[i])[columns[j]])} ({names[j]}, row {rows[i] + 1})"
            for i, j in bad[:5]
        )
        notes.append(
            f"Took {count(len(bad), 'unreadable cell')} as missing{', such as' * (len(bad) > 5)}: "
            f"{listed(cells)}."
        )
    short = rows[grid.lengths[rows] <= max(columns)]
    if len(short):
        notes.append(
            f"Rows that end early were taken to lack their last values: {listed(short + 1, 5)}. "
            "If a cell is missing from the middle of one, correct it."
        )
