"""The orders that lead from the user's holdings to a portfolio: for pages, reports and commands."""

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from data.common import Quote, listed
from data.reading import Doubt
from engine import EngineError, Portfolio
from engine.analysis import Account, Orders, whole_shares
from engine.problem import Use

from .text import number
from .wealth import NOMINAL_AMOUNT, Unpriced, Wealth

_OLD_DAYS = 7


@dataclass(frozen=True)
class Order:
    """`shares` and `value` are of the trade, and negative in a sale.

    A holding without prices has no quote and no target, and may have no count of shares.
    """

    asset: str
    action: str
    shares: float | None
    value: float
    held_now: float | None
    held_after: float
    value_after: float
    target: float | None = None
    quote: Quote | None = None


@dataclass(frozen=True)
class OrderList:
    wealth: Wealth
    orders: tuple[Order, ...]  # sales, then purchases, the largest first; then what is not traded
    cost: float
    cash: float  # after the trades and their cost
    before: Portfolio
    after: Portfolio  # in whole shares
    notes: tuple[str, ...]

    @property
    def trades(self) -> list[Order]:
        return [order for order in self.orders if order.value]

    @property
    def sales(self) -> float:
        return -sum(min(order.value, 0.0) for order in self.orders)

    @property
    def purchases(self) -> float:
        return sum(max(order.value, 0.0) for order in self.orders)


def wants_orders(wealth: Wealth) -> bool:
    """Whether the user has said anything of their money, and shares can be counted."""
    return bool(wealth.pricing.quotes) and (wealth.holds or not wealth.nominal)


def assets_in_orders(portfolio: Portfolio, wealth: Wealth) -> list[str]:
    return list({**portfolio.holdings, **wealth.values})


def order_list(portfolio: Portfolio, wealth: Wealth, cost_bp: float) -> OrderList:
    """`cost_bp` is the trading cost as the user gave it, and not spread over a unit of time."""
    if not wealth.pricing.quotes:
        raise EngineError(
            "Whole shares need prices, and this data has none. Load a file of prices."
        )
    if not wealth.total > 0:
        raise EngineError("There is nothing to invest. Add money, or sell what has no prices.")
    targets = {x: portfolio.holdings.get(x, 0.0) for x in assets_in_orders(portfolio, wealth)}
    prices, rate = wealth.pricing.prices(targets), cost_bp / 1e4
    owned = {x: wealth.shares.get(x, round(wealth.values.get(x, 0) / prices[x])) for x in targets}
    now = {name: wealth.values.get(name, 0.0) / wealth.total for name in targets}
    outside = [_sale(name, holding) for name, holding in wealth.sold.items()]
    outside_cost = rate * sum(abs(order.value) for order in outside)
    cash = wealth.cash + wealth.added - sum(order.value for order in outside) - outside_cost
    account = Account(list(owned.values()), list(now.values()), cash, rate)
    mandate = portfolio.constraints.mandate
    rounded = whole_shares(targets, list(prices.values()), wealth.total, account, mandate)
    orders = [*_orders(rounded, targets, owned, prices, wealth), *outside]
    after = {
        x.asset: x.value_after / wealth.total if x.value else now[x.asset]
        for x in orders
        if x.quote
    }
    return OrderList(
        wealth,
        tuple(
            sorted(orders, key=lambda x: (not x.value, x.value > 0, -abs(x.value or x.value_after)))
        ),
        rounded.cost + outside_cost,
        rounded.cash,
        _with_weights(portfolio, now),
        _with_weights(portfolio, after),
        (*_untraded(orders), *_crossings(rounded.crossed), *_assumptions(wealth, list(targets))),
    )


def _sale(name: str, holding: Unpriced) -> Order:
    value, shares = holding.value or 0.0, holding.shares
    action = "Sell" if value > 0 else "Buy to cover"
    return Order(name, action, shares and -shares, -value, shares, 0.0, 0.0)


def _orders(
    rounded: Orders,
    targets: Mapping[str, float],
    owned: Mapping[str, float],
    prices: Mapping[str, float],
    wealth: Wealth,
) -> Iterator[Order]:
    for name, exact in zip(targets, rounded.shares.tolist(), strict=True):
        before, after, price = owned[name], round(exact, 8), prices[name]
        traded = round(exact - before, 8) + 0.0
        quote = wealth.pricing.quotes[name].in_whole_units()
        action = _action(before, after) if traded else "Keep"
        yield Order(
            name, action, traded, traded * price, before, after, after * price, targets[name], quote
        )


def _action(before: float, after: float) -> str:
    if after > before:
        return "Buy" if before >= 0 else "Buy to cover" if after <= 0 else "Cover and buy"
    return "Sell" if after >= 0 else "Sell short" if before <= 0 else "Sell and sell short"


def _with_weights(portfolio: Portfolio, weights: Mapping[str, float]) -> Portfolio:
    every = np.array([weights.get(name, 0.0) for name in portfolio.market.names])
    return replace(portfolio, weights=every, proven=False, notes=())


def _untraded(orders: list[Order]) -> Iterator[str]:
    idle = [order for order in orders if not order.value]
    if kept := [f"{x.asset} ({number(x.held_after, 12)})" for x in idle if x.held_after]:
        yield f"Shares kept as they are: {listed(kept, 12)}."
    if small := [order.asset for order in idle if not order.held_after]:
        yield f"Under one share, so not traded: {listed(small, 12)}."


def _crossings(crossed: list[Use]) -> Iterator[str]:
    if crossed:
        yield f"Whole shares, after their cost, miss: {'; '.join(map(_miss, crossed))}."


def _miss(use: Use) -> str:
    if use.limit.is_weight:
        return f"{use.limit}, by {number(-100 * use.room, 2)}% of wealth"
    return f"{use.limit}, by {number(abs(use.used - (use.limit.value or 0.0)), 2)}"


def _assumptions(wealth: Wealth, names: list[str]) -> Iterator[str]:
    quotes = {name: wealth.pricing.quotes[name] for name in names}
    if stale := [f"{name} ({q.date or 'no date'})" for name, q in quotes.items() if q.stale]:
        yield Doubt(
            f"Stale prices, which end or stop moving before the data does: {listed(stale, 8)}. "
            "These assets may no longer trade."
        )
    if guessed := [f"{x} ({quotes[x].currency})" for x in names if x in wealth.pricing.guessed]:
        yield Doubt(f"The currency of these prices is guessed: {listed(guessed, 8)}.")
    if wealth.nominal:
        yield f"No amount was given, so the orders are for a wealth of {NOMINAL_AMOUNT:,.0f}."
    if estimated := [name for name in wealth.values if name not in wealth.shares]:
        yield f"The shares held are estimated from weights or values: {listed(estimated, 8)}."
    newest = max((quote.date for quote in quotes.values() if quote.date), default=None)
    days = (dt.date.today() - newest).days if newest else 0
    age = f" Even the newest is {days:,} days old." if days > _OLD_DAYS else ""
    yield f"Orders are at each asset's last price in the data.{age} Check them before you trade."
