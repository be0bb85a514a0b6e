"""Where in a grid the tables are: their headings, their rows, and the column that dates them."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..common import CHOICES, DataError, Ints, Mask, UnclearError, count, listed, quoted
from .grid import Grid
from .patterns import matches
from .vocabulary import is_date_heading

_MOST_HEADING_ROWS = 6
_WHOLE = r"\d+(\.0+)?"
_SUMMARY = r"(grand |sub)?(totals?|sum|summe|gesamt|average|avg|mean|median|std|stdev|min|max)\W*"
_YEAR_MONTH = r"(18|19|20)\d\d(0[1-9]|1[0-2])"
_COMPACT_DAY = rf"{_YEAR_MONTH}(0[1-9]|[12]\d|3[01])(\.0+)?"
_OTHER_NUMERIC_DATES = rf"{_YEAR_MONTH}|[2-5]\d{{4}}|1\d{{9}}(\d{{3}})?|(18|19|20)\d\d"


@dataclass(frozen=True, eq=False)
class Block:
    grid: Grid
    above: Ints
    """The rows of headings and titles."""
    rows: Ints
    columns: list[int]
    skipped: tuple[int, ...] = ()
    """Rows of text among the data."""

    @property
    def name(self) -> str:
        titles = [i for i in self.above[-3:] if self.grid.filled[i].sum() == 1]
        return self.grid.name or (max(self.grid.row(titles[-1]), key=len)[:80] if titles else "")

    @property
    def headings(self) -> list[list[str]]:
        return [self.grid.row(i) for i in self.above[-_MOST_HEADING_ROWS:]]

    def share(self, mask: Mask, j: int) -> float:
        """The share of a column's filled cells that are in `mask`."""
        return mask[self.rows, j].sum() / max(1, self.grid.filled[self.rows, j].sum())


def find_blocks(grid: Grid) -> list[Block]:
    """The tables of a grid, from the top. A new one starts under each new heading."""
    if not grid.numbers.any():
        return []
    if grid.dates.sum(axis=1).max() > max(2, grid.dates.sum(axis=0).max()):
        grid = grid.transposed()  # the dates run along a row
    data = np.flatnonzero(_data_rows(grid))
    text = np.setdiff1d(np.flatnonzero(grid.filled.any(axis=1)), data)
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
    return [block for block in blocks if grid.numbers[block.rows].any()]


def _data_rows(grid: Grid) -> Mask:
    numeric = grid.numbers.sum(axis=0) > grid.words.sum(axis=0)
    numbers, words = (mask[:, numeric].sum(axis=1) for mask in (grid.numbers, grid.words))
    dated = grid.dates[:, grid.dates.sum(axis=0).argmax()]
    return dated | ((numbers > 0) & (numbers >= words))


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


def date_column(block: Block) -> int | None:
    grid = block.grid
    headings = [*block.headings, grid.row(block.rows[0])]
    named = [j for j in block.columns if any(is_date_heading(row[j]) for row in headings)]
    counts = grid.dates[block.rows].sum(axis=0)
    spelled = [j for j in block.columns if counts[j] and block.share(grid.dates, j) > 0.5]
    if spelled:
        return max(spelled, key=lambda j: (counts[j], j in named))
    first = next(j for j in block.columns if grid.filled[block.rows, j].any())
    return next((j for j in (*named, first) if _holds_numeric_dates(block, j, j in named)), None)


def _holds_numeric_dates(block: Block, j: int, named: bool) -> bool:
    """Whole prices can look like 200103 or 45123, so such dates need a heading or a steady step."""
    cells = block.grid.take(block.rows[block.grid.numbers[block.rows, j]], [j])
    if not len(cells):
        return False
    if matches(cells, _COMPACT_DAY).mean() > 0.9:
        return True
    if named:  # but DT and DAY are also tickers
        spelling = r"\d{4,}([.,].*)?|\d\d\.\d{4}" if j == 0 else r"\d{4,}"
        return bool(matches(cells, spelling).mean() > 0.9)
    if len(cells) < 3 or not matches(cells, _OTHER_NUMERIC_DATES).all():
        return False
    steps = np.diff(cells.cast("int64").to_numpy())
    one_way = (steps >= 0).all() or (steps <= 0).all()
    steady = np.abs(steps - np.median(steps)) <= np.abs(np.median(steps)) * 0.15
    return bool(one_way and np.median(steps) != 0 and steady.mean() >= 0.5)


def trim(block: Block, dates: int | None, header: str | None, notes: list[str]) -> Block:
    """Move headings that look like data out of the rows, and leave out totals."""
    grid, rows = block.grid, block.rows
    if dates is None:
        n_headings = int(_first_row_is_heading(block, header))
        summary = grid.words[rows, 0] & matches(grid.take(rows, [0]), _SUMMARY)
    else:
        dated = (grid.dates | grid.numbers)[rows, dates]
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


def _refuse_undated_values(block: Block, i: int, dates: int, first: bool, last: bool) -> None:
    row = block.grid.row(i)
    label = row[dates]
    numbers = [row[j] for j in block.columns if block.grid.numbers[i, j]]
    worded = not re.search(r"\d", label)
    heading = first and worded and all(number.isdigit() for number in numbers)
    if not (heading or (last and worded) or re.fullmatch(_SUMMARY, label.lower())):
        found = f"{quoted(label)} is not a date" if label else "it has no date"
        raise DataError(f"Row {i + 1} has values, but {found}. Correct or remove the row.")


def _first_row_is_heading(block: Block, header: str | None) -> bool:
    """Whether numbers name the columns of a table without dates, as stock codes do in Asia."""
    grid, (first, *rest) = block.grid, block.rows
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
