"""An asset table from a file: typed by hand, or exported by a broker, a fund or an index."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ...common import (
    MAX_ASSETS,
    AssetRow,
    AssetTable,
    DataError,
    LimitError,
    NoTableError,
    Quote,
    Tickers,
    UnclearError,
    listed,
    quoted,
)
from ..cells.binary import PARQUET_MAGIC
from ..cells.files import File
from .accounts import of_accounts
from .doubts import odd_holdings
from .headings import ANY_QUANTITY, columns_headed, says
from .labels import mentions
from .last_prices import mark_converted, set_bonds_apart
from .layout import NO_HEADING, AssetLayout, AssetReading, find_layout
from .line import HOLDINGS
from .lots import asset_rows
from .reconciling import reconcile
from .remarks import Doubt, Remarks
from .sections import NO_TOP
from .tables import read_tables
from .weights import drop_partial_weights, in_percent

_DETECTED = AssetReading()


def read_asset_table(
    file: File,
    names: Sequence[str] = (),
    reading: AssetReading = _DETECTED,
    quotes: Mapping[str, Quote] = {},
) -> tuple[AssetTable, tuple[str, ...]]:
    """The table, with notes on everything assumed.

    `names` are those of the data's assets, and `quotes` are their last prices.
    """
    tickers = Tickers(names)
    if file.content.startswith(PARQUET_MAGIC):
        reading = replace(reading, decimal=reading.decimal or "point")
    with _naming(file):
        return _read(find_layout(file, tickers, reading, quotes), tickers, reading, quotes)


def asset_layout(
    file: File, names: Sequence[str], reading: AssetReading, quotes: Mapping[str, Quote]
) -> AssetLayout:
    """The file's tables, columns and accounts, even where its cells cannot be read."""
    with _naming(file):
        return find_layout(file, Tickers(names), reading, quotes)


@contextmanager
def _naming(file: File) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        error.args = (f"{file.name}: {error}",)
        raise


def _read(
    layout: AssetLayout, tickers: Tickers, reading: AssetReading, quotes: Mapping[str, Quote]
) -> tuple[AssetTable, tuple[str, ...]]:
    _check_layout(layout, reading)
    remarks = Remarks(list(layout.notes))
    lines, figures = read_tables(layout, tickers, reading, remarks)
    set_bonds_apart(lines, tickers, quotes, remarks.notes)
    mark_converted(lines, tickers, quotes, remarks.notes)
    lines, figures = of_accounts(lines, figures, reading.accounts, remarks)
    lines, total = reconcile(lines, figures, remarks)
    remarks.unexplained += odd_holdings(lines, tickers)
    drop_partial_weights(lines, layout, remarks.notes)
    rows = asset_rows(lines, tickers, remarks)
    _check_size(rows)
    _doubt_missing_holdings(layout, rows, remarks)
    rows = in_percent(rows, layout, remarks)
    table = AssetTable(tuple(rows), total, tuple(dict.fromkeys(remarks.unexplained)))
    return table, (*map(Doubt, table.unexplained), *_columns_used(layout, table), *remarks.notes)


def _check_layout(layout: AssetLayout, reading: AssetReading) -> None:
    unlabelled = layout.section.top == NO_TOP and not layout.columns.keys() & set(HOLDINGS)
    if "asset" not in layout.columns or unlabelled:
        raise UnclearError(NO_HEADING, "asset_column", filter(None, layout.section.headings))
    if layout.section.lists_transactions and reading.section is None:
        raise UnclearError(
            "This looks like a list of transactions, whose rows do not add up to what you hold. "
            "Export your positions instead, or choose this table if it does list them.",
            "asset_section",
            [str(layout.sections.index(layout.section) + 1)],
        )


def _check_size(rows: list[AssetRow]) -> None:
    if not rows:
        raise NoTableError("The asset table has a heading and no assets. Add a row for each.")
    if len(rows) > 2 * MAX_ASSETS:
        raise LimitError(f"An asset table may have {2 * MAX_ASSETS:,} rows at most. Keep fewer.")


def _columns_used(layout: AssetLayout, table: AssetTable) -> Iterator[str]:
    headings = layout.section.headings
    renamed = [
        f"{quoted(headings[j])} as {role.replace('_', ' ')}"
        for role, j in layout.columns.items()
        if headings[j] and not says(headings[j], role.replace("_", ""))
    ]
    if renamed:
        yield f"Read {listed(renamed)}."
    others = [*table.numbers(), *table.labels()]
    if others:
        yield f"Other columns, used only where a limit names them: {listed(others, 8)}."


def _doubt_missing_holdings(layout: AssetLayout, rows: list[AssetRow], remarks: Remarks) -> None:
    """Figures of which none is a holding are unexplained, unless they may be a table of scores."""
    if not any(row.numbers for row in rows) or layout.columns.keys() & set(HOLDINGS):
        return
    doubt = (
        "No column is known to give holdings. If one does, name it as the column of shares, "
        "value or current weight."
    )
    others = layout.columns.keys() - {"asset", "price", "account", "multiplier"}
    if others <= {"sector"} and _may_be_an_account(layout, rows):
        remarks.unexplained.append(doubt)
    elif not others:
        remarks.notes.append(Doubt(doubt))


def _may_be_an_account(layout: AssetLayout, rows: list[AssetRow]) -> bool:
    """A table of scores has a known heading over its assets, and no price, quantity or cash."""
    headings = layout.section.headings
    return (
        bool(headings[0] and not columns_headed("asset", headings))
        or bool(layout.columns.keys() & {"price", "account"})
        or any(mentions(heading, f"{ANY_QUANTITY}|holding|position") for heading in headings)
        or any(row.is_cash for row in rows)
    )
