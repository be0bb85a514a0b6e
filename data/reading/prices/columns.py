"""Which columns of a table hold values, and whose they are."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...common import DataError, UnclearError, listed, quoted
from ..cells.patterns import CURRENCY, matches
from .blocks import Block
from .vocabulary import (
    is_counter_heading,
    is_currency_heading,
    is_date_heading,
    is_field,
    plain,
    split_field,
    value_rank,
)

_UNIT = re.compile(rf"|-+|%|(in )?{CURRENCY}|shares|units?|percent", re.IGNORECASE)


@dataclass(frozen=True)
class Label:
    """What a column holds. Either part is empty where the heading does not say."""

    asset: str = ""
    field: str = ""


def column_names(block: Block, dates: int | None) -> list[str]:
    """The row of headings that tells the columns apart best. Titles and units do not."""
    grid = block.grid
    if block.header is not None:
        return grid.row(block.header)
    used = [j for j in block.columns if grid.filled[block.rows, j].any()]
    others = [j for j in used if j != dates]

    def merit(row: list[str]) -> tuple[int, bool, bool]:
        names = {row[j] for j in others if row[j]}
        units = is_currency_heading(row[0]) or all(_UNIT.fullmatch(name) for name in names)
        worded = not units and not all(name.isdigit() for name in names)
        return min(1, len(names)) if units else len(names), any(map(is_date_heading, row)), worded

    names = max(reversed(block.headings), key=merit, default=None)
    if names is None or not merit(names)[0] or (len(used) > 2 and sum(map(bool, names)) == 1):
        return [""] * grid.shape[1]
    last_named = max(j for j, name in enumerate(names) if name)
    if any(all(row[j] for j in others) for row in block.headings):
        return names  # its gaps are merged cells
    beyond = [j for j in others if j > last_named and grid.numbers[block.rows, j].any()]
    if not beyond or len(block.columns) < grid.shape[1]:
        return names
    row_labels = dates == 0 or block.share(grid.words, 0) == 1 or _counts_rows(block, 0)
    if beyond == [last_named + 1] and row_labels and not is_counter_heading(names[0]):
        return ["", *names[:-1]]  # R writes no heading over its row labels
    if _are_unnamed_fields(block, names, [j for j in others if j <= last_named], beyond):
        return [name or f"column {j + 1}" if j in beyond else name for j, name in enumerate(names)]
    row = block.rows[grid.numbers[block.rows, beyond[0]].argmax()]
    raise DataError(
        f"Row {row + 1} has more values than the header has names. Name every column, and put "
        "quotes around numbers that contain the separator."
    )


def _are_unnamed_fields(
    block: Block, names: list[str], named: list[int], beyond: list[int]
) -> bool:
    """Whether every row of one asset ends in more figures, which no split number can explain."""
    grid = block.grid
    if len(named) < 2 or not _are_fields([names[j] for j in named]):
        return False
    prices = [j for j in named if value_rank(names[j]) is not None]
    whole = (
        grid.separator != "comma"
        or matches(
            grid.take(block.rows, list(range(named[0], max(prices, default=named[0]) + 1))),
            r".*\..*",
        ).all()
    )
    return bool(whole and grid.filled[block.rows][:, beyond].all())


def _counts_rows(block: Block, j: int, named: bool = False) -> bool:
    cells = block.grid.take(block.rows, [j])
    if not matches(cells, r"\d{1,9}").all():
        return False
    values = cells.cast("int64").to_numpy()
    steps = np.diff(np.sort(values))
    if (steps == 1).all():
        return named or values.min() <= 1
    return named and bool((np.diff(values) > 0).all() and np.median(steps) == 1)


def counter_column(block: Block, names: list[str], candidates: list[int]) -> int | None:
    """The column that only numbers the rows."""
    likely = [
        j for j in candidates if j == candidates[0] or (names[j] and is_counter_heading(names[j]))
    ]
    for j in likely if len(candidates) > 1 else []:
        if _counts_rows(block, j, named=is_counter_heading(names[j]) and any(names)):
            return j
    return None


def label_columns(
    block: Block, names: list[str], columns: list[int], wanted: str | None
) -> dict[int, Label]:
    """Asset and field of each column. `wanted` is known to be a field, in whatever language."""
    for row in (names, *reversed(block.headings)):
        fields = _unmerged(row, columns) if len(block.headings) > 1 else row
        labels_in_row = [fields[j] for j in columns]
        if _are_fields(labels_in_row) or (wanted and labels_in_row.count(wanted) > 1):
            assets = _asset_row(block, row, columns, len({fields[j] for j in columns}))
            return {j: Label(assets[j], fields[j]) for j in columns}
    # "Small Value" and "Low Beta" split too, but not into several fields of the same assets.
    labels = {j: Label(*pair) for j in columns if (pair := split_field(names[j]))}
    owners = {label.asset for label in labels.values()}
    valued = {label.asset for label in labels.values() if value_rank(label.field) is not None}
    if len(labels) > max(len(owners), 0.75 * len(columns)) and valued == owners:
        return {j: labels.get(j, Label(names[j])) for j in columns}
    return {j: Label(names[j]) for j in columns}


def _unmerged(row: list[str], columns: list[int]) -> list[str]:
    """A merged cell also heads the blank ones to its right."""
    row = list(row)
    for left, j in pairwise(columns):
        row[j] = row[j] or row[left]
    return row


def _are_fields(labels: list[str]) -> bool:
    """LOW, OPEN and NAV are tickers too, so a word or two proves nothing."""
    fields = [plain(label) for label in labels if is_field(label)]
    if "low" in fields and "high" not in fields and "close" not in fields:
        return False
    share = len(fields) / len(labels)
    valued = any(value_rank(field) is not None for field in fields)
    return (share > 0.5 and valued) or (share > 0.25 and len(set(fields)) >= 4)


def _asset_row(block: Block, fields: list[str], columns: list[int], n_fields: int) -> list[str]:
    """The headings that say whose fields they are, or blanks if none do."""
    beside_others = len(block.columns) < block.grid.shape[1]
    candidates = []
    for row in reversed(block.headings):
        assets = _unmerged(row, block.columns if beside_others else columns)
        names = {assets[j] for j in columns}
        if row == fields or all(_UNIT.fullmatch(name) for name in names):
            continue
        over_all = len(names) == 1 and all(row[j] for j in columns)
        if n_fields < len(columns) or over_all or beside_others:
            candidates.append(assets)
    return max(
        candidates, key=lambda row: len({row[j] for j in columns}), default=[""] * len(fields)
    )


def choose_field(fields: list[str], wanted: str | None) -> str:
    """The user's field, or else the adjusted close, the close, the price or the return."""
    if wanted:
        exact = [field for field in fields if field == wanted]
        for field in exact or [field for field in fields if plain(field) == plain(wanted)]:
            return field
        problem = f"There is no column {quoted(wanted)}."
    elif len(fields) == 1:
        return fields[0]
    elif ranks := {f: rank for f in fields if (rank := value_rank(f)) is not None}:
        return min(ranks, key=ranks.__getitem__)
    else:
        problem = "The columns are several fields of the same asset."
    raise UnclearError(f"{problem} Which column holds the prices or returns?", "column", fields)


def distinct(names: list[str], notes: list[str]) -> list[str]:
    """Number the later uses of a name."""
    taken, uses, result = set(names), Counter[str](), []
    for name in names:
        uses[name] += 1
        while uses[name] > 1 and f"{name} ({uses[name]})" in taken:
            uses[name] += 1
        result.append(name if uses[name] == 1 else f"{name} ({uses[name]})")
    if renamed := [new for new, old in zip(result, names, strict=True) if new != old]:
        notes.append(f"Repeated names were numbered: {listed(renamed)}.")
    return result
