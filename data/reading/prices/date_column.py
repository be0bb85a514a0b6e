"""Which column dates the rows, and which one the user means by a name."""

import numpy as np

from ...common import UnclearError, quoted
from ..cells.patterns import matches
from .blocks import Block
from .vocabulary import is_date_heading

_YEAR_MONTH = r"(18|19|20)\d\d(0[1-9]|1[0-2])"
_COMPACT_DAY = rf"{_YEAR_MONTH}(0[1-9]|[12]\d|3[01])(\.0+)?"
_YEAR_DOT_MONTH = r"(18|19|20)\d\d[.,](0[1-9]|1[012]?)(e0)?"
_OTHER_NUMERIC_DATES = (
    rf"{_YEAR_MONTH}|[2-5]\d{{4}}|7[0-6]\d{{4}}|1\d{{9}}(\d{{3}})?|(18|19|20)\d\d"
)


def date_column(block: Block) -> int | None:
    grid = block.grid
    headings = [*block.headings, grid.row(block.rows[0])]
    named = [j for j in block.columns if any(is_date_heading(row[j]) for row in headings)]
    counts = grid.dates[block.rows].sum(axis=0)
    spelled = [j for j in block.columns if counts[j] and block.share(grid.dates, j) > 0.5]
    if spelled:
        # The date of the export, repeated on every row, dates none of them.
        varied = [j for j in spelled if len(grid.take(block.rows, [j]).unique()) > 1]
        return max(varied or spelled, key=lambda j: (counts[j], j in named))
    first = next(j for j in block.columns if grid.filled[block.rows, j].any())
    for j in (*named, first):
        if _holds_numeric_dates(block, j, j in named):
            return j
    # A long table may begin with a code or two.
    return next((j for j in block.columns[:3] if _dates_a_long_table(block, j)), None)


def _dates_a_long_table(block: Block, j: int) -> bool:
    """Such dates repeat, or start again with each asset, but otherwise step one way."""
    cells = block.grid.take(block.rows[1:], [j])
    if len(cells) < 5 or not matches(cells[:5], rf"{_COMPACT_DAY}|{_OTHER_NUMERIC_DATES}").all():
        return False
    if matches(cells, _COMPACT_DAY).all():
        return True
    if not matches(cells, _OTHER_NUMERIC_DATES).all():
        return False
    values = cells.cast("int64").to_numpy()
    signs = np.sign(np.diff(values))
    repeated = 10 <= len(np.unique(values)) <= (len(values) + 1) / 2
    return bool(repeated and abs(signs[signs != 0].mean()) > 0.85)


def named_column(block: Block, wanted: str, option: str) -> int:
    """The column that the user means by a heading, or by a number from 1."""
    rows = [*reversed(block.headings), block.grid.row(block.rows[0])]
    for row in [] if wanted.isdecimal() else rows:
        for j in block.columns:
            if row[j].casefold() == wanted.strip().casefold():
                return j
    if wanted.isdecimal() and int(wanted) - 1 in block.columns:
        return int(wanted) - 1
    names = rows[0] if block.headings else [""] * block.grid.shape[1]
    raise UnclearError(
        f"There is no column {quoted(wanted)}. Which is the {option.replace('_', ' ')}?",
        option,
        [names[j] or str(j + 1) for j in block.columns],
    )


def _holds_numeric_dates(block: Block, j: int, named: bool) -> bool:
    """Whole prices can look like 200103 or 45123, so such dates need a heading or a steady step."""
    cells = block.grid.take(block.rows[block.grid.numbers[block.rows, j]], [j])
    if not len(cells):
        return False
    if matches(cells, _COMPACT_DAY).mean() > 0.9:
        return True
    if len(cells) > 5 and matches(cells, _YEAR_DOT_MONTH).all():
        return True
    if named:  # but DT and DAY are also tickers
        spelling = r"\d{4,}([.,].*)?|\d\d\.\d{4}" if j == 0 else r"\d{4,}"
        return bool(matches(cells, spelling).mean() > 0.9)
    if len(cells) < 3 or not matches(cells, _OTHER_NUMERIC_DATES).all():
        return False
    steps = np.diff(cells.cast("int64").to_numpy())
    one_way = (steps >= 0).all() or (steps <= 0).all()
    steady = np.abs(steps - np.median(steps)) <= np.abs(np.median(steps)) * 0.15
    return bool(one_way and np.median(steps) != 0 and steady.mean() >= 0.5)
