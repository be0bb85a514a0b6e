"""Workbooks and Parquet files, as grids of text."""

import datetime as dt
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...common import DataError, check_bytes, check_cells
from .files import ZIP_MAGIC
from .grid import Grid, grid_of, tidy

WORKBOOK_MAGIC = (ZIP_MAGIC, b"\xd0\xcf\x11\xe0")
PARQUET_MAGIC = b"PAR1"
_DAMAGED = "The workbook is damaged or locked with a password. Save it again as .xlsx or CSV."


def workbook_grids(content: bytes) -> Iterator[Grid]:
    """One grid for each sheet, the hidden ones last."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        _check_extent(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        # A chart keeps a copy of the numbers that it draws.
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ != SheetTypeEnum.ChartSheet]
        for sheet in sorted(sheets, key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible):
            rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            name = sheet.name
            if not content.startswith(ZIP_MAGIC) and _garbled(rows):
                name, rows = _with_text_from_xlrd(content, name, rows)
            yield grid_of(([_as_text(cell) for cell in row] for row in rows), name)
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise DataError(_DAMAGED) from error
    except BaseException as error:
        # Calamine's panics have no class that can be imported, and are not an Exception.
        if not isinstance(error, OverflowError) and type(error).__name__ != "PanicException":
            raise
        raise DataError(
            "A cell is formatted as a date or a duration, but is far too large for one. "
            "Format it as a number, or save the sheet as CSV."
        ) from None


def _garbled(rows: list[list[Any]]) -> bool:
    """Calamine reads the wide letters of some .xls files as two each, of which one is NUL."""
    return any(isinstance(cell, str) and "\0" in cell for row in rows[:200] for cell in row)


def _with_text_from_xlrd(
    content: bytes, name: str, rows: list[list[Any]]
) -> tuple[str, list[list[Any]]]:
    import xlrd  # type: ignore[import-untyped]

    name = name.replace("\0", "")
    try:
        sheet = xlrd.open_workbook(file_contents=content, logfile=io.StringIO()).sheet_by_name(name)
        return name, [
            [sheet.cell_value(i, j) if isinstance(x, str) and x else x for j, x in enumerate(row)]
            for i, row in enumerate(rows)
        ]
    except Exception as error:  # xlrd lets the errors of its parser through
        raise DataError(_DAMAGED) from error


def _check_extent(content: bytes) -> None:
    """A sheet is read as a full rectangle, so one far-off cell can make a tiny file enormous."""
    if not content.startswith(ZIP_MAGIC):
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        for part in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]*\.xml", part):
                n_rows, letters = 0, set()
                for cell in re.finditer(rb' r="([A-Z]{1,3})(\d+)"[^>/]*>', archive.read(part)):
                    letters.add(cell[1])
                    n_rows = max(n_rows, int(cell[2]))
                check_cells(n_rows, max(map(_column_number, letters), default=0))


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _as_text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer():
            return str(int(cell))
        # The exponent marks the point as a decimal point, whatever the text cells around it use.
        return repr(cell) if "e" in repr(cell) else f"{cell!r}e0"
    return cell.isoformat() if isinstance(cell, dt.date) else str(cell)


def parquet_grid(content: bytes) -> Grid:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        about = file.metadata
        check_cells(about.num_rows, about.num_columns)
        check_bytes(sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups)))
        frame = file.read().to_pandas()
    except DataError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise DataError("The Parquet file is damaged or cut short. Export it again.") from error
    if _counts_years(frame.index):
        frame = frame.reset_index(names="Year", allow_duplicates=True)
    elif not isinstance(frame.index, pd.RangeIndex):
        frame = frame.reset_index(
            names=[name or "" for name in frame.index.names], allow_duplicates=True
        )
    depth = frame.columns.nlevels
    parts = []
    for label, column in frame.items():
        heading = [str(part) for part in (label if depth > 1 else [label])]
        parts += [pa.array(heading, pa.large_string()), _column_as_text(column)]
    cells = tidy(pa.concat_arrays(parts or [pa.array([], pa.large_string())]))
    return Grid(cells, np.full(frame.shape[1], depth + len(frame))).transposed()


def _counts_years(index: pd.Index) -> bool:
    ranged = isinstance(index, pd.RangeIndex) and len(index) > 0
    return ranged and index.min() >= 1800 and index.max() <= dt.date.today().year


def _column_as_text(column: pd.Series) -> pa.Array:
    if column.dtype == object:
        column = column.map(lambda x: x.decode(errors="replace") if isinstance(x, bytes) else x)
    values = column.to_numpy(float, na_value=np.nan) if column.dtype.kind == "f" else None
    cells = pa.array(values if values is not None else column.astype(str), from_pandas=True)
    if isinstance(cells, pa.ChunkedArray):
        cells = cells.combine_chunks()
    return pc.fill_null(cells.cast(pa.large_string()), "")
