"""The columns beside an asset's values that matter too: its close and its dividends."""

from collections.abc import Callable, Iterable

import pandas as pd

from ...common import Beside, DataError
from .vocabulary import ADJUSTED, plain, value_rank

_TRADED = (ADJUSTED + 1, ADJUSTED + 2)  # the ranks of a close and of a last price
_DIVIDENDS = ("dividend", "dividends", "dividendamount", "divamt", "divcash", "exdividend")


def read_beside(
    chosen: str, fields: list[str], assets: Iterable[str], read: Callable[[str], pd.DataFrame]
) -> Beside:
    """What the other `fields` add to the `chosen` one. `read` gives a field as a frame."""
    try:
        if value_rank(chosen) != ADJUSTED:
            paid = [x for x in fields if plain(x) in _DIVIDENDS and x != chosen]
            return Beside(dividends=read(paid[0])) if paid else Beside()
        ranks = {field: value_rank(field) or 0 for field in fields}
        traded = [field for field in fields if ranks[field] in _TRADED]
        if traded:
            return Beside(closes=read(min(traded, key=ranks.__getitem__)))
    except DataError:
        return Beside()  # the values were read, and stand without it
    return Beside(indexed=frozenset(assets if "index" in plain(chosen) else ()))
