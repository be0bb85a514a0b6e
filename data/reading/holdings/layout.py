"""Which table of a file holds the assets, and what can be chosen about reading it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from ...common import SEPARATORS, DataError, NoTableError, Reading, Tickers, UnclearError, listed
from ..cells.files import File, unpack
from ..cells.findings import Findings
from ..cells.sheets import grids_of
from .columns import assign_columns
from .kinds import HOLDINGS
from .lines import accounts_of
from .sections import Section, find_sections, is_known_heading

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

    @property
    def accounts(self) -> list[str]:
        grid, rows = self.section.grid, self.section.rows
        figures = [j for role, j in self.columns.items() if role in HOLDINGS]
        named = zip(accounts_of(self.section, self.columns), rows, strict=True)
        return list(dict.fromkeys(x for x, i in named if x and grid.numbers[i, figures].any()))


def find_layout(file: File, tickers: Tickers, reading: AssetReading) -> AssetLayout:
    sections, notes = _sections(file, tickers, reading.encoding)
    if reading.section is None:
        section = max(sections, key=lambda each: _merit(each, tickers))
    elif 0 < reading.section <= len(sections):
        section = sections[reading.section - 1]
    else:
        problem = f"There is no table {reading.section}."
        raise UnclearError(problem, "asset_section", map(str, range(1, len(sections) + 1)))
    if others := [f"{n} ({x.name})" for n, x in enumerate(sections, 1) if x is not section]:
        number = sections.index(section) + 1
        notes.append(
            f"Read the file's table {number} ({section.name}), and not {listed(others, 5)}."
        )
    columns = assign_columns(section, tickers, reading.columns)
    return AssetLayout(section, sections, columns, tuple(notes))


def _merit(section: Section, tickers: Tickers) -> tuple[bool, bool, bool, int]:
    columns = assign_columns(section, tickers, {})
    names = section.cells(columns["asset"]) if "asset" in columns else []
    return (
        bool(names),
        not section.lists_transactions,
        any(name in tickers for name in names),
        min(len(columns.keys() & set(HOLDINGS)), 2),
    )


def _sections(
    file: File, tickers: Tickers, encoding: str | None
) -> tuple[list[Section], list[str]]:
    """A table of words gives no clue to its separator but the heading, so each is tried."""
    refusals: list[DataError] = []
    doubtful = []
    for sections, notes in _splits(file, tickers, encoding, refusals):
        if any(is_known_heading(section.headings) for section in sections):
            return sections, notes
        doubtful += [(sections, notes)] if sections else []
    if refusals:
        raise refusals[0]
    if not doubtful:
        raise NoTableError(NO_HEADING)
    return max(doubtful, key=lambda each: max(_merit(section, tickers) for section in each[0]))


def _splits(
    file: File, tickers: Tickers, encoding: str | None, refusals: list[DataError]
) -> Iterator[tuple[list[Section], list[str]]]:
    for member in unpack([file]):
        for separator in SEPARATORS:
            found = Findings()
            try:
                grids = grids_of(
                    member, Reading(separator=separator, encoding=encoding), found, lambda *_: None
                )
            except DataError as error:
                refusals.append(error)
                continue
            usable = [grid for grid in grids if grid.shape[1] > 1]
            yield [each for grid in usable for each in find_sections(grid, tickers)], found.notes
            if not any(grid.separator for grid in grids):
                break
