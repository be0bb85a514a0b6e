"""From weights to orders in whole shares, which the cash at hand can pay for."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..common import EngineError, Floats, frozen
from ..problem import NO_MANDATE, SLACK, Mandate, Use, uses

# Beyond this, a float no longer counts single shares.
_MOST_SHARES = 2.0**52
# With more positions than this, only their own sizes are kept to.
MOST_MENDED = 80
# The solver's noise, as a fraction of wealth.
_NOISE = 1e-7


@dataclass(frozen=True, eq=False)
class Account:
    """Before the trades: for each asset its shares and its weight, and the cash."""

    shares: ArrayLike
    weights: ArrayLike
    cash: float
    cost_rate: float = 0.0  # a fraction of the value traded


@dataclass(frozen=True, eq=False)
class Orders:
    """After the trades. Negative `shares` and `values` are short, and negative `cash` is borrowed.

    `cost` is already paid from `cash`. `crossed` are the limits that whole shares do not keep to.
    """

    shares: Floats
    values: Floats
    cash: float
    cost: float
    crossed: list[Use]


def whole_shares(
    weights: Mapping[str, float],
    prices: ArrayLike,
    amount: float,
    account: Account | None = None,
    mandate: Mandate = NO_MANDATE,
) -> Orders:
    """Trades of whole shares toward `weights` of `amount`, borrowing no more than the weights do.

    A weight that does not change is not traded, and one of zero is sold to the last fraction.
    """
    price, nothing = np.asarray(prices, dtype=np.float64), np.zeros(len(weights))
    if not 0 < amount < np.inf:
        raise EngineError("The amount to invest must be above zero.")
    if not (np.isfinite(price) & (price > 0)).all():
        raise EngineError("Every holding needs a last price above zero. Check the price data.")
    rounding = _Rounding(
        weights, price, amount, account or Account(nothing, nothing, amount), mandate
    )
    if not (np.abs(rounding.target) * amount / price < _MOST_SHARES).all():
        raise EngineError("That is too many shares to count. Invest a smaller amount.")
    shares = rounding.affordable()
    shares = rounding.mended(shares) if mandate else shares
    cash, cost, crossed = rounding.cash(shares), rounding.cost(shares), rounding.crossed(shares)
    return Orders(frozen(shares + 0.0), frozen(shares * price + 0.0), cash, cost, crossed)


class _Rounding:
    def __init__(
        self,
        weights: Mapping[str, float],
        price: Floats,
        amount: float,
        account: Account,
        mandate: Mandate,
    ) -> None:
        self.names, self.price, self.amount = list(weights), price, amount
        self.account, self.mandate = account, mandate
        self.target = np.array(list(weights.values()), dtype=np.float64)
        self.owned = np.asarray(account.shares, dtype=np.float64)
        self.kept = np.abs(self.target - np.asarray(account.weights)) <= _NOISE
        self.least, self.most = mandate.size_ranges(self.names)
        spare = 1 - float(self.target.sum())
        floor = min(spare, max(mandate.min_cash or 0.0, 0.0))
        self.least_cash = floor * amount if abs(floor) > 10 * _NOISE else 0.0

    def cost(self, shares: Floats) -> float:
        return self.account.cost_rate * float(np.abs(shares - self.owned) @ self.price)

    def cash(self, shares: Floats) -> float:
        return self.account.cash - float((shares - self.owned) @ self.price) - self.cost(shares)

    def shortfall(self, shares: Floats) -> float:
        short = self.least_cash - self.cash(shares)
        return short if short > 1e-13 * self.amount else 0.0

    def crossed(self, shares: Floats) -> list[Use]:
        untraded = self.kept & (shares == self.owned)
        weights = np.where(untraded, self.target, shares * self.price / self.amount)
        return [use for use in uses(self.mandate, self.names, weights) if use.crossed]

    @cached_property
    def ideal(self) -> Floats:
        """In fractions of shares, with the cost kept back: from purchases if they have room."""
        ideal = np.where(self.kept, self.owned, self.target * self.amount / self.price)
        traded = ~self.kept & (self.target != 0)
        floor = np.maximum(self.owned, self.least * self.amount / self.price)
        longs = ideal.clip(min=0)
        rooms = (
            traded * (ideal - floor).clip(min=0),
            traded * (ideal - self.owned).clip(0, longs),
            traded * np.abs(ideal),
            longs * (np.arange(len(ideal)) == np.argmax(longs * self.price))
            if len(ideal)
            else longs,
        )
        for room in rooms:
            if not (short := self.shortfall(ideal)) or self.kept.all():
                break
            # A smaller purchase also costs less, so this can only free more than it says.
            freed = float(room @ self.price) * (
                1 - self.account.cost_rate * (ideal - room < self.owned).any()
            )
            ideal = ideal - room * (min(short / freed, 1.0) if freed > 0 else 0.0)
        return ideal

    @cached_property
    def neighbours(self) -> tuple[Floats, Floats]:
        """The positions just below and above the ideal that a trade of whole shares reaches."""
        trade = self.ideal - self.owned
        noise = np.abs(trade - np.rint(trade)) * self.price < 1e-9 * self.amount
        trade = np.where(noise, np.rint(trade), trade)
        down, up = self.owned + np.floor(trade), self.owned + np.ceil(trade)
        down, up = (
            np.where(self.ideal >= 0, down.clip(min=0), down),
            np.where(self.ideal <= 0, up.clip(max=0), up),
        )
        return down, up

    def affordable(self) -> Floats:
        """The nearest whole trades, with some rounded down if the cash needs that."""
        down, up = self.neighbours
        shares = np.where(self.ideal - down < up - self.ideal, down, up)
        sizes = np.abs(shares) * self.price / self.amount
        outside = (sizes > self.most + SLACK) | (sizes < self.least - SLACK)
        shares = np.where(outside, self._other(shares), shares)
        # Begin where the nearest share was the closest call: per unit of cash freed, that adds
        # least to the squared error.
        harm = self.price * (1 - 2 * (shares - self.ideal))
        for asset in np.lexsort((harm, outside)):
            if not self.shortfall(shares):
                break
            shares[asset] = down[asset]
        return shares

    def mended(self, shares: Floats) -> Floats:
        """Rounds positions the other way where that keeps to more of the mandate."""
        n = len(shares)
        for _ in range(2 * n if n <= MOST_MENDED else 0):
            trials = np.where(np.eye(n, dtype=bool), self._other(shares), shares)
            best = min(trials, key=self._harm)
            if self._harm(best) >= self._harm(shares):
                break
            shares = best
        return shares

    def _other(self, shares: Floats) -> Floats:
        down, up = self.neighbours
        return np.where(shares == up, down, up)

    def _harm(self, shares: Floats) -> tuple[float, float]:
        """Whole shares never spend an exact amount, so a little more cash matters least."""
        about_cash = ("fully_invested", "max_cash")
        crossings = (
            u.room * (0.01 if u.limit.kind in about_cash else 1) for u in self.crossed(shares)
        )
        return self.shortfall(shares), -sum(crossings)
