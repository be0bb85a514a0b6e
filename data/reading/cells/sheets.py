"""A file of any format as grids of text."""

import re
from collections.abc import Callable

from ...common import NoTableError, Reading
from .binary import PARQUET_MAGIC, WORKBOOK_MAGIC, parquet_grid, workbook_grids
from .files import File
from .findings import Findings
from .grid import Grid
from .spreadsheet_xml import is_spreadsheet_xml, xml_grids
from .text import decode, split_text


def grids_of(
    file: File, reading: Reading, found: Findings, check_size: Callable[[str, Reading], None]
) -> list[Grid]:
    """A grid for each sheet. `check_size` may refuse a text before the work of splitting it."""
    if file.content.startswith(WORKBOOK_MAGIC):
        found.detected.append("workbook")
        return list(workbook_grids(file.content))
    if file.content.startswith(PARQUET_MAGIC):
        found.detected.append("DataFrame" if file.from_frame else "Parquet")
        return [parquet_grid(file.content)]
    text, encoding = decode(file.content, reading.encoding, found.notes)
    if not text or text.isspace():
        raise NoTableError("The file is empty. Export or download it again.")
    if is_spreadsheet_xml(text):
        found.detected.append("XML workbook")
        return xml_grids(text)
    if re.match(r"\s*(<(!doctype|html|\?xml|table)|\{\s*\"|\[\s*[{\[])", text[:200], re.IGNORECASE):
        raise NoTableError("This is a web page, XML or JSON. Save the table as CSV or .xlsx.")
    check_size(text, reading)
    grid = split_text(text, reading.separator)
    found.detected += [f"{encoding} text", f"{grid.separator} between cells"]
    return [grid]
