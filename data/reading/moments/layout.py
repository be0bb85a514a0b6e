"""Where a matrix with the same assets down and across stands, and the figures beside it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...common import DataError, listed, quoted
from ..cells.grid import Grid, grid_of

_MOST_HEADERS, _LABEL_COLUMNS = 30, 3
# The first that matches counts, so that "SD of return" is no mean.
_FIGURES = {
    "": r"free|sharpe|ratio|covar|correl",
    "variance": r"\bvariances?\b",
    "volatility": r"\bvols?\b|volatil|\bst\w*\W*dev|\bstd|\bs\W?d\b|sigma|σ|\brisk\b(?!.prem)",
    "mean": r"\bmeans?\b|average|\bavg|expect|\bret(urn)?s?\b|premium|\be\W?r\b|\bmu\b|μ",
}


@dataclass(frozen=True)
class Matrix:
    grid: Grid
    header: int
    label_column: int
    names: list[str]
    rows: list[int]
    columns: list[int]
    """Each asset's row and column, in the order of `names`."""


@dataclass(frozen=True)
class Figures:
    """A row or column with one figure for each asset."""

    what: str
    heading: str
    cells: dict[str, str]


def figure_named(heading: str) -> str:
    """One of "mean", "volatility" and "variance", or nothing."""
    words = heading.casefold().replace("_", " ")
    return next((what for what, pattern in _FIGURES.items() if re.search(pattern, words)), "")


def find_matrix(grid: Grid, stated: bool) -> Matrix | None:
    """Once a user has `stated` that there is one, labels may be numbers, or on one side only."""
    n_rows, width = grid.shape
    if width < 2 or (not stated and n_rows > 4 * width + 40):
        return None
    found = _labelled_twice(grid, stated)
    side = int(grid.words.sum(axis=0).argmax())
    if found is None and side and grid.words[:, side].sum() > 1:
        rows = map(grid.row, range(n_rows))
        labels_first = ([row[side], *row[:side], *row[side + 1 :]] for row in rows)
        found = _labelled_twice(grid_of(labels_first, separator=grid.separator), stated)
    triangle = width == n_rows + 1 and (grid.numbers[:, 1:] == np.tri(n_rows)).all()
    if found is None and (stated or triangle):
        both_ways = map(_with_row_labels, (grid, grid.transposed()))
        found = next((_labelled_twice(each, stated) for each in both_ways if each), None)
    return found


def _labelled_twice(grid: Grid, numbered: bool) -> Matrix | None:
    n_labels = (grid.filled & ~grid.numbers).sum(axis=1)
    headers = [i for i in np.argsort(-n_labels, kind="stable")[:_MOST_HEADERS] if n_labels[i] > 1]
    if numbered:
        headers += np.flatnonzero(grid.filled.sum(axis=1) > 1)[:1].tolist()
    sides = np.flatnonzero(grid.filled.any(axis=0))[:_LABEL_COLUMNS]
    found = [m for i in headers for j in sides if (m := _matrix_at(grid, int(i), int(j)))]
    return min(found, key=lambda m: (-len(m.names), min(m.rows) - m.header, m.header), default=None)


def _matrix_at(grid: Grid, header: int, side: int) -> Matrix | None:
    below = np.arange(header + 1, grid.shape[0])
    if not len(below):
        return None
    labels = zip(grid.column(below, side), below.tolist(), strict=True)
    row_of = {label.casefold(): i for label, i in reversed(list(labels)) if label}
    across = grid.row(header)
    # R writes no cell above the labels.
    shift = int(across[side].casefold() in row_of and grid.lengths[header] < grid.shape[1])
    columns = [j for j in range(side + 1, len(across)) if across[j - shift].casefold() in row_of]
    names = [across[j - shift] for j in columns]
    rows = [row_of[name.casefold()] for name in names]
    # Even a triangle without its diagonal has a number for each pair.
    if len(set(rows)) < 2 or grid.numbers[np.ix_(rows, columns)].sum() < len(rows) - 1:
        return None
    if shift:
        grid = grid_of(
            (["", *across[:-1]] if i == header else grid.row(i) for i in range(grid.shape[0])),
            separator=grid.separator,
        )
    return Matrix(grid, header, side, names, rows, columns)


def _with_row_labels(grid: Grid) -> Grid | None:
    """A matrix that is labelled across only is in the same order down."""
    header = int(grid.words.sum(axis=1).argmax())
    across = grid.row(header)
    names = [x for j, x in enumerate(across) if grid.words[header, j] and not figure_named(x)]
    bare = np.flatnonzero(grid.numbers.any(axis=1) & ~(grid.words | grid.dates).any(axis=1))
    if len(names) < 2 or len(rows := bare[bare > header].tolist()) != len(names):
        return None
    label = dict(zip(rows, names, strict=True))
    labelled = ([label.get(i, ""), *grid.row(i)] for i in range(grid.shape[0]))
    return grid_of(labelled, separator=grid.separator)


def check_labels(matrix: Matrix, notes: list[str]) -> None:
    """A misspelt label must not cost an asset in silence."""
    grid, known = matrix.grid, [name.casefold() for name in matrix.names]
    end = max(matrix.rows) + 1
    while end < grid.shape[0] and grid.numbers[end].any():
        end += 1
    rows = np.arange(matrix.header + 1, end)
    down = grid.column(rows, matrix.label_column)
    inside = [x.casefold() for x in down if x.casefold() in known]
    if len(set(known)) < max(len(known), len(inside)):
        twice = next(x for x in matrix.names if (known + inside).count(x.casefold()) > 2)
        raise DataError(f"{quoted(twice)} labels two rows or columns. Name each asset once.")
    across, down = (
        [quoted(x) for x in labels if x and x.casefold() not in known and not figure_named(x)]
        for labels in (grid.row(matrix.header)[matrix.label_column + 1 :], down)
    )
    if across and down:
        raise DataError(
            f"The matrix has a column but no row for {listed(across, 4)}, and a row but no column "
            f"for {listed(down, 4)}. Spell each asset alike on both sides, and delete other rows."
        )
    if across or down:
        notes.append(
            f"Not used, being neither an asset with a row and a column, nor headed “mean” or "
            f"“volatility”: {listed(across + down, 8)}."
        )


def figures_in(grid: Grid, names: Sequence[str]) -> Iterator[Figures]:
    """Each is paired with the assets by the nearest labels, so it may be a table of its own."""
    known = {name.casefold(): name for name in names}
    for lines in (grid, grid.transposed()):
        asset_in: dict[int, str] = {}
        for i in np.flatnonzero(lines.filled.any(axis=1)).tolist():
            if asset_in and not lines.words[i].any():
                continue
            row = lines.row(i)
            labels = {j: known[x.casefold()] for j, x in enumerate(row) if x.casefold() in known}
            numbered = [j for j in asset_in if lines.numbers[i, j]]
            # Two cells, as a unit may stand between the heading and its figures.
            headings = [x for x in row[: min(numbered, default=0)] if x][-2:]
            if headings and headings[-1].casefold() not in known:
                heading = headings[-1] if figure_named(headings[-1]) else " ".join(headings)
                if what := figure_named(heading):
                    yield Figures(what, heading, {asset_in[j]: row[j] for j in reversed(numbered)})
            elif len(set(labels.values())) > 1:
                asset_in = labels
