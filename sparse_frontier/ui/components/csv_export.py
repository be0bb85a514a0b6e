"""The one writer of every CSV download."""

import csv

import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠")


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """The columns of `frame`, without its index, for a spreadsheet to open.

    Text that a spreadsheet would run as a formula gets a leading apostrophe. Numbers keep every
    digit, and the byte-order mark tells Excel that β is UTF-8.
    """
    safe = frame.map(_as_text).rename(columns=_as_text)
    return safe.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC).encode("utf-8-sig")


def _as_text(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return f"'{cell}"
    return cell
