"""An order list as tables and as JSON."""

import pandas as pd

from data.common import AssetTable, Quote

from ..orders import OrderList
from ..text import number, percent, share
from ..units import Units
from ..wealth import Wealth
from .mandate import sector_weights

# With more cash than this, returns less a benchmark's do not describe a portfolio.
_FULLY_INVESTED = 0.02


def money(amount: float) -> str:
    return f"{round(amount, 2) + 0.0:,.2f}"


def orders_table(found: OrderList) -> pd.DataFrame:
    """A row for each trade. Shares and values are negative in a sale."""
    currency = found.wealth.pricing.currency
    unit = f" ({currency})" * bool(currency)
    rows = [
        (
            *(x.asset, x.action, x.shares, x.quote and x.quote.price, round(x.value, 2)),
            *(x.held_now, x.held_after, round(x.value_after, 2)),
            round(100 * (x.target or 0.0), 4),
            round(100 * x.value_after / found.wealth.total, 4),
            x.quote.currency or "not stated" if x.quote else None,
            _price_date(x.quote),
        )
        for x in found.trades
    ]
    columns = ["Asset", "Order", "Shares", "Price", f"Value{unit}", "Held now", "Held after"]
    columns += [f"Value after{unit}", "Target (%)", "Actual (%)", "Currency", "Price date"]
    table = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[2:-2], float))
    counts = ["Shares", "Held now", "Held after"]  # only fractions that were held keep decimals
    table[counts] = table[counts].convert_dtypes()
    return table


def _price_date(quote: Quote | None) -> str:
    if quote is None:
        return "valued from your file"
    return f"{quote.date or 'no date'}{' (stale)' * quote.stale}"


def trades_in_shares(found: OrderList) -> pd.DataFrame:
    """As text, for a terminal or a report."""
    rows = [
        (
            f"{order.action} {order.asset}",
            "all" if order.shares is None else number(abs(order.shares), 12),
            f"{order.quote.price:,.6g} {order.quote.currency}".strip() if order.quote else "",
            money(abs(order.value)),
            number(order.held_after, 12),
        )
        for order in found.trades
    ]
    return pd.DataFrame(rows, columns=["Order", "Shares", "Price", "Value", "Held after"])


def cash_rows(found: OrderList) -> dict[str, str]:
    """From the cash before to the cash after."""
    wealth = found.wealth
    rows = {"Cash now": wealth.cash}
    if wealth.added:
        rows["Added" if wealth.added > 0 else "Withdrawn"] = abs(wealth.added)
    rows |= {"Sales": found.sales, "Purchases": found.purchases, "Trading cost": found.cost}
    rows["Cash to borrow" if found.cash < -0.005 else "Cash left over"] = abs(found.cash)
    return {label: money(amount) for label, amount in rows.items()}


def change_table(found: OrderList, assets: AssetTable, units: Units) -> pd.DataFrame:
    """Risk, return and sectors, before the orders and after them."""
    sides = found.before, found.after
    known = [not units.tracking or abs(side.cash) < _FULLY_INVESTED for side in sides]

    def figures(name: str) -> list[str]:
        both = zip(sides, known, strict=True)
        return [percent(getattr(side, name)) if shown else "–" for side, shown in both]

    rows = [
        (f"{units.risk} {units.time}", *figures("volatility")),
        (f"Expected {units.gain} {units.time}", *figures("expected_return")),
        (f"Lowest expected {units.gain} {units.time}", *figures("worst_case_return")),
        ("Holdings", *(str(len(side.support)) for side in sides)),
        ("Cash", *(share(side.cash) for side in sides)),
    ]
    before, after = (sector_weights(side.holdings, assets) for side in sides)
    for sector in {**before, **after}:
        if any(nets := (before.get(sector, 0.0), after.get(sector, 0.0))):
            rows.append((sector, *map(share, nets)))
    return pd.DataFrame(rows, columns=["Portfolio", "Before", "After"])


def wealth_payload(wealth: Wealth) -> dict[str, object] | None:
    if wealth.nominal and not wealth.holds:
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
    }


def orders_payload(found: OrderList | None) -> dict[str, object]:
    if found is None:
        return {"orders": None, "order_totals": None}
    orders = [
        {
            "asset": order.asset,
            "action": order.action,
            "shares": order.shares,
            "price": order.quote and order.quote.price,
            "currency": (order.quote and order.quote.currency) or None,
            "value": order.value,
            "held_now": order.held_now,
            "held_after": order.held_after,
        }
        for order in found.trades
    ]
    totals = {"sales": found.sales, "purchases": found.purchases, "cost": found.cost}
    return {"orders": orders, "order_totals": totals | {"cash_after": found.cash}}
