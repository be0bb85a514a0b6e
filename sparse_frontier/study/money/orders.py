"""The orders that lead from the user's holdings to a portfolio, checked before they are given."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from sparse_frontier.data.common import Quote, listed
from sparse_frontier.engine import Constraints, EngineError, Portfolio
from sparse_frontier.engine.analysis import (
    Account,
    Position,
    ShortfallError,
    Terms,
    Trade,
    faults_in_orders,
    round_orders,
)
from sparse_frontier.engine.common import Remedy
from sparse_frontier.engine.problem import Use
from sparse_frontier.study.money.wealth import KEEP_UNPRICED, Wealth
from sparse_frontier.study.money.withdrawal import OrdersRefusedError, require_payable_withdrawal
from sparse_frontier.study.options import Choices


@dataclass(frozen=True)
class Order:
    """`shares` and `value` are of the trade, and negative in a sale.

    The three counts of shares are None where the holding is known by its value alone. A holding
    without prices has no quote and no target.
    """

    asset: str
    action: str
    shares: float | None
    value: float
    held_now: float | None
    held_after: float | None
    value_now: float
    value_after: float
    target: float | None = None
    quote: Quote | None = None

    @property
    def closes(self) -> bool:
        """Whether it trades all of a holding, and no more."""
        return bool(self.value) and not self.value_after


@dataclass(frozen=True)
class OrderList:
    wealth: Wealth
    terms: Terms
    orders: tuple[Order, ...]  # sales, then purchases, the largest first; then what is not traded
    before: Portfolio  # the account as it is, with no money added or withdrawn
    after: Portfolio  # once the orders are carried out and paid for
    crossed: tuple[Use, ...]  # the limits that the orders miss

    @property
    def trades(self) -> list[Order]:
        return [order for order in self.orders if order.value]

    @property
    def sales(self) -> float:
        return math.fsum(-order.value for order in self.orders if order.value < 0)

    @property
    def purchases(self) -> float:
        return math.fsum(order.value for order in self.orders if order.value > 0)

    @property
    def cost(self) -> float:
        return self.terms.cost_rate * (self.sales + self.purchases)

    @property
    def cash(self) -> float:
        """After the trades and their cost, with the proceeds of short sales. Negative if owed."""
        cash = self.wealth.cash + self.wealth.added + self.sales - self.purchases - self.cost
        return cash if abs(cash) > 1e-6 else 0.0

    @property
    def short_value(self) -> float:
        """What it would take to buy back every short position."""
        return math.fsum(-order.value_after for order in self.orders if order.value_after < 0)

    @property
    def free_cash(self) -> float:
        """The cash that is not owed against short positions."""
        return max(self.cash - self.short_value, 0.0)


def assets_in_orders(portfolio: Portfolio, wealth: Wealth) -> list[str]:
    """Those with prices that are held now or in the portfolio."""
    return list({**portfolio.holdings, **wealth.values})


def order_list(portfolio: Portfolio, wealth: Wealth, choices: Choices) -> OrderList:
    """Orders that have passed the check. `choices` has the trading cost as the user gave it.

    Raises an `OrdersRefusedError` if what was asked cannot be carried out, and a plain
    `EngineError` if shares cannot be counted.
    """
    if not wealth.pricing.quotes:
        raise EngineError("Orders need prices, and this data has none. Load a file of prices.")
    if not wealth.total > 0:
        raise EngineError("There is nothing to invest. Add money, or sell what has no prices.")
    require_payable_withdrawal(wealth, choices.trade_cost)
    terms = Terms(choices.trade_cost / 1e4, choices.only, choices.fractional)
    _require_one_side(wealth, terms)
    account = _account(portfolio, wealth)
    weights = portfolio.holdings
    mandate = portfolio.constraints.mandate
    try:
        rounded = round_orders(weights, account, terms, mandate)
    except ShortfallError as error:
        raise _cannot_pay(error, wealth, choices) from error
    faults = faults_in_orders(rounded.trades, account, weights, terms, mandate.min_cash)
    if faults:
        raise OrdersRefusedError(
            f"The orders failed their check, so none are given. {' '.join(faults[:3])} This is a "
            "fault in Sparse Frontier: please report it, with a saved scenario."
        )
    trades = {trade.asset: trade for trade in rounded.trades}
    orders = [_order(each, trades.get(each.asset), weights, wealth) for each in account.positions]
    cost = terms.cost_rate * math.fsum(abs(order.value) for order in orders)
    values_after = {order.asset: order.value_after for order in orders if order.quote}
    # The account as it is has paid no cost, so it has no mandate to charge one.
    untraded = replace(portfolio, constraints=Constraints())
    return OrderList(
        wealth,
        terms,
        _sales_first(orders),
        before=_holding(untraded, wealth.values, wealth.before_adding),
        after=_holding(portfolio, values_after, wealth.total - cost),
        crossed=tuple(rounded.crossed),
    )


def _require_one_side(wealth: Wealth, terms: Terms) -> None:
    """Holdings without prices are outside the mandate, so its bounds do not see their trades."""
    values = {name: each.value or 0.0 for name, each in wealth.sold.items()}
    if terms.only == "buy":
        barred = [name for name, value in values.items() if value > 0]
    elif terms.only == "sell":
        barred = [name for name, value in values.items() if value < 0]
    else:
        return
    if barred:
        raise OrdersRefusedError(
            f"The orders may only {terms.only}, but holdings without prices are to be closed: "
            f"{listed(barred, 5)}.",
            KEEP_UNPRICED,
            Remedy.of("Both buy and sell", only=None),
        )


def _cannot_pay(error: ShortfallError, wealth: Wealth, choices: Choices) -> OrdersRefusedError:
    remedies = []
    if choices.max_trades is not None:
        more = choices.max_trades + 1
        remedies.append(Remedy.of("Allow one more trade", max_trades=more))
    if choices.only:
        remedies.append(Remedy.of("Both buy and sell", only=None))
    if wealth.sold:
        remedies.append(KEEP_UNPRICED)
    added = math.ceil(100 * (wealth.added + error.shortfall)) / 100
    remedies.append(Remedy.of("Pay in the shortfall", add_cash=added))
    return OrdersRefusedError(f"{error.cause} No sale that is allowed can raise it.", *remedies)


def _account(portfolio: Portfolio, wealth: Wealth) -> Account:
    """Shares are read, never estimated: a holding that came as a value stays a sum of money."""
    positions = []
    for name, price in wealth.pricing.prices(assets_in_orders(portfolio, wealth)).items():
        value = wealth.values.get(name, 0.0)
        shares = wealth.shares.get(name) if value else 0.0
        if shares and not math.isclose(shares * price, value, rel_tol=1e-9):
            shares = None  # the wealth rests on the value, and this count would not raise it
        positions.append(Position(name, price, shares, value))
    for name, holding in wealth.sold.items():
        positions.append(Position(name, None, holding.shares, holding.value or 0.0))
    return Account(positions, wealth.cash + wealth.added)


def _order(
    position: Position, trade: Trade | None, weights: Mapping[str, float], wealth: Wealth
) -> Order:
    name = position.asset
    shares = None if position.shares is None else 0.0
    trade = trade or Trade(name, shares, 0.0)
    held_after = None
    value_after = position.value + trade.value
    if position.shares is not None and trade.shares is not None:
        held_after = round(position.shares + trade.shares, 9) + 0.0  # adding zero turns −0 into 0
        value_after = held_after * (position.price or 0.0)
    priced = position.price is not None
    return Order(
        name,
        _action(position.value, trade.value, value_after),
        trade.shares,
        trade.value,
        position.shares,
        held_after,
        position.value,
        value_after,
        target=weights.get(name, 0.0) if priced else None,
        quote=wealth.pricing.quotes[name].in_whole_units() if priced else None,
    )


def _action(before: float, change: float, after: float) -> str:
    if not change:
        return "Keep"
    if change > 0:
        if before >= 0:
            return "Buy"
        return "Buy to cover" if after <= 0 else "Cover and buy"
    if after >= 0:
        return "Sell"
    return "Sell short" if before <= 0 else "Sell and sell short"


def _sales_first(orders: list[Order]) -> tuple[Order, ...]:
    largest_first = sorted(orders, key=lambda order: -abs(order.value or order.value_after))
    sales = [order for order in largest_first if order.value < 0]
    purchases = [order for order in largest_first if order.value > 0]
    untraded = [order for order in largest_first if not order.value]
    return (*sales, *purchases, *untraded)


def _holding(like: Portfolio, values: Mapping[str, float], worth: float) -> Portfolio:
    """The portfolio of an account that is `worth` so much, and holds `values`."""
    held = np.array([values.get(name, 0.0) for name in like.market.names])
    weights = held / worth if worth > 0 else np.zeros_like(held)
    return replace(like, weights=weights, proven=False, notes=())
