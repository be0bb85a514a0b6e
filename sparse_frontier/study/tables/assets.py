"""The asset table and the limits by sector as frames that can be edited, and back."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from sparse_frontier.data import DataError
from sparse_frontier.data.common import COLUMNS, FIGURES, HEADINGS, AssetRow, AssetTable, group_key
from sparse_frontier.study.options import GroupLimit

_HOLDINGS = {HEADINGS[column] for column in ("current_weight", "shares", "value")}
# These say what the amounts mean, so they go with them. Few tables have any.
_UNITS = {HEADINGS[column] for column in ("currency", "price_currency", "multiplier")}
_Cells = dict[str, Any]  # a row by its headings, without its name and its empty cells


def assets_frame(assets: AssetTable, names: tuple[str, ...]) -> pd.DataFrame:
    """A row for every asset of the data and for cash, and then the rows that match neither.

    What is held comes first, where it can be seen.
    """
    matched, unknown = assets.matched(names)
    rows = {name: AssetRow(name) for name in names} | {row.asset: row for row in matched.rows}
    cash = [] if any(row.is_cash for row in matched.rows) else [AssetRow("cash")]
    others = [row for row in assets.rows if row.asset in unknown]
    known = sorted(
        rows.values(), key=lambda row: not (row.current_weight or row.shares or row.value)
    )
    types: dict[str, Any] = {x: float if c in FIGURES else "string" for c, x in HEADINGS.items()}
    for heading in _UNITS - set(_filled(assets)):
        del types[heading]
    types |= {heading: float for row in assets.rows for heading, _ in row.numbers}
    types |= {heading: "string" for row in assets.rows for heading, _ in row.labels}
    cells = [{HEADINGS["asset"]: row.asset, **_cells(row)} for row in (*known, *cash, *others)]
    return pd.DataFrame(cells, columns=list(types)).astype(types)


def assets_of(frame: pd.DataFrame) -> AssetTable:
    """Rows with nothing but a name are left out."""
    rows = []
    for record in frame.to_dict("records"):
        name = record.pop(HEADINGS["asset"])
        cells = {str(c): x.strip() if isinstance(x, str) else x for c, x in record.items()}
        filled = {c: x for c, x in cells.items() if not pd.isna(x) and x != ""}
        if filled:
            rows.append(_row(name, filled))
    return AssetTable(tuple(rows))


def edited_table(assets: AssetTable, shown: pd.DataFrame, edited: pd.DataFrame) -> AssetTable:
    """The table as edited. A file's values and total hold only until the holdings are changed.

    What is unexplained stays, since an edit may be about something else.
    """
    holdings = sorted(_HOLDINGS)
    if edited[holdings].equals(shown[holdings]):
        return replace(assets_of(edited), total=assets.total, unexplained=assets.unexplained)
    shares = HEADINGS["shares"]
    value = HEADINGS["value"]
    follows = (edited[value] == shown[value]) & shown[shares].fillna(0).ne(0)
    scaled = (shown[value] * edited[shares] / shown[shares]).round(6)
    revalued = edited.assign(**{value: edited[value].mask(follows, scaled)})
    return replace(assets_of(revalued), unexplained=assets.unexplained)


def with_upload(old: AssetTable, new: AssetTable) -> tuple[AssetTable, list[str]]:
    """`new`, with those columns of `old` that it lacks, and their headings.

    Sectors and holdings often come in separate files. Weights, shares and values count as one.
    """
    given = set(_filled(new))
    has_holdings = bool(given & _HOLDINGS)
    if has_holdings:
        given |= _HOLDINGS | _UNITS
    replaced = set(map(group_key, given))
    kept = [heading for heading in _filled(old) if group_key(heading) not in replaced]
    if not kept:
        return new, []
    matched, unknown = new.matched([row.asset for row in old.rows])
    rows = {
        r.asset: _cells(r) for r in (*matched.rows, *(r for r in new.rows if r.asset in unknown))
    }
    for row in old.rows:
        cells = {heading: x for heading, x in _cells(row).items() if heading in kept}
        if cells:
            rows[row.asset] = rows.get(row.asset, {}) | cells
    merged = tuple(_row(name, cells) for name, cells in rows.items())
    if has_holdings:
        return replace(new, rows=merged), kept
    return AssetTable(merged, old.total, (*old.unexplained, *new.unexplained)), kept


def _cells(row: AssetRow) -> _Cells:
    own = {HEADINGS[c]: x for c in COLUMNS[1:] if (x := getattr(row, c)) is not None}
    return dict(row.numbers) | dict(row.labels) | own


def _row(name: str, cells: _Cells) -> AssetRow:
    others = {heading: x for heading, x in cells.items() if heading not in HEADINGS.values()}
    return AssetRow(
        name,
        **{column: cells[heading] for column, heading in HEADINGS.items() if heading in cells},
        numbers=tuple((h, float(x)) for h, x in others.items() if not isinstance(x, str)),
        labels=tuple((h, x) for h, x in others.items() if isinstance(x, str)),
    )


def _filled(assets: AssetTable) -> list[str]:
    found = dict.fromkeys(heading for row in assets.rows for heading in _cells(row))
    return [heading for heading in dict.fromkeys([*HEADINGS.values(), *found]) if heading in found]


def limits_frame(
    names: Iterable[str], limits: tuple[GroupLimit, ...], heading: str, unit: str = ""
) -> pd.DataFrame:
    rows = {group_key(name): GroupLimit(name, None, None) for name in names}
    rows |= {group_key(limit.name): limit for limit in limits}
    frame = pd.DataFrame(list(rows.values()), columns=[heading, f"Least{unit}", f"Most{unit}"])
    return frame.astype(dict.fromkeys(frame.columns[1:], float))


def limits_of(frame: pd.DataFrame) -> tuple[GroupLimit, ...]:
    limits = [
        GroupLimit(name, *(None if pd.isna(side) else float(side) for side in sides))
        for name, *sides in frame.itertuples(index=False)
    ]
    for name, least, most in limits:
        if least is not None and most is not None and least > most:
            raise DataError(f"The least of {name} is above its most. Change one of them.")
    return tuple(limit for limit in limits if (limit.least, limit.most) != (None, None))
