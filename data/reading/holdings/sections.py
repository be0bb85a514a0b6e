"""Where in a file its tables of assets begin and end."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...common import DataError, Floats, Ints, Tickers
from ..cells.amounts import read_numbers
from ..cells.grid import Grid
from ..cells.patterns import matches
from .headings import (
    BUY,
    LOOSE_AMOUNT,
    LOOSE_SHARES,
    LOOSE_VALUE,
    ROLES,
    SELL,
    columns_headed,
    names_transactions,
    says,
)
from .labels import is_called, mentions

NO_TOP = -1
_MOST_TITLE_ROWS = 30
_MOST_ROWS_SEARCHED = 20_000
_LONGEST_HEADING = 80


@dataclass(eq=False)
class Section:
    """A table. Its heading may come again, as it does for each account of a statement."""

    grid: Grid
    top: int
    """The row of its headings, or `NO_TOP`."""
    titles: dict[int, str] = field(default_factory=dict)
    """Its rows, each with the line that stands over its own heading."""
    tops: dict[int, int] = field(default_factory=dict)
    """Its rows again, each with the row of its own heading."""

    @cached_property
    def headings(self) -> list[str]:
        if self.top == NO_TOP:
            return [f"Column {j + 1}" for j in range(self.grid.shape[1])]
        return self.grid.row(self.top)

    @property
    def rows(self) -> Ints:
        return np.array(list(self.titles), dtype=np.int64)

    @property
    def name(self) -> str:
        sheet = f"{self.grid.name}, " if self.grid.name else ""
        return f"{sheet}row {max(self.top, 0) + 1}"

    def cells(self, j: int) -> list[str]:
        return self.grid.column(self.rows, j) if self.titles else []

    @cached_property
    def text_columns(self) -> list[int]:
        """Those with anything but numbers in them."""
        texts = self.grid.filled[self.rows] & ~self.grid.numbers[self.rows]
        return np.flatnonzero(texts.any(axis=0)).tolist()

    @cached_property
    def figures(self) -> dict[int, Floats]:
        """Each column of numbers whose decimal mark is clear, with NaN where a cell has none."""
        # The labels of the short rows below a table say nothing about its columns.
        widths = self.grid.filled[self.rows].sum(axis=1)
        wide = self.rows[2 * widths >= widths.max(initial=0)]
        numbers = self.grid.numbers[self.rows].sum(axis=0)
        words = self.grid.words[wide].sum(axis=0)
        columns = np.flatnonzero((numbers > 0) & (numbers >= words)).tolist()
        with suppress(DataError):
            if columns:
                figures = read_numbers(self.grid, self.rows, columns, None)[0]
                return dict(zip(columns, figures.T, strict=True))
        found = {}
        for j in columns:
            with suppress(DataError):
                found[j] = read_numbers(self.grid, self.rows, [j], None)[0][:, 0]
        return found

    @property
    def decimal_mark(self) -> str | None:
        """The one that its own figures show, if they show any."""
        cells = self.grid.take(self.rows, range(self.grid.shape[1]))
        marks = {"point": r".*\d\.\d\d", "comma": r".*\d,\d\d"}
        shown = [name for name, pattern in marks.items() if matches(cells, pattern).any()]
        return shown[0] if len(shown) == 1 else None

    @cached_property
    def trade_sides(self) -> list[int]:
        """The columns that say of each row whether it was bought or sold. A rating does not."""
        found = []
        for j in self.text_columns:
            heading = self.headings[j]
            cells = [cell for cell in self.cells(j)[:200] if cell]
            n_trades = sum(
                is_called(cell, f"{BUY}|{SELL}")
                for cell in cells
                if len(cell) > 1 or not cell.isascii()
            )
            opinion = mentions(heading, "rating|recommend|consensus|analyst|signal|opinion|view")
            if (
                n_trades
                and not opinion
                and (names_transactions(heading) or n_trades > 0.6 * len(cells))
            ):
                found.append(j)
        return found

    @cached_property
    def lists_transactions(self) -> bool:
        if not self.grid.dates[self.rows].any():
            return False
        is_position = any(mentions(x, "(market|current) (price|value)") for x in self.headings)
        sides = {cell for j in self.trade_sides for cell in self.cells(j) if cell}
        if is_position and sides and all(is_called(side, BUY) for side in sides):
            return False  # purchases alone, at today's prices, are lots
        return any(map(names_transactions, self.headings)) or bool(
            self.trade_sides and not is_position
        )


def find_sections(grid: Grid, tickers: Tickers) -> list[Section]:
    """Under headings that are known, or else under the first row that could be one."""
    worded = (grid.words.sum(axis=1) > 0) & (grid.filled.sum(axis=1) > 1)
    figures = (grid.numbers | grid.dates).sum(axis=1)
    possible = np.flatnonzero(worded & (2 * figures < grid.filled.sum(axis=1)))
    tops: list[int] = []
    for i in possible[:_MOST_ROWS_SEARCHED].tolist():
        at_the_top = not tops and i < _MOST_TITLE_ROWS
        if (at_the_top or _stands_apart(grid, i, tops)) and _opens_a_table(grid, i, tickers):
            tops.append(i)
    sections: dict[tuple[str, ...], Section] = {}
    if not tops:
        first = [grid.row(i) for i in _unknown_heading(grid, possible, tickers)]
        tops = [i for i in possible[:_MOST_ROWS_SEARCHED].tolist() if grid.row(i) in first]
    for top in tops:
        section = sections.setdefault(tuple(grid.row(top)), Section(grid, top))
        rows = list(_rows_under(grid, top, set(tops), tickers))
        section.tops |= dict.fromkeys(rows, top)
        section.titles |= dict.fromkeys(rows, _title(grid, top))
    return list(sections.values())


def without_headings(grid: Grid, tickers: Tickers) -> list[Section]:
    """The whole grid as one table, if it starts with an asset and at least two figures."""
    rows = np.flatnonzero(grid.filled.any(axis=1)).tolist()
    if rows and grid.numbers[rows[0]].sum() > 1 and any(x in tickers for x in grid.row(rows[0])):
        return [Section(grid, NO_TOP, dict.fromkeys(rows, ""))]
    return []


def is_known_heading(cells: list[str]) -> bool:
    """Whether it names the assets and something else that is known."""
    assets = columns_headed("asset", cells) or ([] if cells[0] else [0])  # pandas names no index
    if not assets:
        return False
    loose = f"{LOOSE_VALUE}|{LOOSE_SHARES}|{LOOSE_AMOUNT}"
    others = {j for role in ROLES[1:] for j in columns_headed(role, cells)}
    others |= {j for j, cell in enumerate(cells) if cell and says(cell, loose)}
    return bool(others - {assets[0]})


def _stands_apart(grid: Grid, i: int, tops: list[int]) -> bool:
    """Within a table of words, an asset called Holding in the sector Industry is no heading."""
    if grid.numbers[i].any():
        return False
    if grid.filled[i - 1].sum() < 2 or grid.numbers[i - 1].any():
        return True
    return grid.row(i)[1].casefold() == "header" or bool(tops and grid.row(i) == grid.row(tops[-1]))


def _opens_a_table(grid: Grid, i: int, tickers: Tickers) -> bool:
    cells = grid.row(i)
    if max(map(len, cells)) > _LONGEST_HEADING:
        return False
    if not columns_headed("asset", cells) and (cells[0] or grid.numbers[i].any()):
        return False
    named = sum(bool(columns_headed(role, cells)) for role in ROLES)
    return is_known_heading(cells) and (named > 2 or not any(cell in tickers for cell in cells))


def _unknown_heading(grid: Grid, possible: Ints, tickers: Tickers) -> list[int]:
    """The widest row of words above the first asset."""
    first = range(min(grid.shape[0], _MOST_TITLE_ROWS))
    with_assets = (i for i in first if any(x in tickers or tickers.inside(x) for x in grid.row(i)))
    above = possible[possible < next(with_assets, len(first))].tolist()
    named = [i for i in above if columns_headed("asset", grid.row(i))]
    widest = max(reversed(named or above), key=lambda i: grid.filled[i].sum(), default=None)
    return [] if widest is None else [widest]


def _rows_under(grid: Grid, top: int, tops: set[int], tickers: Tickers) -> Iterator[int]:
    heading = grid.row(top)
    after_gap = False
    # Some statements start each line with the name of its table, and then its kind.
    prefix = heading[0] if heading[1].casefold() == "header" else None
    for i in range(top + 1, grid.shape[0]):
        cells = grid.row(i)
        n_filled = grid.filled[i].sum()
        if i in tops or (prefix and n_filled and (cells[0] != prefix or cells[1] == heading[1])):
            return
        words_only = n_filled > 1 and not grid.numbers[i].any()
        names_account = (
            n_filled == 2
            and columns_headed("account", cells[:1])
            and not {i + 1, i + 2, i + 3}.isdisjoint(tops)
        )
        if names_account:
            return
        if after_gap and words_only and not any(cell in tickers for cell in cells):
            under_figures = grid.words[i][grid.numbers[top + 1 : i].any(axis=0)].any()
            if under_figures or _is_prose(cells) or "date" in map(str.lower, cells):
                return
        if n_filled and not (prefix and cells[1].casefold() != "data"):
            yield i
        after_gap = not n_filled or (after_gap and n_filled == 1)


def _is_prose(cells: list[str]) -> bool:
    return any(len(cell.split()) > 8 for cell in cells) or len(cells[0].split()) > 4


def _title(grid: Grid, top: int) -> str:
    above = [i for i in range(max(top - 2, 0), top) if grid.filled[i].any()]
    # "Account, Pension" may stand further up, over the account's balances.
    for i in range(top - 1, max(top - 7, -1), -1):
        cells = list(filter(None, grid.row(i)))
        if len(cells) == 2 and columns_headed("account", cells[:1]):
            return cells[1][:60]
    if not above or grid.filled[above[-1]].sum() > 1:
        return ""
    return re.sub(r"\s+", " ", max(grid.row(above[-1]), key=len))[:60]
