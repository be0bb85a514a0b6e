"""What a source gives before cleaning."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from .beside import Beside
from .market_index import MarketIndex
from .moments import Moments
from .preview import Preview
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
    index: MarketIndex | None = None
    """A market index that came with the source, but is not an asset."""
    currencies: Mapping[str, str] = field(default_factory=dict)
    """The currency of each asset's prices, where the source gives it."""
    clocks: Mapping[str, float] = field(default_factory=dict)
    """When each asset's rows are stamped, in hours after midnight UTC of their trading day."""
    previews: tuple[Preview, ...] = ()
    todays_members: bool = False
    """The assets are those of an index now, so none that left it is among them."""
    moments: Moments | None = None
    """Given instead of a history. `values` then has names, and no rows."""
    beside: Beside = field(default_factory=Beside)

    @property
    def dated(self) -> bool:
        return isinstance(self.values.index, pd.DatetimeIndex)
