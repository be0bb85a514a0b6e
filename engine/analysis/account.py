"""An account before it trades, and the terms on which it may."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Side = Literal["buy", "sell"]


@dataclass(frozen=True)
class Position:
    """What is held of one asset, in the account's currency. A short position is negative.

    `shares` is None where only the value is known. `price` is None for an asset that the data
    lacks, which can only be closed, at its `value`.
    """

    asset: str
    price: float | None
    shares: float | None
    value: float


@dataclass(frozen=True)
class Account:
    """`cash` is after any deposit or withdrawal, and negative where it is owed."""

    positions: Sequence[Position]
    cash: float

    @property
    def wealth(self) -> float:
        """What weights are fractions of."""
        return self.cash + sum(position.value for position in self.positions)


@dataclass(frozen=True)
class Terms:
    """How the account trades. `cost_rate` is a fraction of the value traded."""

    cost_rate: float = 0.0
    only: Side | None = None
    fractional: bool = False


@dataclass(frozen=True)
class Trade:
    """Negative in a sale. With no count of `shares`, it is an order for a sum of money."""

    asset: str
    shares: float | None
    value: float
