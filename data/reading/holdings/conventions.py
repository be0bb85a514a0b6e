"""A sheet put in the usual form: a row for each asset, and amounts as plain numbers."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ...common import Mask, Tickers
from ..cells.grid import Grid
from ..cells.patterns import matches
from .sections import is_known_heading

_LETTERED_SIGN = r"(-?)(?:RM|Rp|Rs\.?|R) ?"
_UNIT = r"shares?|shs|units?|pcs|stk\.?|st\.|stück|株|股|주|long|short"
_MARKED = r"[$€£]?\d[\d.,' ]*(\d ?(DR|CR)|[.,]-+)"


def in_usual_form(grid: Grid, tickers: Tickers, notes: list[str]) -> Grid:
    """The grid turned if its assets run across the page, and with its balances as numbers."""
    if _runs_across(grid, tickers):
        notes.append("The assets run across the page, so each column is read as a row.")
        grid = grid.transposed()
    grid = _without_lettered_signs(grid)
    grid = _without_units(grid)
    return _with_plain_balances(grid)


def _runs_across(grid: Grid, tickers: Tickers) -> bool:
    if min(grid.shape) < 2:
        return False
    top = grid.row(0)
    if is_known_heading(top) or sum(cell in tickers for cell in top[1:]) < 2:
        return False
    side = grid.column(np.arange(grid.shape[0]), 0)
    return not any(cell in tickers for cell in side) and is_known_heading(side)


def _without_lettered_signs(grid: Grid) -> Grid:
    """Rand, ringgit and rupees are letters, so only the cents tell such an amount from a name."""
    lettered = _words_like(grid, rf"{_LETTERED_SIGN}\d[\d.,' ]*[.,]\d\d")
    if not lettered.any():
        return grid
    plain = pc.replace_substring_regex(grid.cells, f"^{_LETTERED_SIGN}", r"\1")
    return replace(grid, cells=pc.if_else(lettered.ravel(), plain, grid.cells))


def _without_units(grid: Grid) -> Grid:
    """Quantities such as 37 shares, 37 Stk. and 24 Short."""
    counted = _words_like(grid, rf"-?\d[\d.,' ]* ?({_UNIT})")
    if not counted.any():
        return grid
    plain = pc.replace_substring_regex(grid.cells, r"(?i)^-?(.*)short$", r"-\1")
    plain = pc.replace_substring_regex(plain, rf"(?i) ?({_UNIT})$| $", "")
    return replace(grid, cells=pc.if_else(counted.ravel(), plain, grid.cells))


def _words_like(grid: Grid, pattern: str) -> Mask:
    found = grid.words.copy()
    found[grid.words] = matches(grid.cells.filter(grid.words.ravel()), pattern)
    return found


def _with_plain_balances(grid: Grid) -> Grid:
    """As 1,500.00 DR, 400.00 CR and 1'200.- are written, in rows that have no other figure.

    Beside a quantity, a debit may be a long position or a short one, so it stays a word.
    """
    balances = _words_like(grid, _MARKED) & ~grid.numbers.any(axis=1, keepdims=True)
    if not balances.any():
        return grid
    plain = pc.replace_substring_regex(grid.cells, r"^(.*?) ?(?i:DR)$", r"-\1")
    plain = pc.replace_substring_regex(plain, r" ?CR$", "")  # "Cr" is a crore
    plain = pc.replace_substring_regex(plain, r"-+$", "00")
    return replace(grid, cells=pc.if_else(balances.ravel(), plain, grid.cells))
