"""The asset table and the limits by sector as frames that can be edited, and back."""

from dataclasses import astuple, replace

import pandas as pd

from data import DataError
from data.common import COLUMNS, FIGURES, AssetRow, AssetTable

from ..mandates import sectors_of
from ..options import GroupLimit

# `read_asset_table` knows these headings, so a download can be uploaded again.
HEADINGS = dict(
    zip(
        COLUMNS,
        (
            "Asset",
            "Sector",
            "Min (%)",
            "Max (%)",
            "Current (%)",
            "Shares",
            "Expected return (%)",
        ),
        strict=True,
    )
)
_HOLDINGS = {"current_weight", "shares"}


def assets_frame(assets: AssetTable, names: tuple[str, ...]) -> pd.DataFrame:
    """A row for every asset of the data and for cash, and then the rows that match neither.

    What is held comes first, where it can be seen.
    """
    matched, unknown = assets.matched(names)
    rows = {name: AssetRow(name) for name in names} | {row.asset: row for row in matched.rows}
    cash = [] if any(row.is_cash for row in matched.rows) else [AssetRow("cash")]
    others = [row for row in assets.rows if row.asset in unknown]
    known = sorted(rows.values(), key=lambda row: not (row.current_weight or row.shares))
    frame = pd.DataFrame(map(astuple, [*known, *cash, *others]), columns=COLUMNS)
    return frame.astype(dict.fromkeys(FIGURES, float) | {"sector": "string"}).rename(
        columns=HEADINGS
    )


def assets_of(frame: pd.DataFrame) -> AssetTable:
    """Rows with nothing but a name are left out."""
    rows = []
    for name, sector, *figures in frame.itertuples(index=False):
        cells = [None if pd.isna(x) else float(x) for x in figures]
        row = AssetRow(name, None if pd.isna(sector) else sector.strip() or None, *cells)
        rows += [row] if row != AssetRow(name) else []
    return AssetTable(tuple(rows))


def with_upload(old: AssetTable, new: AssetTable) -> tuple[AssetTable, list[str]]:
    """`new`, with those columns of `old` that it lacks, and their headings.

    Sectors and holdings often come in separate files. Weights and shares count as one column.
    """
    given = _filled(new)
    given |= _HOLDINGS if given & _HOLDINGS else set()
    kept = sorted(_filled(old) - given, key=COLUMNS.index)
    if not kept:
        return new, []
    matched, unknown = new.matched([row.asset for row in old.rows])
    rows = {row.asset: row for row in (*matched.rows, *(r for r in new.rows if r.asset in unknown))}
    for row in old.rows:
        cells = {column: x for column in kept if (x := getattr(row, column)) is not None}
        if cells:
            rows[row.asset] = replace(rows.get(row.asset, AssetRow(row.asset)), **cells)
    return AssetTable(tuple(rows.values())), [HEADINGS[c] for c in kept]


def _filled(assets: AssetTable) -> set[str]:
    return {c for c in COLUMNS[1:] if any(getattr(row, c) is not None for row in assets.rows)}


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
