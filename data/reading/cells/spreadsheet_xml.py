"""Excel 2003 XML, which some vendors still export under an .xls name."""

import re
from collections.abc import Iterator
from xml.etree import ElementTree

from ...common import MAX_ROWS, DataError, check_cells
from .grid import Grid, grid_of

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{_NAMESPACE}}}"
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)")
_MOST_COLUMNS = 16_384


def is_spreadsheet_xml(text: str) -> bool:
    return text[:100].lstrip().startswith("<") and _NAMESPACE in text[:4096]


def xml_grids(text: str) -> list[Grid]:
    try:
        # Exporters write "S&P" as it is. Escaping it also leaves no entity to expand.
        book = ElementTree.fromstring(_BARE_AMPERSAND.sub("&amp;", text.lstrip()))
        sheets = book.iter(f"{_SS}Worksheet")
        return [grid_of(_rows(sheet), sheet.get(f"{_SS}Name", "")) for sheet in sheets]
    except DataError:
        raise
    except (ElementTree.ParseError, ValueError) as error:
        raise DataError("The XML workbook is damaged. Save it again as .xlsx or CSV.") from error


def _rows(sheet: ElementTree.Element) -> Iterator[list[str]]:
    n_rows = 0
    for row in sheet.iter(f"{_SS}Row"):
        skipped = min(_skipped(row, n_rows), MAX_ROWS)
        n_rows += skipped + 1
        yield from [[]] * skipped
        cells: list[str] = []
        for cell in row.iter(f"{_SS}Cell"):
            cells += [""] * min(_skipped(cell, len(cells)), _MOST_COLUMNS)
            merged = min(int(cell.get(f"{_SS}MergeAcross", 0)), _MOST_COLUMNS)
            cells += [_text(cell), *[""] * merged]
            check_cells(n_rows, len(cells))
        yield cells


def _skipped(element: ElementTree.Element, n_before: int) -> int:
    """Empty rows and cells are left out, and the next one gives its position."""
    return max(0, int(element.get(f"{_SS}Index", 0)) - 1 - n_before)


def _text(cell: ElementTree.Element) -> str:
    if (content := cell.find(f"{_SS}Data")) is None:
        return ""
    text = "".join(content.itertext())
    is_decimal = content.get(f"{_SS}Type") == "Number" and re.fullmatch(r"-?\d+\.\d+", text)
    return f"{text}e0" if is_decimal else text  # as for other workbooks
