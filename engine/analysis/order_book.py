"""The priced positions of an account as arrays, for the rounding to work on."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..common import Floats
from .account import Account, Terms

CENT = 0.01
FRACTION_OF_A_SHARE = 1e-6


@dataclass(frozen=True, eq=False)
class Book:
    """A position is counted in units: shares, or money where its shares are not known."""

    names: list[str]
    price: Floats  # of one unit
    lot: Floats  # the units that an order is a multiple of
    held: Floats  # in units
    weight_now: Floats
    weight: Floats  # in the portfolio
    cash: float  # once the holdings without prices are closed, and that is paid for
    wealth: float
    cost_rate: float

    @classmethod
    def of(cls, account: Account, weights: Mapping[str, float], terms: Terms) -> "Book":
        share_lot = FRACTION_OF_A_SHARE if terms.fractional else 1.0
        names = []
        rows = []
        cash = account.cash
        for position in account.positions:
            if position.price is None:
                cash += position.value - terms.cost_rate * abs(position.value)
                continue
            names.append(position.asset)
            if position.shares is None:
                rows.append((1.0, CENT, position.value, position.value))
            else:
                rows.append((position.price, share_lot, position.shares, position.value))
        price, lot, held, value = np.array(rows, dtype=np.float64).reshape(-1, 4).T
        weight = np.array([weights.get(name, 0.0) for name in names], dtype=np.float64)
        wealth = account.wealth
        return cls(names, price, lot, held, value / wealth, weight, cash, wealth, terms.cost_rate)

    @property
    def noise(self) -> float:
        """The sum of money that floating point may lose."""
        return 1e-13 * (self.wealth + float(np.abs(self.held) @ self.price))

    def outlay(self, units: Floats, at: int | slice = slice(None)) -> Floats:
        """What it takes from the cash, cost included, to bring the positions `at` to `units`."""
        value = (units - self.held[at]) * self.price[at]
        return value + self.cost_rate * np.abs(value)

    def cash_after(self, units: Floats) -> float:
        return self.cash - float(self.outlay(units).sum())

    def units_of(self, weights: Floats) -> Floats:
        return weights * self.wealth / self.price
