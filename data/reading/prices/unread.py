"""Cells of a table of prices that are not numbers."""

import numpy as np

from ...common import DataError, count, listed, quoted
from ..cells.patterns import matches
from .blocks import Block


def check_cells_read(block: Block, columns: list[int], names: list[str], notes: list[str]) -> None:
    """A few unreadable cells are gaps. Many are a notation, perhaps of the losses alone."""
    grid, rows = block.grid, block.rows
    bad = (grid.words | grid.dates)[rows][:, columns]

    def describe(i: int, j: int) -> str:
        return f"{quoted(grid.row(rows[i])[columns[j]])} ({names[j]}, row {rows[i] + 1})"

    if bad.any():
        with_figures = bad & matches(grid.take(rows, columns), r".*\d.*").reshape(bad.shape)
        worst = int(with_figures.sum(axis=0).argmax())
        if with_figures[:, worst].sum() > max(3, 0.05 * len(rows)):
            example = describe(int(with_figures[:, worst].argmax()), worst)
            raise DataError(
                f"Many cells are not numbers, such as {example}. Write them as -1234.5."
            )
        examples = listed(describe(i, j) for i, j in np.argwhere(bad)[:5])
        lead = ", such as" if bad.sum() > 5 else ":"
        notes.append(f"Took {count(bad.sum(), 'unreadable cell')} as missing{lead} {examples}.")
    if len(short := rows[grid.lengths[rows] <= max(columns)]):
        notes.append(
            f"Rows that end early were taken to lack their last values: {listed(short + 1, 5)}. "
            "If a cell is missing from the middle of one, correct it."
        )
