"""An asset table from a file: typed by hand, or exported by a broker, a fund or an index."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ...common import (
    MAX_ASSETS,
    AssetRow,
    AssetTable,
    DataError,
    LimitError,
    NoTableError,
    Tickers,
    UnclearError,
    listed,
    quoted,
)
from ..cells.files import File
from .accounts import of_accounts
from .headings import columns_headed, says
from .layout import NO_HEADING, AssetLayout, AssetReading, find_layout
from .line import HOLDINGS, Line
from .lots import asset_rows
from .reconciling import reconcile
from .remarks import Doubt, Remarks
from .tables import read_tables

_DETECTED = AssetReading()
_PERCENTS = (
    "current_weight",
    "min_weight",
    "max_weight",
    "lower_bound",
    "upper_bound",
    "expected_return",
)


def read_asset_table(
    file: File, names: Sequence[str] = (), reading: AssetReading = _DETECTED
) -> tuple[AssetTable, tuple[str, ...]]:
    """The table, with notes on everything assumed. `names` are those of the data's assets."""
    tickers = Tickers(names)
    with _naming(file):
        return _read(find_layout(file, tickers, reading), tickers, reading)


def asset_layout(file: File, names: Sequence[str], reading: AssetReading) -> AssetLayout:
    """The file's tables, columns and accounts, even where its cells cannot be read."""
    with _naming(file):
        return find_layout(file, Tickers(names), reading)


@contextmanager
def _naming(file: File) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        error.args = (f"{file.name}: {error}",)
        raise


def _read(
    layout: AssetLayout, tickers: Tickers, reading: AssetReading
) -> tuple[AssetTable, tuple[str, ...]]:
    _check_layout(layout, reading)
    remarks = Remarks(list(layout.notes))
    lines, figures = read_tables(layout, tickers, reading, remarks)
    lines, figures = of_accounts(lines, figures, reading.accounts, remarks)
    lines, total = reconcile(lines, figures, remarks)
    _drop_partial_weights(lines, layout, remarks.notes)
    rows = asset_rows(lines, tickers, remarks)
    _check_size(rows)
    _doubt_missing_holdings(layout, rows, remarks)
    rows = _in_percent(rows, layout, remarks.notes, remarks.unexplained)
    table = AssetTable(tuple(rows), total, tuple(dict.fromkeys(remarks.unexplained)))
    return table, (*map(Doubt, table.unexplained), *_columns_used(layout, table), *remarks.notes)


def _check_layout(layout: AssetLayout, reading: AssetReading) -> None:
    if "asset" not in layout.columns:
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


def _drop_partial_weights(lines: list[Line], layout: AssetLayout, notes: list[str]) -> None:
    """Weights that are by account, or that leave the cash out, give way to the amounts."""
    held = [line for line in lines if line.kind != "total" and line.holds]
    accounts = list(dict.fromkeys(line.account for line in held if line.account))
    weight = sum(line.figures.get("current_weight", 0.0) for line in held)
    off_whole = min(abs(weight - 1), abs(weight / 100 - 1))
    by_account = len(accounts) > 1 and weight and off_whole > 0.1
    bare_cash = any(
        x.kind == "cash" and "current_weight" not in x.figures and x.worth for x in held
    )
    has_amounts = all(line.figures.keys() & {"shares", "value"} for line in held)
    if by_account and not has_amounts:
        problem = "Each account has weights of its own, which cannot be added up. Choose one."
        raise UnclearError(problem, "account", accounts)
    if by_account or (bare_cash and has_amounts and off_whole < 0.005):
        heading = layout.section.headings[layout.columns["current_weight"]]
        why = "is by account" if by_account else "leaves out the cash"
        notes.append(f"{quoted(heading)} {why}, so it is not used.")
        for line in lines:
            line.figures.pop("current_weight", None)


def _in_percent(
    rows: list[AssetRow], layout: AssetLayout, notes: list[str], doubts: list[str]
) -> list[AssetRow]:
    """Spreadsheets store 5% as 0.05. Current weights that add up to about 1 show that."""
    table = AssetTable(tuple(rows))
    section = layout.section
    small = [
        role
        for role in _PERCENTS
        if 0 < max(map(abs, table.column(role).values()), default=0) <= 1
        and not any("%" in cell for cell in section.cells(layout.columns[role]))
    ]
    whole = "current_weight" in small and 0.9 <= sum(table.column("current_weight").values()) <= 1.1
    unmarked = [role for role in small if "%" not in section.headings[layout.columns[role]]]
    labels = listed(role.replace("_", " ") for role in unmarked)
    if whole and "current_weight" in unmarked:
        notes.append(f"The current weights add up to about 1, so 0.05 is read as 5% in: {labels}.")
        return [_scaled(row, unmarked) for row in rows]
    if whole:
        doubts.append(
            "The current weights are headed as percent, but add up to only about 1%. If 0.05 "
            "means 5%, take the % out of the heading."
        )
    if unmarked:
        notes.append(
            f"Read as percent, though no figure is above 1: {labels}. If 0.05 means 5%, write 5."
        )
    return rows


def _scaled(row: AssetRow, roles: list[str]) -> AssetRow:
    given = {role: x for role in roles if (x := getattr(row, role)) is not None}
    return replace(row, **{role: float(f"{100 * x:.13g}") for role, x in given.items()})  # type: ignore[arg-type]


def _columns_used(layout: AssetLayout, table: AssetTable) -> Iterator[str]:
    headings = layout.section.headings
    renamed = [
        f"{quoted(headings[j])} as {label}"
        for role, j in layout.columns.items()
        if headings[j] and not says(headings[j], (label := role.replace("_", " ")).replace(" ", ""))
    ]
    if renamed:
        yield f"Read {listed(renamed)}."
    others = [*table.numbers(), *table.labels()]
    if others:
        yield f"Other columns, used only where a limit names them: {listed(others, 8)}."


def _doubt_missing_holdings(layout: AssetLayout, rows: list[AssetRow], remarks: Remarks) -> None:
    """A table of scores has no holdings either, but it has no prices, and its heading is known."""
    if not any(row.numbers for row in rows) or layout.columns.keys() & set(HOLDINGS):
        return
    doubt = (
        "No column is known to give holdings. If one does, name it as the column of shares, "
        "value or current weight."
    )
    others = layout.columns.keys() - {"asset", "price", "account", "multiplier"}
    foreign = not columns_headed("asset", layout.section.headings) and layout.section.headings[0]
    if not others - {"sector"} and (foreign or layout.columns.keys() & {"price", "account"}):
        remarks.unexplained.append(doubt)
    elif not others:
        remarks.notes.append(Doubt(doubt))
