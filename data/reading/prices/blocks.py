"""Where in a grid the tables are: their headings, their rows, and the column that dates them."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ...common import CHOICES, DataError, Ints, Mask, UnclearError, count, listed, quoted
from ..cells.grid import Grid
from ..cells.patterns import matches

_MOST_HEADING_ROWS = 6
_WHOLE = r"\d+(\.0+)?"
_CLOCK = r"\d{1,2}:\d\d(:\d\d)? ?([ap]\.?m\.?)?( ?[a-z]{2,4})?"
_SUMMARY = r"(grand |sub)?(totals?|sum|summe|gesamt|average|avg|mean|median|std|stdev|min|max)\W*"


@dataclass(frozen=True, eq=False)
class Block:
    grid: Grid
    above: Ints
    """The rows of headings and titles."""
    rows: Ints
    columns: list[int]
    skipped: tuple[int, ...] = ()
    """Rows of text among the data."""
    header: int | None = None
    """The row of names, if the user gave it."""

    @property
    def name(self) -> str:
        titles = [i for i in self.above[-3:] if self.grid.filled[i].sum() == 1]
        return self.grid.name or (max(self.grid.row(titles[-1]), key=len)[:80] if titles else "")

    @property
    def headings(self) -> list[list[str]]:
        rows = self.above[-_MOST_HEADING_ROWS:] if self.header is None else [self.header]
        return [self.grid.row(i) for i in rows]

    def share(self, mask: Mask, j: int) -> float:
        """The share of a column's filled cells that are in `mask`."""
        return mask[self.rows, j].sum() / max(1, self.grid.filled[self.rows, j].sum())


def find_blocks(grid: Grid, header_row: int | None = None) -> list[Block]:
    """The tables of a grid, from the top. A new one starts under each new heading."""
    if not grid.numbers.any():
        return []
    if grid.dates.sum(axis=1).max() > max(2, grid.dates.sum(axis=0).max()):
        grid, header_row = grid.transposed(), None  # the dates run along a row
    data = np.flatnonzero(_data_rows(grid))
    text = np.flatnonzero(grid.filled.any(axis=1))
    if header_row:
        data, text = data[data >= header_row], text[text >= header_row - 1]
    text = np.setdiff1d(text, data)
    if not len(data):
        return []
    texts_above = np.searchsorted(text, data)
    runs = [0, *np.flatnonzero(np.diff(texts_above)) + 1, len(data)]
    found: list[tuple[Ints, list[Ints], list[int]]] = []
    for start, stop in pairwise(runs):
        above = text[texts_above[start - 1] if start else 0 : texts_above[start]]
        if not found or _starts_a_table(grid, above, found[-1][0], len(found[-1][1][0])):
            found.append((above, [], []))
        else:
            found[-1][2].extend(above.tolist())
        found[-1][1].append(data[start:stop])
    columns = list(range(grid.shape[1]))
    blocks = [Block(grid, a, np.concatenate(r), columns, tuple(s)) for a, r, s in found]
    if header_row:
        blocks[0] = replace(blocks[0], header=header_row - 1)
    return [block for block in blocks if grid.numbers[block.rows].any()]


def _data_rows(grid: Grid) -> Mask:
    numeric = grid.numbers.sum(axis=0) > grid.words.sum(axis=0)
    numbers, words = (mask[:, numeric].sum(axis=1) for mask in (grid.numbers, grid.words))
    column = int(grid.dates.sum(axis=0).argmax())
    dated = grid.dates[:, column]
    data = dated | ((numbers > 0) & (numbers >= words))
    before = np.flatnonzero(data[: dated.argmax()]).tolist()
    if len(before) < 3:
        data[[i for i in before if _is_row_of_codes(grid, i, column)]] = False
    return data


def _is_row_of_codes(grid: Grid, i: int, dates: int) -> bool:
    """A word where the date would be, then whole numbers: a heading, though it looks like data."""
    row = grid.row(i)
    labelled = grid.words[i, dates] and not re.search(r"\d", row[dates])
    return bool(labelled) and all(row[j].isdigit() for j in np.flatnonzero(grid.numbers[i]))


def _starts_a_table(grid: Grid, above: Ints, previous: Ints, n_rows_before: int) -> bool:
    """A remark, a row of N/A or the same heading again is only an interruption."""
    if len(above) == 1 and len(previous) and grid.row(above[0]) == grid.row(previous[-1]):
        return False
    if (grid.words[above].sum(axis=1) >= 2).any():
        return True
    # One name is a heading only under a title, or under a line or two of details about the file.
    return bool(grid.words[above, 1:].any()) and (len(above) > 1 or n_rows_before < 3)


