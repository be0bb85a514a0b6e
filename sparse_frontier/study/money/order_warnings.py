"""Orders that a plain account may not expect: short sales, a loan, or the sale of everything."""

from dataclasses import dataclass
from typing import Any, Literal

from sparse_frontier.data.common import listed
from sparse_frontier.engine.common import Remedy
from sparse_frontier.study.money.orders import Order, OrderList
from sparse_frontier.study.options import Choices
from sparse_frontier.study.sharing.keywords import Spelling

_HALF_A_CENT = 0.005


@dataclass(frozen=True)
class OrderWarning:
    """`remedy` forbids what `text` warns of."""

    kind: Literal["short", "borrow", "sell_all"]
    text: str
    remedy: Remedy

    def spelled(self, spelling: Spelling) -> str:
        """The remedy, as options to type."""
        changes = self.remedy.changes
        return spelling.changes({x.option: None if x.value == () else x.value for x in changes})


def order_warnings(found: OrderList, choices: Choices) -> tuple[OrderWarning, ...]:
    """Those that apply, whether or not the mandate asked for it."""
    each = (_short_sales(found), _loan(found, choices), _sale_of_everything(found, choices))
    return tuple(warning for warning in each if warning is not None)


def _short_sales(found: OrderList) -> OrderWarning | None:
    names = [order.asset for order in found.trades if order.value < 0 and order.value_after < 0]
    if not names:
        return None
    text = (
        f"These orders sell short: {listed(names, 8)}. You would owe shares worth "
        f"{found.short_value:,.2f}, which takes a margin account and can lose without limit."
    )
    spent = found.short_value - max(found.cash, 0.0)
    if spent > _HALF_A_CENT:
        text += f" Of the proceeds, {spent:,.2f} is spent, which a broker may treat as a loan."
    return OrderWarning("short", text, Remedy.of("Forbid short sales", long_only=True))


def _loan(found: OrderList, choices: Choices) -> OrderWarning | None:
    if found.cash > -_HALF_A_CENT:
        return None
    verb = "borrow" if found.cash < found.wealth.cash - _HALF_A_CENT else "leave a loan"
    text = (
        f"These orders {verb}: you would owe {-found.cash:,.2f} in cash, which takes a margin "
        "account."
    )
    changes: dict[str, Any] = {"min_cash": 0.0}
    if (choices.max_cash or 0.0) < 0:
        changes["max_cash"] = None
    return OrderWarning("borrow", text, Remedy.of("Forbid borrowing", **changes))


def _sale_of_everything(found: OrderList, choices: Choices) -> OrderWarning | None:
    owned = [order for order in found.orders if order.value_now > 0]
    if not owned or any(order.value_after > 0 for order in owned):
        return None
    worth = sum(order.value_now for order in owned)
    names = listed((order.asset for order in owned), 8)
    text = f"These orders sell everything that you hold, worth {worth:,.2f}: {names}."
    if not any(order.value_after for order in found.orders):
        text += " Only cash is left."
    return OrderWarning("sell_all", text, _way_to_keep(owned, found, choices))


def _way_to_keep(owned: list[Order], found: OrderList, choices: Choices) -> Remedy:
    """No sales at all, or only those that a withdrawal or a loan needs."""
    wealth = found.wealth
    if wealth.added < 0 and any((order.target or 0.0) > 0 for order in owned):
        return Remedy.of("Withdraw nothing", add_cash=None)
    changes: dict[str, Any]
    if wealth.cash + wealth.added >= 0:
        label = "Forbid sales"
        changes = {"only": "buy"}
    else:
        label = "Sell only what is needed"
        changes = {"only": "sell", "long_only": True, "fully_invested": True}
    if wealth.sold:
        changes["unpriced"] = "keep"
    names = {order.asset for order in owned}
    if names.intersection(choices.never):
        changes["never"] = tuple(name for name in choices.never if name not in names)
    return Remedy.of(label, **changes)
