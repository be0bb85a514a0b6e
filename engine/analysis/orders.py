"""From weights to whole shares."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..common import EngineError, Floats, Ints, frozen

# Beyond this, a float no longer counts single shares.
_MOST_SHARES = 2.0**52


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
    values = shares * price + 0.0
    return Orders(frozen(shares.astype(np.int64)), frozen(values), amount - float(values.sum()))
