"""One table, wide, long or of a single asset, as one column of numbers per asset."""

import numpy as np
import pandas as pd

from ..common import ALL_COLUMNS, NoTableError, Reading, check_size, listed, quoted
from .amounts import check_cells_read, read_numbers
from .blocks import Block, date_column, trim
from .columns import (
    Label,
    choose_field,
    column_names,
    distinct,
    label_columns,
    refuse_unlabelled_bars,
    symbol_column,
)
from .findings import Findings
from .index import read_index
from .order import oldest_first, pivot
from .patterns import matches
from .vocabulary import plain


def read_block(block: Block, stem: str, reading: Reading, found: Findings) -> pd.DataFrame:
    """`stem` names the asset where the table does not."""
    dates = date_column(block)
    block = trim(block, dates, reading.header, found.notes)
    if len(block.rows) < 2:
        raise NoTableError("The table has fewer than two rows of numbers. Give a longer history.")
    names = column_names(block, dates)
    index, taken = read_index(block, names, dates, reading, found)
    symbol = None if dates is None else symbol_column(block, names, index, taken)
    symbols = None if symbol is None else block.grid.column(block.rows, symbol)
    if symbol is not None:
        taken.add(symbol)
    columns = _value_columns(block, names, taken, found.notes if symbol is None else [])
    labels = _choose_columns(block, names, columns, symbol is not None, reading.column, found)
    columns = list(labels)
    check_size(index.nunique(), len(columns))

    values, decimal_comma = read_numbers(block.grid, block.rows, columns, reading.decimal)
    found.detected += ["decimal comma"] * decimal_comma
    assets = _name_assets(labels, stem, found.notes if symbol is None else [])
    check_cells_read(
        block, columns, [names[j] for j in columns] if symbols else assets, found.notes
    )
    signs = matches(block.grid.take(block.rows, columns), ".*%.*").reshape(values.shape).any(0)
    if symbols is None:
        if not found.fields and reading.column is None:
            refuse_unlabelled_bars(values, assets)
        found.detected.append("one asset" if len(assets) == 1 else "one column per asset")
        frame = oldest_first(pd.DataFrame(values, index, assets), found.notes)
    else:
        found.long = True
        found.detected.append("one row per asset and date")
        frame = pivot(index, symbols, values[:, 0], found.notes)
    found.with_percent_sign.update(frame.columns[np.broadcast_to(signs, frame.shape[1])])
    return frame


def _value_columns(block: Block, names: list[str], taken: set[int], notes: list[str]) -> list[int]:
    grid = block.grid
    numbers = grid.numbers[block.rows].sum(axis=0)
    others = (grid.words | grid.dates)[block.rows].sum(axis=0)
    free = [j for j in block.columns if j not in taken]
    is_text = others > 4 * numbers
    if text := [names[j] or f"column {j + 1}" for j in free if is_text[j]]:
        notes.append(f"Ignored columns of text: {listed(text)}.")
    columns = [j for j in free if not is_text[j] and (numbers[j] or names[j])]
    if not numbers[columns].any():
        raise NoTableError("No column holds numbers. Check the separator and the decimal mark.")
    return columns


def _choose_columns(
    block: Block,
    names: list[str],
    columns: list[int],
    long: bool,
    wanted: str | None,
    found: Findings,
) -> dict[int, Label]:
    """One column for each asset."""
    if wanted == ALL_COLUMNS and not long:
        return {j: Label(names[j]) for j in columns}
    labels = {} if long else label_columns(block, names, columns)
    if not any(label.field for label in labels.values()):
        if not long and not wanted:
            return _without_volumes(labels, found.notes)
        labels = {j: Label(field=names[j] or f"Asset {n}") for n, j in enumerate(columns, 1)}
    filled = block.grid.numbers[block.rows].sum(axis=0) > 0
    found.fields = list(dict.fromkeys(x.field for j, x in labels.items() if x.field and filled[j]))
    chosen = choose_field(found.fields, wanted)
    if len(found.fields) > 1:
        unused = listed((field for field in found.fields if field != chosen), 8)
        found.notes.append(f"Used the column {quoted(chosen)}, and not {unused}.")
    kept = {j: label for j, label in labels.items() if plain(label.field) == plain(chosen)}
    if len(kept) > 1 and len({label.asset for label in kept.values()}) == 1:
        kept = {j: label for j, label in kept.items() if label.field == chosen}
    if lost := {x.asset for x in labels.values()} - {x.asset for x in kept.values()}:
        found.notes.append(f"Left out, for having no {quoted(chosen)}: {listed(sorted(lost))}.")
    return kept


def _without_volumes(labels: dict[int, Label], notes: list[str]) -> dict[int, Label]:
    kept = {j: x for j, x in labels.items() if not plain(x.asset).endswith(("volume", "volumes"))}
    if not kept or len(kept) == len(labels):
        return labels
    notes.append(f"Ignored volumes: {listed(x.asset for j, x in labels.items() if j not in kept)}.")
    return kept


def _name_assets(labels: dict[int, Label], stem: str, notes: list[str]) -> list[str]:
    names = [label.asset for label in labels.values()]
    if len(names) == 1:
        return [names[0] or stem]
    if not all(names):
        notes.append("Columns without a name are called Asset and their position.")
    return distinct([name or f"Asset {n}" for n, name in enumerate(names, 1)], notes)
