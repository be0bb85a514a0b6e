"""The column of a long table that says which asset each row is about."""

import pandas as pd

from ...common import quoted
from ..cells.patterns import matches
from .blocks import Block
from .vocabulary import is_permanent_code, symbol_rank


def key_column(
    block: Block, names: list[str], dates: pd.Index, skip: set[int], notes: list[str]
) -> int | None:
    grid = block.grid
    repeats = dates.duplicated().mean() >= 0.25
    free = [j for j in block.columns if j not in skip]
    worded = grid.words[block.rows].sum(axis=0)
    texts = [j for j in free if worded[j] and block.share(grid.numbers, j) < 0.5]
    ranks = {j: rank for j in free if (rank := symbol_rank(names[j])) is not None}
    named = sorted(ranks, key=ranks.__getitem__)
    codes = [j for j in free if repeats and _holds_codes(block, j, dates)]
    likely = [*(j for j in named if repeats or j in texts), *texts * int(repeats), *codes]
    first = next((j for j in likely if _tells_rows_apart(block, j, dates)), None)
    if first is None:
        return None
    rivals = [j for j in (*named, *codes) if j != first and _tells_rows_apart(block, j, dates)]
    for j in rivals:
        if (is_permanent_code(names[j]) or j in named) and _outlasts(block, names, j, first):
            notes.append(
                f"Assets are told apart by {quoted(names[j])}, since {quoted(names[first])} "
                "changes or is reused. Set the key column to choose another."
            )
            return j
    return first


def _holds_codes(block: Block, j: int, dates: pd.Index) -> bool:
    """Whole numbers, about as many different ones as a date has rows."""
    cells = block.grid.take(block.rows, [j])
    if not matches(cells[:50], r"\d+").all() or not matches(cells, r"\d+").all():
        return False
    return bool(len(cells.unique()) <= 2 * dates.value_counts().max())


def _tells_rows_apart(block: Block, j: int, dates: pd.Index) -> bool:
    keys = _numbered(block, j)
    pairs = pd.DataFrame({"date": dates, "key": keys})
    return bool(keys.nunique() <= len(keys) / 2 and pairs.duplicated().mean() < 0.25)


def _outlasts(block: Block, names: list[str], j: int, other: int) -> bool:
    """Whether column `j` follows a firm through changes in the `other`."""
    if is_permanent_code(names[other]) or not block.grid.filled[block.rows, j].all():
        return False
    pairs = pd.DataFrame({"own": _numbered(block, j), "other": _numbered(block, other)})
    pairs = pairs.drop_duplicates()
    renamed, reused = pairs.own.duplicated().any(), pairs.other.duplicated().any()
    return bool((renamed or reused) if is_permanent_code(names[j]) else (renamed and not reused))


def _numbered(block: Block, j: int) -> pd.Series:
    return pd.Series(block.grid.take(block.rows, [j]).dictionary_encode().indices.to_numpy())
