"""The currency of each asset's prices, where the file gives it."""

import re

import numpy as np

from ...common import HUNDREDTHS, WELL_KNOWN_CURRENCIES, currency_of_sign
from ..cells.patterns import CURRENCY
from .blocks import Block
from .vocabulary import is_currency_heading

_UNMISTAKABLE = {*WELL_KNOWN_CURRENCIES, *HUNDREDTHS}
_IN_A_CELL = re.compile(rf"{CURRENCY}|(?<=\d)p$", re.IGNORECASE)


def currencies_by_column(block: Block, names: list[str], columns: list[int]) -> list[str]:
    """From a sign in the cells, a row of currencies, or a code in brackets after the name."""
    grid = block.grid
    first = grid.numbers[block.rows][:, columns].argmax(axis=0)
    cells = grid.cells.take(block.rows[first] * grid.shape[1] + np.array(columns)).to_pylist()
    above = [grid.row(i) for i in block.above[-6:]]
    rows = [row for row in above if row != names and _lists_currencies(row, columns)]
    return [
        currency_of_sign(_sign_in(cell) or (rows[-1][j] if rows else _bracketed(names[j])))
        for j, cell in zip(columns, cells, strict=True)
    ]


def currencies_by_key(
    block: Block, names: list[str], keys: list[str], column: int
) -> dict[str, str]:
    """From a column of currencies or a sign in the cells, in each asset's last row."""
    last = dict(zip(keys, block.rows.tolist(), strict=True))
    rows = np.array(list(last.values()))
    stated = next((j for j in block.columns if is_currency_heading(names[j])), None)
    cells = block.grid.column(rows, column if stated is None else stated)
    signs = map(_sign_in, cells) if stated is None else cells
    return dict(zip(last, map(currency_of_sign, signs), strict=True))


def _lists_currencies(row: list[str], columns: list[int]) -> bool:
    return is_currency_heading(row[0]) or all(
        currency_of_sign(row[j]) in _UNMISTAKABLE for j in columns
    )


def _sign_in(cell: str) -> str:
    return found[0] if (found := _IN_A_CELL.search(cell)) else ""


def _bracketed(name: str) -> str:
    found = re.search(r"[(\[](?:in )?(\S{1,3})[)\]]$", name)
    return found[1] if found and currency_of_sign(found[1]) in _UNMISTAKABLE else ""
