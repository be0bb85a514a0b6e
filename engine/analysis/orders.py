"""From weights to orders that the account can pay for, in four steps.

1. Aim at the exact positions of the portfolio.
2. Keep back the trading cost.
3. Give each position the range that its rounding may not leave.
4. Choose whole lots within those ranges (`order_lots`).

`order_check` then checks the result, in code of its own.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from ..common import EngineError, Flags, Floats
from ..problem import NO_MANDATE, Mandate, Use, uses
from .account import Account, Terms, Trade
from .order_book import Book
from .order_limits import Overshoot
from .order_lots import Aim, closest_lots, lot_below

# Beyond this, a float no longer counts single shares.
_MOST_SHARES = 2.0**52
# The solver's noise in one weight, and in their sum, as fractions of wealth.
_WEIGHT_NOISE = 1e-7
_CASH_NOISE = 1e-6
_LIMITS_ON_CASH = ("fully_invested", "min_cash", "max_cash")
_PLAIN_TERMS = Terms()


class ShortfallError(EngineError):
    """The trades that are allowed cannot pay their own cost."""

    def __init__(self, shortfall: float) -> None:
        super().__init__(f"The cash falls {shortfall:,.2f} short of the trading cost.")
        self.shortfall = shortfall


@dataclass(frozen=True)
class Rounded:
    """`crossed` are the limits of the mandate that the trades do not keep to."""

    trades: list[Trade]
    crossed: list[Use]


def round_orders(
    weights: Mapping[str, float],
    account: Account,
    terms: Terms = _PLAIN_TERMS,
    mandate: Mandate = NO_MANDATE,
) -> Rounded:
    """The trades that bring `account` closest to `weights`. It needs a position for each of them.

    A weight that does not change is not traded, and one of zero is sold to the last fraction.
    """
    _require_countable(weights, account)
    book = Book.of(account, weights, terms)
    exact = _exact_positions(book, terms)
    least_cash = _least_cash(book, mandate)
    paid_for = _keep_back_cost(book, exact, least_cash, terms, mandate)
    lowest, highest = _ranges(book, paid_for)
    least_cash = min(least_cash, book.cash_after(paid_for))
    aim = Aim(paid_for, lowest, highest, least_cash, _invests_all(book, mandate))
    units = closest_lots(book, aim, Overshoot(mandate, book))
    return Rounded(list(_trades(account, book, units)), _crossed(book, units, mandate))


def _require_countable(weights: Mapping[str, float], account: Account) -> None:
    wealth = account.wealth
    if not 0 < wealth < math.inf:
        raise EngineError("The amount to invest must be above zero.")
    for position in account.positions:
        if position.price is None:
            continue
        if not 0 < position.price < math.inf:
            raise EngineError("Every holding needs a last price above zero. Check the price data.")
        if abs(weights.get(position.asset, 0.0)) * wealth / position.price >= _MOST_SHARES:
            raise EngineError("That is too many shares to count. Invest a smaller amount.")


def _unchanged(book: Book) -> Flags:
    return (np.abs(book.weight - book.weight_now) <= _WEIGHT_NOISE) & (book.weight != 0)


def _exact_positions(book: Book, terms: Terms) -> Floats:
    units = np.where(_unchanged(book), book.held, book.units_of(book.weight))
    if terms.only == "buy":
        return np.maximum(units, book.held)
    if terms.only == "sell":
        return np.minimum(units, book.held)
    return units


def _portfolio_cash(book: Book) -> float:
    cash = 1 - float(book.weight.sum())
    return cash if abs(cash) > _CASH_NOISE else 0.0


def _least_cash(book: Book, mandate: Mandate) -> float:
    """The mandate's least cash or none, or else the debt of a portfolio that borrows."""
    wanted = max(mandate.min_cash or 0.0, 0.0)
    return min(wanted, _portfolio_cash(book)) * book.wealth


def _invests_all(book: Book, mandate: Mandate) -> bool:
    """Whether the portfolio's cash is none, or is set by a limit and not by choice."""
    levels = 0.0, mandate.min_cash or 0.0, mandate.max_cash or 0.0
    return any(abs(_portfolio_cash(book) - level) <= _CASH_NOISE for level in levels)


