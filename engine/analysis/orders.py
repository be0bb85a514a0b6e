"""From weights to whole shares."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..common import EngineError, Floats, Ints, frozen
from ..problem import SLACK, Mandate, Use, uses

# Beyond this, a float no longer counts single shares.
_MOST_SHARES = 2.0**52
# With more positions than this, only their own sizes are kept to.
MOST_MENDED = 80


@dataclass(frozen=True, eq=False)
class Orders:
    """Negative `shares` and `values` are short sales, and negative `cash` is borrowed."""

    shares: Ints
    values: Floats
    cash: float


def whole_shares(weights: ArrayLike, prices: ArrayLike, amount: float) -> Orders:
    """Every position within one share of its weight, borrowing no more than the weights do."""
    weight, price = np.asarray(weights, dtype=np.float64), np.asarray(prices, dtype=np.float64)
    if not 0 < amount < np.inf:
        raise EngineError("The amount to invest must be above zero.")
    if not (np.isfinite(price) & (price > 0)).all():
        raise EngineError("Every holding needs a last price above zero. Check the price data.")
    ideal = weight * amount / price
    if not (np.abs(ideal) < _MOST_SHARES).all():
        raise EngineError("That is too many shares to count. Invest a smaller amount.")

    shares = np.rint(ideal)
    may_spend = amount * max(1.0, float(weight.sum())) * (1 + 1e-14)
    # Rounding everything down is always affordable. Begin where the nearest share was the
    # closest call: per unit of cash freed, that adds least to the squared error.
    rounded_up = np.flatnonzero(shares > ideal)
    harm = price * (1 - 2 * (shares - ideal))
    for asset in rounded_up[np.argsort(harm[rounded_up], kind="stable")]:
        if shares @ price <= may_spend:
            break
        shares[asset] -= 1
    return _orders(shares, price, amount)


def within_limits(
    orders: Orders, weights: Mapping[str, float], prices: ArrayLike, amount: float, mandate: Mandate
) -> tuple[Orders, list[Use]]:
    """Rounds positions the other way where that keeps to more of the mandate.

    `orders` are the whole shares of `weights`. Also returns the limits that they still cross.
    """
    names, price = list(weights), np.asarray(prices, dtype=np.float64)
    ideal = np.array(list(weights.values())) * amount / price
    shares = orders.shares.astype(np.float64)
    # The solver leaves noise on a weight that is a whole number of shares, such as an untraded one.
    ideal = np.where(np.abs(ideal - np.rint(ideal)) * price < 1e-7 * amount, np.rint(ideal), ideal)

    def crossed(trial: Floats) -> list[Use]:
        return [use for use in uses(mandate, names, trial * price / amount) if use.crossed]

    def harm(trial: Floats) -> float:
        """Whole shares never spend an exact amount, so a little more cash matters least."""
        spare = 0.01 if trial @ price <= ideal @ price else 1.0
        about_cash = ("fully_invested", "max_cash")
        return -sum(u.room * (spare if u.limit.kind in about_cash else 1) for u in crossed(trial))

    least, most = mandate.size_ranges(names)
    other = np.where(shares > ideal, np.floor(ideal), np.ceil(ideal))
    sizes = np.abs(shares) * price / amount
    outside = (sizes > most + SLACK) | (sizes < least - SLACK)
    shares[outside], other[outside] = other[outside], shares[outside]
    for _ in range(2 * len(names) if len(names) <= MOST_MENDED else 0):
        trials = np.where(np.eye(len(names), dtype=bool), other, shares)
        harms = [harm(trial) for trial in trials]
        if min(harms) >= harm(shares):
            break
        i = int(np.argmin(harms))
        shares[i], other[i] = other[i], shares[i]
    return _orders(shares, price, amount), crossed(shares)


def _orders(shares: Floats, price: Floats, amount: float) -> Orders:
    values = shares * price + 0.0
    return Orders(frozen(shares.astype(np.int64)), frozen(values), amount - float(values.sum()))
