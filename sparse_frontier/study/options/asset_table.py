"""The asset table as the value of an option: rows in a scenario, and one packed text in a link."""

import base64
import json
import math
import zlib
from dataclasses import asdict
from typing import Any

from sparse_frontier.data.common import FIGURES, AssetRow, AssetTable

from .kinds import Kind

_MOST_BYTES = 4_000_000
_EXPECTED = "an asset table as this app saves it"


class Assets(Kind):
    def parse(self, text: str) -> AssetTable:
        try:
            packed = base64.urlsafe_b64decode(text + "==")
            return self.restored(json.loads(zlib.decompressobj().decompress(packed, _MOST_BYTES)))
        except (ValueError, RecursionError, zlib.error):
            raise ValueError(_EXPECTED) from None

    def write(self, value: AssetTable) -> list[str]:
        packed = zlib.compress(json.dumps(self.saved(value), separators=(",", ":")).encode(), 9)
        return [base64.urlsafe_b64encode(packed).decode().rstrip("=")]

    def saved(self, value: AssetTable) -> list[dict[str, Any]]:
        rows = [{c: x for c, x in asdict(row).items() if x not in (None, ())} for row in value.rows]
        if value.total is not None:
            rows.append({"total": value.total})
        return rows + [{"unexplained": sentence} for sentence in value.unexplained]

    def restored(self, saved: Any) -> AssetTable:
        rows = []
        totals = []
        unexplained = []
        try:
            for entry in saved:
                if entry.keys() == {"total"}:
                    totals.append(entry["total"] + 0.0)
                elif entry.keys() == {"unexplained"}:
                    unexplained.append(_text(entry["unexplained"]))
                else:
                    rows.append(AssetRow(**{c: _cell(c, x) for c, x in entry.items()}))
        except (AttributeError, TypeError, OverflowError, ValueError):
            raise ValueError(_EXPECTED) from None
        repeats = len({row.asset for row in rows}) < len(rows)
        if not isinstance(saved, list) or repeats or not all(map(math.isfinite, totals)):
            raise ValueError(_EXPECTED)
        return AssetTable(tuple(rows), next(iter(totals), None), tuple(unexplained))


def _cell(column: str, value: Any) -> Any:
    # These raise for a value of the wrong type, and for text that could not be shown.
    if column == "numbers":
        return tuple((_text(heading), figure + 0.0) for heading, figure in value)
    if column == "labels":
        return tuple((_text(heading), _text(text)) for heading, text in value)
    return value + 0.0 if column in FIGURES else _text(value)


def _text(value: Any) -> str:
    return value.encode().decode()
