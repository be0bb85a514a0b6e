"""A factsheet's table, with a row for each year and a column for each month, or the reverse."""

import numpy as np

from ...common import DataError, Mask
from ..cells.grid import Grid, grid_of
from ..cells.months import first_of_twelve
from ..cells.patterns import matches

_MOST_CELLS = 20_000
_YEAR = r"(19|20)\d\d\*?"


def unfold_years(grid: Grid) -> Grid | None:
    """The grid with a row for each month, if it is such a table."""
    if not 24 <= len(grid.cells) <= _MOST_CELLS or max(grid.shape) < 13:
        return None
    years = matches(grid.cells, _YEAR).reshape(grid.shape)
    rows = years.any() and (_monthly_rows(grid, years) or _monthly_rows(grid.transposed(), years.T))
    return grid_of(rows, grid.name, grid.separator) if rows else None


def _monthly_rows(grid: Grid, years: Mask) -> list[list[str]]:
    """Date, name and value. A year may have a row for each fund, named beside the year."""
    column = int(years[:, :3].sum(axis=0).argmax())
    dated = np.flatnonzero(years[:, column])
    if not len(dated) or years[:, column].sum() < grid.numbers[dated[0] :, column].sum():
        return []
    for top in range(max(0, dated[0] - 3), dated[0]):
        heading = grid.row(top)
        for left in range(column + 1, min(column + 4, len(heading) - 11)):
            # Columns 1 to 12 may as well be twelve assets, unless a total follows.
            totalled = not grid.numbers[top, left] or grid.words[top, left + 12 :].any()
            first = first_of_twelve(heading[left : left + 12]) if totalled else None
            if first == 1:
                return _unfolded(grid, years[:, column], column, top, left)
            if first:
                raise DataError(
                    f"The table's years start in {heading[left]}, so the calendar year of each "
                    "month is unclear. Give a row for each month, with its date."
                )
    return []


def _unfolded(grid: Grid, is_year: Mask, column: int, top: int, left: int) -> list[list[str]]:
    rows, year = [], ""
    for i in range(top + 1, grid.shape[0]):
        cells = grid.row(i)
        name = " ".join(filter(None, cells[:column] + cells[column + 1 : left]))
        if is_year[i]:
            year = cells[column][:4]
        elif cells[column] or not name:
            continue  # an average, or a footnote
        given = np.flatnonzero((grid.numbers | grid.words)[i, left : left + 12])
        rows += [[f"{year}-{m + 1:02}", name, cells[left + m]] for m in given if year]
    if len({name for _, name, _ in rows}) > 1:
        return [["Date", "Name", "Value"], *rows]
    return [["Date", "Value"], *([date, value] for date, _, value in rows)] if rows else []
