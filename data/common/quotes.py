"""An asset's last price, with the day and the currency that it is in."""

import datetime as dt
from dataclasses import dataclass, replace

from .currencies import HUNDREDTHS


@dataclass(frozen=True)
class Quote:
    price: float
    currency: str = ""
    """Empty where the source does not say."""
    date: dt.date | None = None
    stale: bool = False
    """The asset stopped trading, or its price stopped moving, before the data ends."""
    indexed: bool = False
    """It is the level of an index, or was rebased, so it is not what a share costs."""
    adjusted: float | None = None
    """The adjusted price of that day, where `price` is the close beside it."""

    def in_whole_units(self) -> "Quote":
        """Pounds for pence, rand for cents and shekels for agorot."""
        if self.currency not in HUNDREDTHS:
            return self
        return replace(self, price=self.price / 100, currency=HUNDREDTHS[self.currency])
