"""The orders, with all that must be said beside them: for pages, reports and commands."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

from sparse_frontier.data.common import Urgent, listed
from sparse_frontier.data.reading import Doubt
from sparse_frontier.engine import EngineError, Portfolio
from sparse_frontier.engine.problem import Use
from sparse_frontier.study.money.order_warnings import OrderWarning, order_warnings
from sparse_frontier.study.money.orders import Order, OrderList, order_list
from sparse_frontier.study.money.wealth import NOMINAL_AMOUNT, Wealth
from sparse_frontier.study.money.withdrawal import OrdersRefusedError
from sparse_frontier.study.options import Choices
from sparse_frontier.study.sharing.keywords import Spelling
from sparse_frontier.study.text import number

UNEXPLAINED = "Unexplained in your file, so the orders may be wrong"
_OLD_DAYS = 7


@dataclass(frozen=True)
class OrderAdvice:
    """`unexplained` and `warnings` belong above the orders, in that order."""

    orders: OrderList | None
    unexplained: tuple[str, ...] = ()
    warnings: tuple[OrderWarning, ...] = ()
    notes: tuple[str, ...] = ()  # what may be wrong is a `Doubt`

    def alerts(self, spelling: Spelling) -> list[str]:
        """What a terminal prints before anything else."""
        lines = [f"{UNEXPLAINED}: {sentence}" for sentence in self.unexplained]
        lines += [f"{x.text} {x.remedy.label}: {x.spelled(spelling)}" for x in self.warnings]
        return [Urgent(line) for line in lines]


def wants_orders(wealth: Wealth, choices: Choices) -> bool:
    """Whether the user has said anything of their money, and so expects orders."""
    if choices.amount:
        return True
    return bool(wealth.pricing.quotes) and (wealth.holds or not wealth.nominal)


def advise_orders(
    portfolio: Portfolio, wealth: Wealth, choices: Choices, always: bool = False
) -> OrderAdvice:
    """The checked orders, if the user has spoken of their money or `always`.

    `choices` has the trading cost as the user gave it, not spread over a unit of time. Where shares
    cannot be counted the weights still stand, and a note says why there are no orders. What cannot
    be carried out raises an `OrdersRefusedError`.
    """
    if not (always or wants_orders(wealth, choices)):
        return OrderAdvice(None, wealth.unexplained)
    try:
        found = order_list(portfolio, wealth, choices)
    except OrdersRefusedError:
        raise
    except EngineError as error:
        note = Doubt(f"There are no orders in shares. {error}")
        return OrderAdvice(None, wealth.unexplained, notes=(note,))
    notes = (*_untraded(found), *_misses(found), *_assumptions(found))
    return OrderAdvice(found, wealth.unexplained, order_warnings(found, choices), notes)


def _untraded(found: OrderList) -> Iterator[str]:
    idle = [order for order in found.orders if not order.value]
    kept = [_with_shares(order) for order in idle if order.value_after]
    if kept:
        yield f"Kept as they are: {listed(kept, 12)}."
    left_out = [order for order in found.orders if order.target and not order.value_after]
    if not left_out:
        return
    names = listed((f"{x.asset} ({number(100 * (x.target or 0.0))}%)" for x in left_out), 12)
    if found.terms.fractional:
        yield f"Too small to hold: {names}."
        return
    note = f"In the portfolio, but no whole share fits: {names}. Fractional shares can hold them."
    matters = sum(abs(order.target or 0.0) for order in left_out) >= 0.05
    yield Doubt(note) if matters else note


def _with_shares(order: Order) -> str:
    if order.held_after is None:
        return order.asset
    return f"{order.asset} ({number(order.held_after, 12)})"


def _misses(found: OrderList) -> Iterator[str]:
    # Less than this is the last decimal of a fraction of a share.
    misses = [_miss(use) for use in found.crossed if use.room < -1e-5]
    if misses:
        yield f"Once rounded and paid for, the orders miss: {'; '.join(misses)}."


def _miss(use: Use) -> str:
    if use.limit.is_weight:
        return f"{use.limit}, by {number(-100 * use.room, 2)}% of wealth"
    return f"{use.limit}, by {number(abs(use.used - (use.limit.value or 0.0)), 2)}"


def _assumptions(found: OrderList) -> Iterator[str]:
    wealth = found.wealth
    quotes = {x.asset: wealth.pricing.quotes[x.asset] for x in found.orders if x.quote}
    stale = [f"{name} ({q.date or 'no date'})" for name, q in quotes.items() if q.stale]
    if stale:
        yield Doubt(
            f"Stale prices, which end or stop moving before the data does: {listed(stale, 8)}. "
            "These assets may no longer trade."
        )
    guessed = [f"{x} ({quotes[x].currency})" for x in quotes if x in wealth.pricing.guessed]
    if guessed:
        yield Doubt(f"The currency of these prices is guessed: {listed(guessed, 8)}.")
    if wealth.nominal:
        yield f"No amount was given, so the orders are for a wealth of {NOMINAL_AMOUNT:,.0f}."
    in_money = [order.asset for order in found.trades if order.shares is None]
    if in_money:
        yield (
            "The shares held are not known, so these orders are a sum of money, or all: "
            f"{listed(in_money, 8)}."
        )
    newest = max((quote.date for quote in quotes.values() if quote.date), default=None)
    days = (dt.date.today() - newest).days if newest else 0
    age = f" Even the newest is {days:,} days old." if days > _OLD_DAYS else ""
    yield f"Orders are at each asset's last price in the data.{age} Check them before you trade."
