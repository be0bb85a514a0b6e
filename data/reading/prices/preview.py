"""The rows to show beside the reading of a file."""

import re

import numpy as np

from ...common import Preview
from ..cells.findings import Findings

_MOST_COLUMNS = 60
_HEADING_ROWS, _DATA_ROWS = 10, 5


def preview_of(name: str, found: Findings) -> Preview | None:
    if (grid := found.grid) is None:
        return None
    filled = np.flatnonzero(grid.filled.any(axis=1))
    first = int(np.searchsorted(filled, found.first_row))
    shown = filled[max(0, first - _HEADING_ROWS) : first + _DATA_ROWS]
    columns = range(min(grid.shape[1], _MOST_COLUMNS))
    headings = [found.headings.get(j, "") for j in columns]
    return Preview(
        name,
        {int(i) + 1: [_as_typed(cell) for cell in grid.row(i)[:_MOST_COLUMNS]] for i in shown},
        tuple(found.roles.get(j, "") for j in columns),
        tuple(x if x and headings.count(x) == 1 else str(j + 1) for j, x in enumerate(headings)),
    )


def _as_typed(cell: str) -> str:
    """Without the exponent that marks a workbook's own numbers."""
    return re.sub(r"(?<=\d)e0$", "", cell)[:60]
