"""Text to numbers, whichever way they are written."""

from contextlib import suppress

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...common import CHOICES, DataError, Floats, Ints, Mask, UnclearError, quoted
from .grid import Grid
from .patterns import COMMA_NUMBER, CURRENCY, POINT_NUMBER, matches


def read_numbers(
    grid: Grid, rows: Ints, columns: list[int], decimal: str | None
) -> tuple[Floats, bool]:
    """The cells as numbers, NaN where they hold none, and whether any has a decimal comma."""
    present = grid.numbers[rows][:, columns]
    cells = grid.take(rows, columns).filter(present.ravel())
    comma = _has_decimal_comma(cells, present, decimal, grid.separator)
    values = np.full(present.shape, np.nan)
    found = np.empty(len(cells))
    found[~comma] = _convert(cells.filter(~comma), ".")
    found[comma] = _convert(cells.filter(comma), ",")
    # Beyond these sizes a ratio or a variance overflows. Some exports mark a gap with 1e308.
    found[np.abs(found) < 1e-30] = 0
    values[present] = np.where(np.abs(found) < 1e30, found, np.nan)
    return values, bool(comma.any())


def _convert(cells: pa.Array, mark: str) -> Floats:
    if mark == ".":
        with suppress(pa.ArrowInvalid):  # plain numbers need no pattern
            return cells.cast(pa.float64()).to_numpy()
    if not matches(cells, rf"[-\de{mark}]*\d").all():
        # Accountants write a loss as (1.5) or 1.5-.
        cells = pc.replace_substring_regex(cells, r"^(.*)[-)](%?)$", r"-\1\2")
        cells = pc.replace_substring_regex(cells, rf"(?i){CURRENCY}|[^-+\de{mark}]", "")
    return pc.replace_substring(cells, mark, ".").cast(pa.float64()).to_numpy()


def _has_decimal_comma(
    cells: pa.Array, present: Mask, decimal: str | None, separator: str | None
) -> Mask:
    """Most cells show their own decimal mark. 1,234 and 1.234 follow their column, or the table."""
    if decimal != "comma" and _plainly_points(cells):
        return np.zeros(len(cells), dtype=bool)
    as_point, as_comma = matches(cells, POINT_NUMBER), matches(cells, COMMA_NUMBER)
    unclear = as_point & as_comma & matches(cells, r".*\d[.,]\d.*")
    # A workbook's own numbers arrive with an exponent, and say nothing about its text cells.
    point, comma = as_point & ~as_comma & ~matches(cells, r".*\de.*"), as_comma & ~as_point
    if decimal:
        against = point if decimal == "comma" else comma
        if against.any():
            raise DataError(
                f"{_first(cells, against)} is not a number with a decimal {decimal}. "
                "Correct it, or change the decimal mark."
            )
        return comma | (unclear & (decimal == "comma"))
    if not unclear.any():
        return comma
    column = np.nonzero(present)[1]
    points, commas = (
        np.bincount(column[x], minlength=present.shape[1]) > 0 for x in (point, comma)
    )
    silent = ~points & ~commas
    points[silent], commas[silent] = point.any(), comma.any()
    if not point.any() and not comma.any():
        points[:] = _point_is_customary(cells, unclear, separator)
    undecided = unclear & (points == commas)[column]
    if undecided.any():
        raise UnclearError(
            f"In {_first(cells, undecided)}, the mark may be a decimal mark or separate "
            "thousands. Which decimal mark does the file use?",
            "decimal",
            CHOICES["decimal"],
        )
    return comma | (unclear & commas[column])


def _plainly_points(cells: pa.Array) -> bool:
    """The usual case, settled in one pass."""
    proof = matches(cells[:1000], r"-?(0\.\d+|\d+\.(\d\d?|\d{4,}))").any()
    return bool(proof and matches(cells, r"-?\d+(\.\d+)?(e[-+]?\d+)?").all())


def _point_is_customary(cells: pa.Array, unclear: Mask, separator: str | None) -> bool:
    """Whether to trust the decimal point in a table where no cell proves it."""
    if matches(cells.filter(unclear), ".*,.*").any():
        return separator == "comma"
    crosses_a_thousand = matches(cells, r"[5-9]\d\d").any() and matches(cells, r"1\.\d{3}").any()
    return separator != "semicolon" and not crosses_a_thousand


def _first(cells: pa.Array, where: Mask) -> str:
    return quoted(cells[int(where.argmax())].as_py())
