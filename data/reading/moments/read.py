"""A covariance or correlation matrix, with the means and volatilities beside it, in percent."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from ...common import (
    CHOICES,
    DataError,
    Floats,
    Moments,
    Panel,
    Reading,
    UnclearError,
    check_size,
    listed,
    quoted,
)
from ..cells.amounts import read_numbers
from ..cells.grid import Grid, grid_of
from .layout import Figures, Matrix, check_labels, figures_in, find_matrix

# What makes percent of a mean or a volatility, and percent squared of a covariance.
_SCALES = {"percent": (1.0, 1.0), "fraction": (100.0, 1e4), "mixed": (1.0, 1e4)}
_UNITS = {
    "percent": "in percent",
    "fraction": "in fractions",
    "mixed": "in percent, with covariances in fractions",
}
_ROUNDING = 0.011  # of a correlation that was printed with two decimals


def read_moments(grids: Sequence[Grid], title: str, reading: Reading, notes: list[str]) -> Panel:
    """The first matrix in `grids`. Its means and volatilities may be in any of them."""
    found = ((grid, find_matrix(grid, stated=True)) for grid in grids)
    source, matrix = next((each for each in found if each[1]), (None, None))
    if matrix is None:
        raise DataError(
            "No covariance or correlation matrix was found. It needs the assets' names across the "
            "top and down the side. For prices or returns, leave the units of moments unset."
        )
    names = matrix.names
    if reading.frequency is None:
        raise UnclearError(
            "Which length of time are the means and risks for? Textbooks mostly give yearly ones.",
            "frequency",
            reversed(CHOICES["frequency"]),
        )
    check_size(0, len(names))
    check_labels(matrix, notes)
    tables = [matrix.grid if grid is source else grid for grid in grids]
    beside = _one_of_each([each for grid in tables for each in figures_in(grid, names)])
    figures = {what: _in_percent(x, matrix, reading, notes) for what, x in beside.items()}
    risk = figures.get("volatility", np.sqrt(figures["variance"]) if "variance" in beside else None)
    covariance, kind = _covariance(matrix, risk, reading, notes)
    used = "".join(f", {what} from {quoted(each.heading)}" for what, each in beside.items())
    return Panel(
        pd.DataFrame(columns=names, dtype=float),
        "percent",
        title,
        tuple(notes),
        reading.frequency,
        (f"{kind} matrix{used}, {reading.frequency}, {_UNITS[reading.moments or '']}",),
        moments=Moments(figures.get("mean", np.full(len(names), np.nan)), covariance),
    )


def _one_of_each(found: list[Figures]) -> dict[str, Figures]:
    chosen: dict[str, Figures] = {}
    for each in found:
        if (first := chosen.setdefault(each.what, each)).cells != each.cells:
            raise DataError(
                f"Both {quoted(first.heading)} and {quoted(each.heading)} could be the "
                f"{each.what} of each asset. Delete one of them."
            )
    return chosen


def _in_percent(figures: Figures, matrix: Matrix, reading: Reading, notes: list[str]) -> Floats:
    cells = [figures.cells.get(name, "") for name in matrix.names]
    # Under the matrix's last rows, whose cells help to tell the decimal mark.
    others = [[matrix.grid.row(i)[j] for j in matrix.columns] for i in matrix.rows[-2:]]
    grid = grid_of([*others, cells], separator=matrix.grid.separator)
    values = read_numbers(grid, np.arange(3), list(range(len(cells))), reading.decimal)[0][-1]
    scale, squared = _SCALES[reading.moments or ""]
    signed, heading = np.array(["%" in cell for cell in cells]), quoted(figures.heading)
    if figures.what != "mean" and not (values > 0).all():
        lacking = listed(np.array(matrix.names)[~(values > 0)], 5)
        raise DataError(f"{heading} has no positive number for {lacking}. Give each asset one.")
    if figures.what == "variance":
        return values * np.where(signed, 100, squared)
    if "excess" in heading.casefold() or "premium" in heading.casefold():
        notes.append(f"{heading} is used as the total return. Leave the risk-free rate at 0.")
    signed |= "%" in heading
    if signed.any() and scale != 1:
        notes.append(f"{heading} has a % sign, so it is read in percent, and not in fractions.")
    return values * np.where(signed, 1, scale)


def _covariance(
    matrix: Matrix, volatility: Floats | None, reading: Reading, notes: list[str]
) -> tuple[Floats, str]:
    """In percent squared, and what the matrix held."""
    grid, rows, names = matrix.grid, np.array(matrix.rows), matrix.names
    if (unread := grid.words[np.ix_(matrix.rows, matrix.columns)]).any():
        i, j = np.argwhere(unread)[0]
        cell = quoted(grid.row(rows[i])[matrix.columns[j]])
        raise DataError(f"{cell}, for {names[i]} and {names[j]}, is not a number. Correct it.")
    values = read_numbers(grid, rows, matrix.columns, reading.decimal)[0]
    signed = np.array(["%" in x for x in grid.take(rows, matrix.columns).to_pylist()])
    values = np.where(signed.reshape(values.shape), values / 100, values)
    diagonal = np.diag(values)
    hundreds = volatility is not None and (diagonal == 100).all() and (volatility != 10).any()
    if hundreds or (np.isnan(diagonal) | np.isclose(diagonal, 1)).all():
        if volatility is None:
            raise DataError(
                "These are correlations, which do not say how risky each asset is. Add a row or "
                "a column headed “volatility”, or give covariances."
            )
        values = values / (100 if hundreds else 1)
        np.fill_diagonal(values, 1)
        return _mirrored(values, names, notes) * np.outer(volatility, volatility), "correlation"
    titles = (cell for i in range(matrix.header + 1) for cell in grid.row(i))
    above = " ".join(titles).casefold()
    if "correl" in above and "covar" not in above:
        raise DataError(
            "The table speaks of correlations, but its diagonal is not all 1. Correct that, and "
            "give the volatilities a row or a column of their own."
        )
    if not (diagonal > 0).all():
        lacking = listed(np.array(names)[~(diagonal > 0)], 5)
        raise DataError(f"The diagonal has no positive variance for {lacking}. Give each one.")
    if signed.any():
        notes.append("The covariances have a % sign, so 4% is read as a variance of 0.04.")
    scale = 1e4 if signed.any() else _SCALES[reading.moments or ""][1]
    covariance = scale * _mirrored(values, names, notes)
    if volatility is not None:
        _check_volatilities(np.sqrt(np.diag(covariance)), volatility, names)
    return covariance, "covariance"


def _mirrored(values: Floats, names: list[str], notes: list[str]) -> Floats:
    """The whole matrix from either triangle, or from both if they agree."""
    upper = np.triu(np.ones(values.shape, dtype=bool), 1)
    for half in (upper, upper.T):
        if not values[half].any() and np.nan_to_num(values.T[half]).any():
            notes.append("One triangle of the matrix is all zeros, so the other was mirrored.")
            values = np.where(half, np.nan, values)
    values = np.where(np.isnan(values), values.T, values)
    if np.isnan(values).any():
        i, j = np.argwhere(np.isnan(values))[0]
        raise DataError(f"The matrix has no figure for {names[i]} and {names[j]}. Fill it in.")
    scale = np.sqrt(np.outer(np.diag(values), np.diag(values)))
    apart = np.abs(values - values.T) / scale
    i, j = np.unravel_index(apart.argmax(), apart.shape)
    pair = f"{names[i]} and {names[j]} have both {values[i, j]:g} and {values[j, i]:g}"
    if apart[i, j] > _ROUNDING:
        raise DataError(f"The matrix is not symmetric: {pair}. Correct one of them.")
    if apart[i, j] > 1e-9:
        notes.append(f"The two triangles differ a little, and were averaged: {pair}.")
    return (values + values.T) / 2


def _check_volatilities(implied: Floats, given: Floats, names: list[str]) -> None:
    worst = int(np.abs(np.log(implied / given)).argmax())
    if not np.isclose(implied[worst], given[worst], rtol=0.1):
        raise DataError(
            f"In these units the matrix gives {names[worst]} a volatility of {implied[worst]:.3g}%,"
            f" but {given[worst]:.3g}% stands beside it. Choose other units, or correct the file."
        )
