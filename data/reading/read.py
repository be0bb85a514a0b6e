"""Files in, one panel out."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

from ..common import (
    MAX_ROWS,
    Beside,
    DataError,
    LimitError,
    NoTableError,
    Panel,
    Reading,
    UnclearError,
    check_size,
    count,
    listed,
    quoted,
)
from .cells.binary import PARQUET_MAGIC
from .cells.files import File, unpack
from .cells.findings import Findings
from .cells.grid import Grid
from .cells.sheets import grids_of
from .cells.text import split_text
from .moments.layout import find_matrix
from .moments.read import read_moments
from .prices.blocks import Block, find_blocks, side_by_side
from .prices.columns import distinct
from .prices.content import ask_for_units
from .prices.join import join_on_date
from .prices.kind import interpret
from .prices.layout import read_block
from .prices.preview import preview_of
from .prices.year_by_month import unfold_years

_PREVIEW_CHARACTERS = 1_000_000
_MOST_PREVIEWS = 20
_KINDS = {"prices": "prices", "returns": "returns in fractions", "percent": "returns in percent"}


def read_files(files: Sequence[File], reading: Reading) -> Panel:
    if reading.moments:
        return _read_stated_moments(files, reading)
    panels: list[Panel] = []
    notes: list[str] = []
    for file in unpack(files):
        found = Findings()
        try:
            panels.append(_read_file(file, reading, found))
        except DataError as error:
            error.preview = preview_of(file.name, found)
            error.args = (f"{file.name}: {error}",)
            if not (file.archived and isinstance(error, NoTableError)):
                raise
            notes.append(f"Skipped {error}")
    if not panels:
        raise DataError(" ".join(notes) or "There is no file to read. Give at least one.")
    prices = [panel.title for panel in panels if panel.kind == "prices"]
    if 0 < len(prices) < len(panels):
        raise DataError(
            f"Some files hold prices ({listed(prices, 3)}) and the others returns. Load one kind."
        )
    titles = [panel.title for panel in panels]
    notes += _by_file(titles, [panel.notes for panel in panels])
    return Panel(
        join_on_date([panel.values for panel in panels], notes),
        panels[0].kind,
        listed((file.name for file in files), 2),
        tuple(notes),
        reading.frequency,
        _by_file(titles, [panel.detected for panel in panels]),
        panels[0].tables,
        panels[0].fields,
        currencies={name: code for panel in panels for name, code in panel.currencies.items()},
        clocks={name: hours for panel in panels for name, hours in panel.clocks.items()},
        previews=tuple(each for panel in panels[:_MOST_PREVIEWS] for each in panel.previews),
        beside=reduce(Beside.joined, (panel.beside for panel in panels)),
    )


def _read_stated_moments(files: Sequence[File], reading: Reading) -> Panel:
    found, title = Findings(), listed((file.name for file in files), 2)
    try:
        grids = [
            grid
            for file in unpack(files)
            for grid in grids_of(file, reading, found, _refuse_oversize_early)
        ]
        if reading.table:
            grids = _sheet_first(grids, reading.table)
        found.grid = next(iter(grids), None)
        return read_moments(grids, title, reading, found.notes)
    except DataError as error:
        error.preview = preview_of(title, found)
        error.args = (f"{title}: {error}",)
        raise


def _sheet_first(grids: list[Grid], wanted: str) -> list[Grid]:
    names = [grid.name or str(n) for n, grid in enumerate(grids, 1)]
    for n, name in enumerate(names):
        if wanted.casefold() in (name.casefold(), str(n + 1)):
            return [grids[n], *grids[:n], *grids[n + 1 :]]
    raise UnclearError(f"There is no sheet {quoted(wanted)}. Which is meant?", "table", names)


def _by_file(titles: list[str], remarks: list[tuple[str, ...]]) -> tuple[str, ...]:
    """Each remark once, after the files that it is about."""
    if len(titles) == 1:
        return remarks[0]
    about = defaultdict(list)
    for title, texts in zip(titles, remarks, strict=True):
        for text in texts:
            about[text].append(title)
    return tuple(f"{listed(names, 5)}: {text}" for text, names in about.items())


def _read_file(file: File, reading: Reading, found: Findings) -> Panel:
    if file.content.startswith(PARQUET_MAGIC):
        reading = replace(reading, decimal=reading.decimal or "point")
    block, tables = _find_table(file, reading, found)
    parts = [block] if reading.date_column or reading.key_column else side_by_side(block)
    frame = join_on_date([read_block(x, file.stem, reading, found) for x in parts], found.notes)
    frame, kind = interpret(frame, reading, found)
    left_out = {f"asset {name}" for name in found.currencies.keys() - set(frame.columns)}
    found.roles |= {j: "not used" for j, role in found.roles.items() if role in left_out}
    headings = " ".join([file.stem, *(cell for row in block.headings for cell in row[:20])])
    if kind != "prices" and re.search(r"(?<![a-z])(log|ln)[\W_]*ret", headings, re.IGNORECASE):
        found.notes.append(
            "The file speaks of log returns, but its values are used as simple returns, which "
            "understates the means. Load prices or simple returns instead."
        )
    detected = ", ".join(dict.fromkeys([_KINDS[kind], *found.detected]))
    return Panel(
        frame,
        kind,
        file.name,
        tuple(dict.fromkeys(found.notes)),
        detected=(detected,),
        tables=tables,
        fields=tuple(found.fields),
        currencies={name: code for name, code in found.currencies.items() if code},
        clocks=found.clocks,
        beside=found.beside,
        previews=tuple(filter(None, [preview_of(file.name, found)])),
    )


def _find_table(file: File, reading: Reading, found: Findings) -> tuple[Block, tuple[str, ...]]:
    """The table to read, and the names of all."""
    blocks, unfolded = [], []
    grids = grids_of(file, reading, found, _refuse_oversize_early)
    found.grid = next(iter(grids), None)
    if not reading.table and not reading.header_row:
        _ask_if_only_moments(grids)
    for grid in grids:
        if monthly := None if reading.date_column else unfold_years(grid):
            unfolded.append(monthly)
        blocks += find_blocks(monthly) if monthly else find_blocks(grid, reading.header_row)
    if not blocks and reading.header_row:
        raise NoTableError(
            f"No numbers were found below row {reading.header_row}. Set another header row."
        )
    block, tables = _choose_table(blocks, reading.table, found.notes)
    if block.grid in unfolded:
        found.notes.append(
            "The table is laid out by year and month, and was read as monthly rows. "
            "Other figures in it, such as the year's total, were not used."
        )
    return block, tables


def _ask_if_only_moments(grids: list[Grid]) -> None:
    """A workbook may have a matrix beside the history that it was made from."""
    if any(grid.dates.sum() > 2 for grid in grids):
        return
    matrix = next(filter(None, (find_matrix(grid, stated=False) for grid in grids)), None)
    if matrix and all(grid.shape[0] <= 4 * len(matrix.names) + 20 for grid in grids):
        raise ask_for_units(matrix.names)


def _refuse_oversize_early(text: str, reading: Reading) -> None:
    """The top of a large file shows its width, and whether each line is a date."""
    if len(text) < 8 * _PREVIEW_CHARACTERS:
        return
    n_rows, n_assets, found = 0, 0, Findings()
    try:
        top = split_text(text[: text.rfind("\n", 0, _PREVIEW_CHARACTERS) + 1], reading.separator)
        for block in find_blocks(top, reading.header_row)[:1]:
            n_assets = read_block(block, "", reading, found).shape[1]
            n_rows = 0 if found.long or n_assets == 1 else text.count("\n")
    except LimitError:
        raise
    except DataError:
        return  # the whole file may settle what its top leaves unclear
    # Titles, blank lines and further tables are lines too, so only a clear excess is refused here.
    check_size(n_rows if n_rows > 2.1 * MAX_ROWS else 0, n_assets)


def _choose_table(
    blocks: list[Block], wanted: str | None, notes: list[str]
) -> tuple[Block, tuple[str, ...]]:
    if not blocks:
        raise NoTableError(
            "No rows of numbers were found. Give a table of prices or returns, with one row for "
            "each date, and check the separator."
        )
    # A few numbers above the header, or on a cover sheet, are not a table.
    longest = max(len(block.rows) for block in blocks)
    blocks = [block for block in blocks if len(block.rows) >= min(longest, 3)]
    names = distinct([block.name or f"Table {n}" for n, block in enumerate(blocks, 1)], [])
    choices = {str(n + 1): n for n in range(len(names))}
    choices |= {name.casefold(): n for n, name in enumerate(names)}
    if wanted and wanted.casefold() not in choices:
        raise UnclearError(f"There is no table {quoted(wanted)}. Which is meant?", "table", names)
    first = next(n for n, block in enumerate(blocks) if len(block.rows) >= min(longest / 10, 20))
    chosen = choices[wanted.casefold()] if wanted else first
    if len(blocks) > 1:
        others = listed((quoted(name) for n, name in enumerate(names) if n != chosen), 8)
        notes.append(
            f"The file has {count(len(blocks), 'table')}. Read {quoted(names[chosen])}; set the "
            f"table to read another: {others}."
        )
    return blocks[chosen], tuple(names)
