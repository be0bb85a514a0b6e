"""One table, wide, long or of a single asset, as one column of numbers per asset."""

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ...common import (
    DataError,
    Floats,
    Mask,
    NoTableError,
    Reading,
    check_size,
)
from ..cells.amounts import read_numbers
from ..cells.findings import Findings
from .assets import assets_by_content, called, choose_columns, name_assets, value_columns
from .beside import read_beside
from .blocks import Block, trim
from .columns import Label, column_names, label_columns
from .content import refuse_matrix
from .currencies import currencies_by_column, currencies_by_key
from .date_column import date_column, named_column
from .index import read_index
from .keys import key_column
from .order import oldest_first, pivot
from .trading_days import Stamps, label_rows
from .unread import check_cells_read


def read_block(block: Block, stem: str, reading: Reading, found: Findings) -> pd.DataFrame:
    """`stem` names the asset where the table does not."""
    found.grid, found.first_row = block.grid, int(block.rows[0])
    wanted = reading.date_column
    dates = named_column(block, wanted, "date_column") if wanted else date_column(block)
    block = trim(block, dates, reading.header, found.notes)
    if len(block.rows) < 2:
        raise NoTableError("The table has fewer than two rows of numbers. Give a longer history.")
    names = column_names(block, dates)
    found.headings |= {j: names[j] for j in block.columns}
    stamps, taken = read_index(block, names, dates, reading, found)
    key = _key(block, names, None if dates is None else stamps.written, taken, reading, found)
    if key is None:
        frame = _read_wide(block, names, stamps, taken, stem, reading, found)
    else:
        frame = _read_long(block, names, stamps, taken, key, reading, found)
    found.roles |= {j: "not used" for j in block.columns if j not in found.roles}
    return frame


def _key(
    block: Block,
    names: list[str],
    dates: pd.Index | None,
    taken: set[int],
    reading: Reading,
    found: Findings,
) -> int | None:
    if not reading.key_column:
        if dates is None:
            return None
        key = key_column(block, names, dates, taken, found.notes)
        if key is None and isinstance(dates, pd.DatetimeIndex) and not dates.is_normalized:
            # Each exchange may stamp its rows with a time of its own.
            key = key_column(block, names, dates.normalize(), taken, found.notes)
        return key
    if dates is None:
        raise DataError("A key column needs dates, and none were found. Set the date column too.")
    if (key := named_column(block, reading.key_column, "key_column")) in taken:
        raise DataError(f"Column {key + 1} labels the rows. Set the key column to another.")
    return key


def _read_long(
    block: Block,
    names: list[str],
    stamps: Stamps,
    taken: set[int],
    key: int,
    reading: Reading,
    found: Findings,
) -> pd.DataFrame:
    found.long = True
    found.roles[key] = "key"
    columns = value_columns(block, names, {*taken, key}, [])
    column = next(iter(choose_columns(block, names, columns, True, reading.column, found)))
    found.roles[column] = "values"
    values = _numbers(block, [column], reading, found)
    check_cells_read(block, [column], [names[column]], found.notes)
    keys = block.grid.column(block.rows, key)
    found.detected.append("one row per asset and date")
    index = label_rows(stamps, values, keys, found)
    frame = pivot(index, keys, values[:, 0], found.notes)

    def read_field(field: str) -> pd.DataFrame:
        j = next(j for j in columns if called(names, j) == field)
        figures = read_numbers(block.grid, block.rows, [j], reading.decimal)[0]
        return pivot(index, keys, figures[:, 0], [])

    beside = read_beside(found.chosen_field, found.fields, frame.columns, read_field)
    found.beside = found.beside.joined(beside)
    found.with_percent_sign.update(frame.columns if _in_percent(block, [column])[0] else ())
    found.currencies |= currencies_by_key(block, names, keys, column)
    return frame


def _read_wide(
    block: Block,
    names: list[str],
    stamps: Stamps,
    taken: set[int],
    stem: str,
    reading: Reading,
    found: Findings,
) -> pd.DataFrame:
    columns = value_columns(block, names, taken, found.notes)
    labels = choose_columns(block, names, columns, False, reading.column, found)
    check_size(stamps.written.nunique(), len(labels))
    values = _numbers(block, list(labels), reading, found)
    if stamps.offsets is None:
        refuse_matrix(values, [called(names, j) for j in labels])
    if not found.fields and reading.column is None and reading.kind in (None, "prices"):
        in_order = values[stamps.written.argsort()]
        kept = assets_by_content(in_order, names, labels, found)
        values, labels = values[:, np.isin(list(labels), list(kept))], kept

    every_column = columns
    columns = list(labels)
    assets = name_assets(labels, stem, found.notes)
    found.roles |= {j: f"asset {asset}" for j, asset in zip(columns, assets, strict=True)}
    check_cells_read(block, columns, assets, found.notes)
    found.detected.append("one asset" if len(assets) == 1 else "one column per asset")
    frame = pd.DataFrame(values, label_rows(stamps, values, assets, found), assets)
    found.with_percent_sign.update(frame.columns[_in_percent(block, columns)])
    found.currencies.update(zip(assets, currencies_by_column(block, names, columns), strict=True))

    def read_field(field: str) -> pd.DataFrame:
        name_of = {label.asset: name for label, name in zip(labels.values(), assets, strict=True)}
        every = label_columns(block, names, every_column, reading.column)
        if not any(label.field for label in every.values()):
            every = {j: Label(field=called(names, j)) for j in every_column}
        own = {
            name_of[x.asset]: j for j, x in every.items() if x.field == field and x.asset in name_of
        }
        if not own:
            return pd.DataFrame()
        figures = read_numbers(block.grid, block.rows, list(own.values()), reading.decimal)[0]
        return oldest_first(pd.DataFrame(figures, frame.index, list(own)), [])

    beside = read_beside(found.chosen_field, found.fields, assets, read_field)
    found.beside = found.beside.joined(beside)
    return oldest_first(frame, found.notes)


def _numbers(block: Block, columns: list[int], reading: Reading, found: Findings) -> Floats:
    values, decimal_comma = read_numbers(block.grid, block.rows, columns, reading.decimal)
    if decimal_comma:
        found.detected.append("decimal comma")
    return values


def _in_percent(block: Block, columns: list[int]) -> Mask:
    signs = pc.match_substring(block.grid.take(block.rows, columns), "%")
    return signs.to_numpy(zero_copy_only=False).reshape(-1, len(columns)).any(axis=0)
