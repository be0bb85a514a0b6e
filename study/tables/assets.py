"""The asset table and the limits by sector as frames that can be edited, and back."""

from typing import Any

import pandas as pd

from data import DataError
from data.common import COLUMNS, FIGURES, AssetRow, AssetTable, group_key

from ..mandates import sectors_of
from ..options import GroupLimit

# `read_asset_table` knows these headings, so a download can be uploaded again.
HEADINGS = {
    "asset": "Asset",
    "sector": "Sector",
    "min_weight": "Min (%)",
    "max_weight": "Max (%)",
    "current_weight": "Current (%)",
    "shares": "Shares",
    "expected_return": "Expected return (%)",
    "lower_bound": "Lower bound (%)",
    "upper_bound": "Upper bound (%)",
    "market_weight": "Market weight",
}
_HOLDINGS = {HEADINGS["current_weight"], HEADINGS["shares"]}
_Cells = dict[str, Any]  # a row by its headings, without its name and its empty cells


def assets_frame(assets: AssetTable, names: tuple[str, ...]) -> pd.DataFrame:
    """A row for every asset of the data and for cash, and then the rows that match neither.

    What is held comes first, where it can be seen.
    """
    matched, unknown = assets.matched(names)
    rows = {name: AssetRow(name) for name in names} | {row.asset: row for row in matched.rows}
    cash = [] if any(row.is_cash for row in matched.rows) else [AssetRow("cash")]
    others = [row for row in assets.rows if row.asset in unknown]
    known = sorted(rows.values(), key=lambda row: not (row.current_weight or row.shares))
    types: dict[str, Any] = {x: float if c in FIGURES else "string" for c, x in HEADINGS.items()}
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
        if filled := {c: x for c, x in cells.items() if not pd.isna(x) and x != ""}:
            rows.append(_row(name, filled))
    return AssetTable(tuple(rows))


def with_upload(old: AssetTable, new: AssetTable) -> tuple[AssetTable, list[str]]:
    """`new`, with those columns of `old` that it lacks, and their headings.

    Sectors and holdings often come in separate files. Weights and shares count as one column.
    """
    given = set(_filled(new))
    given |= _HOLDINGS if given & _HOLDINGS else set()
    replaced = set(map(group_key, given))
    kept = [heading for heading in _filled(old) if group_key(heading) not in replaced]
    if not kept:
        return new, []
    matched, unknown = new.matched([row.asset for row in old.rows])
    rows = {
        r.asset: _cells(r) for r in (*matched.rows, *(r for r in new.rows if r.asset in unknown))
    }
    for row in old.rows:
        if cells := {heading: x for heading, x in _cells(row).items() if heading in kept}:
            rows[row.asset] = rows.get(row.asset, {}) | cells
    return AssetTable(tuple(_row(name, cells) for name, cells in rows.items())), kept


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


def sector_limits_frame(assets: AssetTable, limits: tuple[GroupLimit, ...]) -> pd.DataFrame:
    rows = {name.casefold(): GroupLimit(name, None, None) for name in sectors_of(assets)}
    rows |= {limit.name.casefold(): limit for limit in limits}
    frame = pd.DataFrame(list(rows.values()), columns=["Sector", "Least (%)", "Most (%)"])
    return frame.astype({"Least (%)": float, "Most (%)": float})


def sector_limits_of(frame: pd.DataFrame) -> tuple[GroupLimit, ...]:
    limits = [
        GroupLimit(name, *(None if pd.isna(side) else float(side) for side in sides))
        for name, *sides in frame.itertuples(index=False)
    ]
    for name, least, most in limits:
        if least is not None and most is not None and least > most:
            raise DataError(
                f"The least weight of {name} is above its greatest. Change one of them."
            )
    return tuple(limit for limit in limits if (limit.least, limit.most) != (None, None))