def _keep_back_cost(
    book: Book, exact: Floats, least_cash: float, terms: Terms, mandate: Mandate
) -> Floats:
    """Positions that are just enough smaller to leave `least_cash`, or as near as they can."""
    units = exact
    for floor in _floors(book, exact, terms, mandate):
        shortfall = least_cash - book.cash_after(units)
        if shortfall <= book.noise:
            return units
        smaller = np.minimum(units, floor)
        freed = book.cash_after(smaller) - book.cash_after(units)
        if freed > shortfall:
            return units + (smaller - units) * (shortfall / freed)
        units = smaller
    overdraft = -book.cash_after(units)
    if least_cash >= 0 and overdraft > book.noise:
        raise ShortfallError(overdraft)
    return units


def _floors(book: Book, exact: Floats, terms: Terms, mandate: Mandate) -> Iterator[Floats]:
    """Ever smaller positions, in the order in which they pay the cost. No short sale ever does."""
    least_weight = np.maximum(mandate.size_ranges(book.names)[0], mandate.bounds(book.names)[0])
    within_limits = book.units_of(least_weight)
    traded_long = (exact > 0) & (exact != book.held)
    # First buy less.
    yield np.where(traded_long, np.maximum(book.held, within_limits), exact)
    yield np.where(traded_long, np.maximum(book.held, 0.0), exact)
    if terms.only == "buy":
        return
    # Then sell more of what is traded anyway.
    yield np.where(traded_long, within_limits, exact)
    yield np.where(traded_long, 0.0, exact)
    # At last sell what was to be kept, the largest first, while more trades are allowed.
    kept = np.flatnonzero((exact > 0) & (exact == book.held))
    largest_first = kept[np.argsort(-book.weight[kept], kind="stable")]
    if mandate.max_trades is not None:
        n_spare = mandate.max_trades - np.count_nonzero(exact != book.held)
        largest_first = largest_first[: max(n_spare, 0)]
    for position in largest_first:
        floor = exact.copy()
        floor[position] = 0.0
        yield floor


def _ranges(book: Book, aim: Floats) -> tuple[Floats, Floats]:
    """Rounding never turns a purchase into a sale, nor a long position into a short one, nor the
    reverse of either. A short position grows by less than a lot, so it cannot fund the others.
    """
    lowest = np.where(aim >= 0, 0.0, lot_below(book, aim))
    highest = np.where(aim <= 0, 0.0, np.inf)
    lowest = np.where(aim >= book.held, np.maximum(lowest, book.held), lowest)
    highest = np.where(aim <= book.held, np.minimum(highest, book.held), highest)
    return lowest, highest


def _trades(account: Account, book: Book, units: Floats) -> Iterator[Trade]:
    after = dict(zip(book.names, units.tolist(), strict=True))
    for position in account.positions:
        if position.price is None:
            shares = None if position.shares is None else -position.shares
            yield Trade(position.asset, shares, -position.value)
        elif position.shares is None:
            value = _change(position.value, after[position.asset])
            if value:
                yield Trade(position.asset, None, value)
        else:
            shares = _change(position.shares, after[position.asset])
            if shares:
                yield Trade(position.asset, shares, shares * position.price)


def _change(before: float, after: float) -> float:
    """All of a holding exactly, and any other change without the dust of floating point."""
    return -before if abs(after) < 1e-9 else round(after - before, 9)


def _crossed(book: Book, units: Floats, mandate: Mandate) -> list[Use]:
    """What goes in costs is not cash, so the limits on cash are set against the wealth left."""
    values = units * book.price
    weights = np.where(units == book.held, book.weight_now, values / book.wealth)
    wealth_left = max(float(values.sum()) + book.cash_after(units), book.noise)
    before_cost = uses(mandate, book.names, weights)
    after_cost = uses(mandate, book.names, values / wealth_left)
    judged = (
        after if after.limit.kind in _LIMITS_ON_CASH else before
        for before, after in zip(before_cost, after_cost, strict=True)
    )
    return [use for use in judged if use.crossed]