def side_by_side(block: Block) -> list[Block]:
    """Split a table in which each asset has its own column of dates, as Bloomberg lays them out."""
    grid = block.grid
    dated = grid.dates[block.rows].sum(axis=0) > 0.5 * grid.filled[block.rows].sum(axis=0)
    parts = [list(range(*ends)) for ends in pairwise([*np.flatnonzero(dated), grid.shape[1]])]
    numeric = grid.numbers[block.rows].sum(axis=0) > 0
    if len(parts) < 2 or numeric[: parts[0][0]].any() or not all(numeric[p].any() for p in parts):
        return [block]
    if any(block.share(grid.words, j) > 0.5 for j in block.columns):
        return [block]  # a long table, whose second date is just another field
    return [
        replace(block, columns=part, rows=block.rows[grid.filled[block.rows][:, part].any(1)])
        for part in parts
    ]


def trim(block: Block, dates: int | None, header: str | None, notes: list[str]) -> Block:
    """Move headings that look like data out of the rows, and leave out totals."""
    grid, rows = block.grid, block.rows
    if dates is None:
        n_headings = int(_first_row_is_heading(block, header))
        summary = grid.words[rows, 0] & matches(grid.take(rows, [0]), _SUMMARY)
    else:
        dated = (grid.dates | grid.numbers)[rows, dates]
        if not dated.any():
            raise DataError(f"Column {dates + 1} holds no dates. Set the date column to another.")
        rows, dated = _without_live_row(grid, rows, dated, dates, notes)
        n_headings = int(dated.argmax())
        summary = ~dated & (np.arange(len(rows)) >= n_headings)
        for i in rows[~dated]:
            _refuse_undated_values(block, i, dates, i < rows[dated][0], i > rows[dated][-1])
    if left_out := sorted([*block.skipped, *rows[summary].tolist()]):
        shown = (f"row {i + 1} ({quoted(next(filter(None, grid.row(i))))})" for i in left_out[:200])
        notes.append(
            f"Skipped {count(len(left_out), 'row')} of text or totals: {listed(shown, 3)}."
        )
    above = np.concatenate([block.above, rows[:n_headings]])
    rows = rows[n_headings:][~summary[n_headings:]]
    return replace(block, above=above[:0] if header == "no" else above, rows=rows)


def _without_live_row(
    grid: Grid, rows: Ints, dated: Mask, dates: int, notes: list[str]
) -> tuple[Ints, Mask]:
    """A download made while the market is open can start or end with the price at that moment."""
    ends = np.unique([0, len(rows) - 1])
    live = ends[matches(grid.take(rows[ends], [dates]), _CLOCK)]
    for i in rows[live]:
        notes.append(
            f"Dropped row {i + 1}: it has a time ({grid.row(i)[dates]}) and no date, so it is a "
            "live price and no close."
        )
    return np.delete(rows, live), np.delete(dated, live)


def _refuse_undated_values(block: Block, i: int, dates: int, first: bool, last: bool) -> None:
    row = block.grid.row(i)
    label = row[dates]
    numbers = [row[j] for j in block.columns if block.grid.numbers[i, j]]
    worded = not re.search(r"\d", label)
    heading = first and worded and all(number.isdigit() for number in numbers)
    if not (heading or (last and worded) or re.fullmatch(_SUMMARY, label.lower())):
        found = f"{quoted(label)} is not a date" if label else "it has no date"
        remedy = "Correct or remove the row"
        if first:
            remedy += ", or set it as the header row"
        raise DataError(f"Row {i + 1} has values, but {found}. {remedy}.")


def _first_row_is_heading(block: Block, header: str | None) -> bool:
    """Whether numbers name the columns of a table without dates, as stock codes do in Asia."""
    grid, (first, *rest) = block.grid, block.rows
    if block.header is not None:
        return False
    if header == "no" or (grid.words[block.above].sum(axis=1) >= 2).any() or not rest:
        return False
    if header == "yes":
        return not len(block.above) or grid.shape[1] > 1
    names = [
        cell for cell, number in zip(grid.row(first), grid.numbers[first], strict=True) if number
    ]
    if not all(name.isdigit() for name in names) or len(set(names)) < max(2, len(names)):
        return False
    if matches(grid.take(np.array(rest[:20]), block.columns), f"{_WHOLE}|").all():
        return False
    labelled = not grid.numbers[first, 0] and grid.numbers[rest[0], 0]
    if labelled or names == [str(i) for i in range(len(names))]:
        return True
    raise UnclearError(
        f"The first row ({listed(names, 3)}) may hold names or values. Is it a header?",
        "header",
        CHOICES["header"],
    )
