"""What a source gives before cleaning."""

from dataclasses import dataclass

import pandas as pd

from .table import Kind


@dataclass(frozen=True, eq=False)
class Panel:
    """Prices, or returns in percent, with their gaps and faults still in them."""

    values: pd.DataFrame
    """One column per asset, oldest row first. The index has distinct dates, or counts from 1."""
    kind: Kind
    title: str
    notes: tuple[str, ...] = ()
    frequency: str | None = None
    """As the user gave it."""
    detected: tuple[str, ...] = ()
    """How each file was read."""
    tables: tuple[str, ...] = ()
    """The choices for `Reading.table`."""
    fields: tuple[str, ...] = ()
    """The choices for `Reading.column`."""
    has_tickers: bool = False
    """The names are known to be those of listed firms, so their sectors can be looked up."""

    @property
    def dated(self) -> bool:
        return isinstance(self.values.index, pd.DatetimeIndex)
