"""An order list as tables and as JSON."""

import pandas as pd

from sparse_frontier.data.common import AssetTable, Quote
from sparse_frontier.engine import Portfolio
from sparse_frontier.study.money.advice import OrderAdvice
from sparse_frontier.study.money.orders import Order, OrderList
from sparse_frontier.study.money.wealth import Wealth
from sparse_frontier.study.sharing.keywords import AsFlags
from sparse_frontier.study.tables.mandate import sector_weights
from sparse_frontier.study.tables.portfolio import worst_case_repeats
from sparse_frontier.study.text import number, percent, share
from sparse_frontier.study.units import Units

# With more cash than this, returns less a benchmark's do not describe a portfolio.
_FULLY_INVESTED = 0.02


def money(amount: float) -> str:
    return f"{round(amount, 2) + 0.0:,.2f}"


def orders_table(found: OrderList) -> pd.DataFrame:
    """A row for each trade. Shares and values are negative in a sale."""
    currency = found.wealth.pricing.currency
    unit = f" ({currency})" if currency else ""
    rows = [
        (
            order.asset,
            _instruction(order),
            order.shares,
            order.quote.price if order.quote else None,
            round(order.value, 2),
            order.held_now,
            order.held_after,
            round(order.value_after, 2),
            round(100 * (order.target or 0.0), 4),
            round(100 * order.value_after / found.wealth.total, 4),
            (order.quote.currency or "not stated") if order.quote else None,
            _price_date(order.quote),
        )
        for order in found.trades
    ]
    columns = ["Asset", "Order", "Shares", "Price", f"Value{unit}", "Held now", "Held after"]
    columns += [f"Value after{unit}", "Target (%)", "Actual (%)", "Currency", "Price date"]
    table = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[2:-2], float))
    counts = ["Shares", "Held now", "Held after"]  # only columns with fractions keep decimals
    table[counts] = table[counts].convert_dtypes()
    return table


def _instruction(order: Order) -> str:
    """A holding's value moves with its price, so the order that closes it must say "all"."""
    return f"{order.action} all" if order.shares is None and order.closes else order.action


def _price_date(quote: Quote | None) -> str:
    if quote is None:
        return "valued from your file"
    date = str(quote.date or "no date")
    return f"{date} (stale)" if quote.stale else date


def trades_in_shares(found: OrderList) -> pd.DataFrame:
    """As text, for a terminal or a report."""
    rows = [
        (
            f"{order.action} {order.asset}",
            _quantity(order),
            f"{order.quote.price:,.6g} {order.quote.currency}".strip() if order.quote else "",
            money(abs(order.value)),
            _held_after(order),
        )
        for order in found.trades
    ]
    return pd.DataFrame(rows, columns=["Order", "Shares", "Price", "Value", "Held after"])


def _quantity(order: Order) -> str:
    if order.shares is not None:
        return number(abs(order.shares), 12)
    return "all" if order.closes else "by value"


def _held_after(order: Order) -> str:
    if order.held_after is not None:
        return number(order.held_after, 12)
    return f"worth {money(order.value_after)}" if order.value_after else "0"


def cash_rows(found: OrderList) -> dict[str, str]:
    """From the cash before to the cash after."""
    wealth = found.wealth
    rows = {"Cash now": wealth.cash}
    if wealth.added:
        rows["Added" if wealth.added > 0 else "Withdrawn"] = abs(wealth.added)
    rows |= {"Sales": found.sales, "Purchases": found.purchases, "Trading cost": found.cost}
    if found.cash < -0.005:
        rows["Cash to borrow"] = -found.cash
    else:
        if found.short_value:
            rows["Short proceeds, not free"] = found.cash - found.free_cash
        rows["Cash left over"] = found.free_cash
    return {label: money(amount) for label, amount in rows.items()}


def change_table(found: OrderList, assets: AssetTable, units: Units) -> pd.DataFrame:
    """Risk, return and sectors: of the account as it is, and after the orders."""
    sides = found.before, found.after

    def figure(side: Portfolio, name: str) -> str:
        if units.tracking and abs(side.cash) >= _FULLY_INVESTED:
            return "–"
        return percent(getattr(side, name))

    figures = {
        f"{units.risk} {units.time}": "volatility",
        f"Expected {units.gain} {units.time}": "expected_return",
    }
    if not all(map(worst_case_repeats, sides)):
        figures[f"Worst-case expected {units.gain} {units.time}"] = "worst_case_return"
    rows = [(label, *(figure(side, name) for side in sides)) for label, name in figures.items()]
    rows.append(("Holdings", *(str(len(side.support)) for side in sides)))
    worth_now = found.wealth.total - found.wealth.added
    unpriced = 0.0
    if found.wealth.sold and worth_now > 0:
        unpriced = found.wealth.unpriced_value / worth_now
        rows.append(("Without prices, risk unknown", share(unpriced), share(0.0)))
    rows.append(("Cash", share(found.before.cash - unpriced), share(found.after.cash)))
    before, after = (sector_weights(side.holdings, assets) for side in sides)
    for sector in {**before, **after}:
        nets = before.get(sector, 0.0), after.get(sector, 0.0)
        if any(nets):
            rows.append((sector, *map(share, nets)))
    return pd.DataFrame(rows, columns=["Portfolio", "Before", "After"])


def wealth_payload(wealth: Wealth) -> dict[str, object] | None:
    if wealth.nominal and not (wealth.holds or wealth.unexplained):
        return None
    return {
        "total": wealth.total,
        "holdings": wealth.invested,
        "cash": wealth.cash,
        "added": wealth.added,
        "unpriced": {name: each.value for name, each in wealth.unpriced.items()},
        "unpriced_sold": bool(wealth.sold),
        "file_total": wealth.file_total,
        "currency": wealth.pricing.currency or None,
        "assumed": wealth.nominal,
        "unexplained": list(wealth.unexplained),
    }


def orders_payload(advice: OrderAdvice) -> dict[str, object]:
    """The keys of `solve --json` that hold the orders."""
    found = advice.orders
    if found is None:
        return {"orders": None, "order_totals": None, "order_warnings": []}
    orders = [
        {
            "asset": order.asset,
            "action": order.action,
            "shares": order.shares,
            "price": order.quote.price if order.quote else None,
            "currency": (order.quote.currency or None) if order.quote else None,
            "value": order.value,
            "held_now": order.held_now,
            "held_after": 0.0 if order.closes else order.held_after,
            "all": order.closes,
        }
        for order in found.trades
    ]
    totals = {
        "sales": found.sales,
        "purchases": found.purchases,
        "cost": found.cost,
        "cash_after": found.cash,
        "short_value": found.short_value,
        "free_cash": found.free_cash,
    }
    warnings = [
        {"kind": x.kind, "text": x.text, "forbid": x.spelled(AsFlags())} for x in advice.warnings
    ]
    return {"orders": orders, "order_totals": totals, "order_warnings": warnings}
