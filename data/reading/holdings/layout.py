"""Which table of a file holds the assets, and what can be chosen about reading it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ...common import (
    MAX_ASSET_TABLE_ROWS,
    SEPARATORS,
    DataError,
    LimitError,
    NoTableError,
    Quote,
    Reading,
    Tickers,
    UnclearError,
    listed,
)
from ..cells.files import File, unpack
from ..cells.findings import Findings
from ..cells.grid import Grid
from ..cells.sheets import grids_of
from .columns import assign_columns
from .conventions import in_usual_form
from .last_prices import at_last_prices, own_spellings
from .line import HOLDINGS
from .lines import accounts_of
from .sections import Section, find_sections, is_known_heading, without_headings

NO_HEADING = (
    "No row names the columns. An asset table needs a column called asset, and any of sector, "
    "min weight, max weight, current weight, shares and expected return."
)


@dataclass(frozen=True)
class AssetReading:
    """What the user says about a file. Whatever is left out is detected."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """For a role, its heading, its number from 1, or "none"."""
    accounts: tuple[str, ...] = ()
    decimal: str | None = None
    encoding: str | None = None
    section: int | None = None
    """Which of the file's tables, from 1."""


@dataclass(frozen=True)
class AssetLayout:
    section: Section
    sections: list[Section]
    columns: dict[str, int]
    notes: tuple[str, ...]
    grids: list[Grid]
    """Every sheet of the file."""

    @property
    def accounts(self) -> list[str]:
        grid = self.section.grid
        rows = self.section.rows
        figures = [j for role, j in self.columns.items() if role in HOLDINGS]
        named = zip(accounts_of(self.section, self.columns), rows, strict=True)
        return list(dict.fromkeys(x for x, i in named if x and grid.numbers[i, figures].any()))


def find_layout(
    file: File, tickers: Tickers, reading: AssetReading, quotes: Mapping[str, Quote]
) -> AssetLayout:
    """The table of a file that holds the assets, with the roles of its columns."""
    sections, grids, notes = _split(file, tickers, reading.encoding)
    if reading.section is None and len(sections) == 1:
        section = sections[0]
    elif reading.section is None:
        section = max(sections, key=lambda each: _merit(each, tickers))
    elif 0 < reading.section <= len(sections):
        section = sections[reading.section - 1]
    else:
        problem = f"There is no table {reading.section}."
        raise UnclearError(problem, "asset_section", map(str, range(1, len(sections) + 1)))
    tickers.spellings = own_spellings(section, tickers, quotes)
    if tickers.spellings:
        spelled = (f"{cell} as {name}" for cell, name in tickers.spellings.items())
        notes.append(f"Matched to the data by their prices: {listed(spelled, 5)}.")
    columns = assign_columns(section, tickers, reading.columns)
    if not reading.columns.keys() & {"shares", "price", "value"}:
        columns |= at_last_prices(section, columns, tickers, quotes)
    return AssetLayout(section, sections, columns, tuple(notes), grids)


class _Merit(NamedTuple):
    """Of a table as the one that holds the assets, the weightiest first."""

    has_names: bool
    lists_positions: bool
    has_known_assets: bool
    n_holding_columns: int


def _merit(section: Section, tickers: Tickers) -> _Merit:
    columns = assign_columns(section, tickers, {})
    names = section.cells(columns["asset"]) if "asset" in columns else []
    return _Merit(
        bool(names),
        not section.lists_transactions,
        any(name in tickers or tickers.inside(name) for name in names),
        min(len(columns.keys() & set(HOLDINGS)), 2),
    )


class _Split(NamedTuple):
    sections: list[Section]
    grids: list[Grid]
    notes: list[str]


def _split(file: File, tickers: Tickers, encoding: str | None) -> _Split:
    """A table of words gives no clue to its separator but the heading, so each is tried."""
    refusals: list[DataError] = []
    doubtful: list[_Split] = []
    for split in _splits(file, tickers, encoding, refusals):
        is_known = any(is_known_heading(section.headings) for section in split.sections)
        # Long headings that are split at their spaces give known words by chance.
        if is_known and not any(_finds_assets(earlier, tickers) for earlier in doubtful):
            return split
        if split.sections:
            doubtful.append(split)
    if refusals:
        raise refusals[0]
    if not doubtful:
        raise NoTableError(NO_HEADING)
    return max(doubtful, key=lambda split: max(_merit(x, tickers) for x in split.sections))


def _finds_assets(split: _Split, tickers: Tickers) -> bool:
    return any(_merit(section, tickers).has_known_assets for section in split.sections)


def _splits(
    file: File, tickers: Tickers, encoding: str | None, refusals: list[DataError]
) -> Iterator[_Split]:
    for member in unpack([file]):
        for separator in SEPARATORS:
            found = Findings()
            reading = Reading(separator=separator, encoding=encoding)
            try:
                grids = grids_of(member, reading, found, _check_lines)
            except LimitError:
                raise
            except DataError as error:
                refusals.append(error)
                continue
            _check_rows(max((grid.shape[0] for grid in grids if grid.shape[1] > 1), default=0))
            grids = [in_usual_form(grid, tickers, found.notes) for grid in grids]
            usable = [grid for grid in grids if grid.shape[1] > 1]
            sections = [section for grid in usable for section in find_sections(grid, tickers)]
            if not sections and len(usable) == 1:
                sections = without_headings(usable[0], tickers)
            yield _Split(sections, grids, found.notes)
            if not any(grid.separator for grid in grids):
                break


def _check_lines(text: str, _: Reading) -> None:
    _check_rows(text.count("\n") or text.count("\r"))


def _check_rows(n_rows: int) -> None:
    if n_rows > MAX_ASSET_TABLE_ROWS:
        raise LimitError(
            f"An asset table may have {MAX_ASSET_TABLE_ROWS:,} rows at most, and this has "
            f"{n_rows:,}. Give a row for each holding, and load a history of prices as the data."
        )
