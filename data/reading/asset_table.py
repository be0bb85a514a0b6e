"""An asset table from a file, in any of the formats and notations that prices may have."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from ..common import (
    FIGURES,
    GROUP_SEPARATOR,
    MAX_ASSETS,
    SEPARATORS,
    AssetRow,
    AssetTable,
    DataError,
    Floats,
    Ints,
    LimitError,
    NoTableError,
    Reading,
    UnclearError,
    listed,
    quoted,
)
from .amounts import read_numbers
from .files import File, unpack
from .findings import Findings
from .grid import Grid
from .read import grids_of

# What a heading may say, once its punctuation and units are gone. The first choices come first.
_HEADINGS = {
    "asset": ("asset", "ticker", "symbol", "stock", "security", "code", "instrument", "name"),
    "sector": ("sector", "gics sector", "group", "groups", "industry"),
    "min_weight": ("min weight", "minimum weight", "least weight", "min", "minimum"),
    "max_weight": ("max weight", "maximum weight", "max", "maximum", "cap"),
    "lower_bound": ("lower bound",),
    "upper_bound": ("upper bound",),
    "market_weight": ("market weight", "benchmark weight", "index weight", "market cap"),
    "current_weight": ("current weight", "weight", "current", "portfolio weight", "allocation"),
    "shares": ("shares", "current shares", "quantity", "qty", "units"),
    "expected_return": ("expected return", "return", "mean", "forecast"),
}
_WEIGHTS = ("current_weight", "min_weight", "max_weight", "lower_bound", "upper_bound")
_MOST_TITLE_ROWS = 30


def read_asset_table(file: File) -> tuple[AssetTable, tuple[str, ...]]:
    """The table, with notes on everything assumed."""
    try:
        return _read(file)
    except DataError as error:
        # The options for reading are the prices' own, so a question cannot be answered here.
        remedy = " Write such figures without a thousands mark." * isinstance(error, UnclearError)
        raise DataError(f"{file.name}: {error}{remedy}") from error


def _read(file: File) -> tuple[AssetTable, tuple[str, ...]]:
    for member in unpack([file]):
        for grid, found in _readings(member):
            for top in range(min(grid.shape[0], _MOST_TITLE_ROWS)):
                if columns := _columns(grid.row(top)):
                    return _table(grid, top, columns, found.notes), tuple(found.notes)
    raise NoTableError(
        "No row names the columns. An asset table needs a column called asset, and any of sector, "
        "min weight, max weight, current weight, shares and expected return."
    )


def _readings(file: File) -> Iterator[tuple[Grid, Findings]]:
    """A table of words gives no clue to its separator but the heading, so each is tried."""
    for separator in SEPARATORS:
        found = Findings()
        yield from ((grid, found) for grid in grids_of(file, Reading(separator=separator), found))


def _columns(cells: list[str]) -> dict[str, int]:
    """Where each column is, if this row is the heading."""
    words = [re.sub(r"\(.*?\)|\bin %|\bpct\b|\bpercent\b", "", cell.casefold()) for cell in cells]
    keys = [re.sub(r"[\W_]+", "", text) for text in words]
    columns = {}
    for name, headings in _HEADINGS.items():
        spellings = [text.replace(" ", "") + plural for text in headings for plural in ("", "s")]
        if known := [keys.index(key) for key in spellings if key in keys]:
            columns[name] = known[0]
    if columns and "asset" not in columns and not keys[0]:  # pandas leaves its index unnamed
        columns["asset"] = 0
    return columns if "asset" in columns and sum(map(bool, cells)) > 1 else {}


def _table(grid: Grid, top: int, columns: dict[str, int], notes: list[str]) -> AssetTable:
    heading, rows = grid.row(top), np.arange(top + 1, grid.shape[0])
    names = grid.column(rows, columns["asset"]) if rows.size else []
    used = [bool(name) and not re.fullmatch(r"(?i)(grand )?totals?:?|#.*", name) for name in names]
    rows, names = rows[used], [name for name, use in zip(names, used, strict=True) if use]
    _check_names(names)
    others = {cell: j for j, cell in enumerate(heading) if cell and j not in columns.values()}
    if others:
        notes.append(f"Other columns, used only where a limit names them: {listed(others, 8)}.")
    words = (grid.words | grid.dates)[rows].sum(axis=0)
    texts = {cell: grid.column(rows, j) for cell, j in others.items() if words[j]}
    numbers = _figures(grid, rows, {c: j for c, j in others.items() if not words[j]}, names)

    figures = _figures(grid, rows, {n: j for n, j in columns.items() if n in FIGURES}, names)
    marked = {
        name
        for name, j in columns.items()
        if any("%" in cell for cell in [heading[j], *grid.column(rows, j)])
    }
    _to_percent(figures, marked, notes)
    sectors = grid.column(rows, columns["sector"]) if "sector" in columns else [""] * len(names)
    return AssetTable(
        tuple(
            AssetRow(
                name,
                sector.replace("|", GROUP_SEPARATOR) or None,
                numbers=tuple((c, float(x[i])) for c, x in numbers.items() if not np.isnan(x[i])),
                labels=tuple((c, cells[i]) for c, cells in texts.items() if cells[i]),
                **{
                    c: None if np.isnan(x[i]) else float(f"{x[i]:.13g}") for c, x in figures.items()
                },
            )
            for i, (name, sector) in enumerate(zip(names, sectors, strict=True))
        )
    )


def _check_names(names: list[str]) -> None:
    if not names:
        raise NoTableError("The asset table has a heading and no assets. Add a row for each.")
    if len(names) > 2 * MAX_ASSETS:
        raise LimitError(f"An asset table may have {2 * MAX_ASSETS:,} rows at most. Keep fewer.")
    if twice := [name for name, times in Counter(names).items() if times > 1]:
        raise DataError(f"More than one row for {listed(twice, 5)}. Give each asset one row.")


def _figures(
    grid: Grid, rows: Ints, columns: dict[str, int], names: list[str]
) -> dict[str, Floats]:
    """A limit that cannot be read is refused, as leaving it out would loosen the mandate."""
    places = list(columns.values())
    if not places:
        return {}
    for i, j in np.argwhere((grid.words | grid.dates)[rows][:, places]):
        cell, label = grid.row(rows[i])[places[j]], list(columns)[j].replace("_", " ")
        raise DataError(
            f"The {label} of {names[i]} is {quoted(cell)}. Give a number, or leave the cell empty."
        )
    return dict(zip(columns, read_numbers(grid, rows, places, None)[0].T.copy(), strict=True))


def _to_percent(figures: dict[str, Floats], marked: set[str], notes: list[str]) -> None:
    """Spreadsheets store 5% as 0.05. Current weights that add up to about 1 show that."""
    small = [
        name
        for name in (*_WEIGHTS, "expected_return")
        if name in figures
        and name not in marked
        and 0 < np.nan_to_num(np.abs(figures[name])).max() <= 1
    ]
    if not small:
        return
    labels = listed(name.replace("_", " ") for name in small)
    if "current_weight" in small and 0.9 <= np.nansum(figures["current_weight"]) <= 1.1:
        for name in small:
            figures[name] *= 100
        notes.append(f"The current weights add up to about 1, so 0.05 is read as 5% in: {labels}.")
    else:
        notes.append(
            f"Read as percent, though no figure is above 1: {labels}. If 0.05 means 5%, write 5."
        )
