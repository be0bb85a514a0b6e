"""What the user has: each holding in money, the cash, and what the data has no prices for."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import AssetRow, AssetTable, listed
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.common import Remedy
from sparse_frontier.study.money.pricing import Pricing, pricing_of
from sparse_frontier.study.money.unexplained import (
    against_weights,
    far_from_prices,
    missing_weight,
    total_in_currencies,
    unmatched,
    unread_shares,
)
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.remedies import edit_assets

NOMINAL_AMOUNT = 100_000.0
KEEP_UNPRICED = Remedy.of("Keep holdings without prices apart", unpriced="keep")


class Unpriced(NamedTuple):
    shares: float | None
    value: float | None


@dataclass(frozen=True)
class Wealth:
    """Amounts are in the currency of `pricing`."""

    pricing: Pricing
    values: Mapping[str, float]  # of the holdings that the portfolio may have
    shares: Mapping[str, float]  # of those that were given in shares
    cash: float
    unpriced: Mapping[str, Unpriced]  # held, but not among the assets of the problem
    sells_unpriced: bool
    added: float = 0.0
    from_table: bool = False  # the asset table gives the amounts, and not only weights
    nominal: bool = False  # nobody gave an amount, so a round one stands in
    file_total: float | None = None
    unexplained: tuple[str, ...] = ()  # sentences on what in the file could not be accounted for

    @property
    def invested(self) -> float:
        return math.fsum(self.values.values())

    @property
    def unpriced_value(self) -> float:
        return math.fsum(each.value or 0.0 for each in self.unpriced.values())

    @property
    def sold(self) -> Mapping[str, Unpriced]:
        return self.unpriced if self.sells_unpriced else {}

    @property
    def read(self) -> float:
        """Everything in the asset table, to set against its file's total."""
        return self.invested + self.cash + self.unpriced_value

    @property
    def total(self) -> float:
        """What the weights are shares of."""
        proceeds = self.unpriced_value if self.sells_unpriced else 0.0
        return self.invested + self.cash + self.added + proceeds

    @property
    def before_adding(self) -> float:
        """The total of the account as it is, with no money added or withdrawn."""
        return self.total - self.added

    @property
    def holds(self) -> bool:
        return bool(self.values or self.unpriced)


def wealth_of(table: ReturnsTable, choices: Choices, names: Collection[str]) -> Wealth:
    """What the asset table and the amounts come to, with whatever in them is unexplained.

    `names` are the assets that may be held, which are those of `table` but a benchmark.
    """
    assets = choices.asset_table
    matched, unknown = assets.matched(table.names)
    cash = [row for row in matched.rows if row.is_cash and row.asset not in table.names]
    known = [row for row in matched.rows if row not in cash]
    held = [row for row in (*known, *_named(assets, unknown)) if _is_held(row)]
    pricing = pricing_of(table, choices, (row.asset for row in held))
    has_cash = any(row.shares or row.value for row in cash)
    has_weights = any(row.current_weight is not None for row in (*known, *held))
    if has_weights and (held or not has_cash) and not _can_be_valued(held, names, pricing):
        wealth = _from_weights(held, cash, names, pricing, choices)
    elif held or has_cash:
        wealth = _from_amounts(held, cash, names, pricing, choices)
    else:
        nominal = not choices.amount and choices.add_cash <= 0
        amount = NOMINAL_AMOUNT if nominal else choices.amount
        wealth = Wealth(pricing, {}, {}, amount, {}, False, nominal=nominal)
    unexplained = (
        *assets.unexplained,
        *wealth.unexplained,
        *unmatched(held, table.names),
        *far_from_prices(held, pricing),
        *unread_shares(held, pricing),
        *total_in_currencies(assets, pricing),
    )
    total = _file_total(assets, pricing)
    return replace(wealth, added=choices.add_cash, file_total=total, unexplained=unexplained)


def _file_total(assets: AssetTable, pricing: Pricing) -> float | None:
    codes = {row.currency for row in assets.rows if row.currency}
    return pricing.convert(assets.total, codes.pop() if len(codes) == 1 else None)


def require_money(wealth: Wealth) -> None:
    """Refuse a wealth that leaves nothing to invest, or that sells what has no value."""
    blank = [name for name, each in wealth.sold.items() if each.value is None]
    if blank:
        raise EngineError(
            f"{listed(blank, 5)} cannot be sold, with neither a price nor a value.",
            KEEP_UNPRICED,
            edit_assets("Give each a market value"),
        )
    if wealth.total > 0:
        return
    if wealth.before_adding > 0:
        raise EngineError(
            f"You withdraw {-wealth.added:,.0f} of {wealth.before_adding:,.0f}, which "
            "leaves nothing to invest.",
            Remedy.of("Withdraw nothing", add_cash=None),
        )
    if wealth.unpriced and not wealth.values and not wealth.cash:
        return  # none of it is in the data, so the trades start from cash
    raise EngineError(
        "The shares in the asset table are worth nothing or less in all.",
        edit_assets("Add a row named cash, with your money under shares, or give weights"),
    )


def _named(assets: AssetTable, names: list[str]) -> list[AssetRow]:
    wanted = set(names)
    return [row for row in assets.rows if row.asset in wanted]


def _is_held(row: AssetRow) -> bool:
    return bool(row.current_weight or row.shares or row.value)


def _can_be_valued(held: list[AssetRow], names: Collection[str], pricing: Pricing) -> bool:
    """Amounts go before weights, which were true only on the day of the export."""
    try:
        values = _values(held, pricing)
    except EngineError:
        return False  # weights need no exchange rate until there are orders
    needed = [row for row in held if row.asset in names] or held
    return bool(needed) and all(values[row.asset] is not None for row in needed)


def _from_amounts(
    held: list[AssetRow],
    cash: list[AssetRow],
    names: Collection[str],
    pricing: Pricing,
    choices: Choices,
) -> Wealth:
    values = _values(held, pricing)
    if any(values[row.asset] is None for row in held if row.asset in names):
        raise EngineError(
            "Shares need prices, and this data has none.",
            edit_assets("Give current weights or market values instead"),
        )
    whole = _implied_amount(held, values) or 0.0
    for row in held:
        if values[row.asset] is None and row.current_weight and whole:
            values[row.asset] = row.current_weight / 100 * whole
    money = _money(cash, pricing)
    if money is None:
        money = math.fsum(row.current_weight or 0.0 for row in cash) / 100 * whole
    others = [row for row in held if row.asset not in names]
    weighted = bool(others) and all(x.current_weight and values[x.asset] for x in others)
    return Wealth(
        pricing,
        values={name: value or 0.0 for name, value in values.items() if name in names},
        shares={row.asset: row.shares for row in held if row.shares and row.asset in names},
        cash=money,
        unpriced={row.asset: Unpriced(row.shares, values[row.asset]) for row in others},
        sells_unpriced=choices.unpriced == "sell" or (weighted and choices.unpriced is None),
        from_table=True,
        unexplained=tuple(missing_weight(held, cash)),
    )


def _money(cash: list[AssetRow], pricing: Pricing) -> float | None:
    """The cash in the user's currency, or None if no row gives an amount."""
    given = [row for row in cash if row.shares is not None or row.value is not None]
    amounts = (pricing.convert(row.shares or row.value, row.currency) for row in given)
    return math.fsum(amount or 0.0 for amount in amounts) if given else None


def _values(rows: list[AssetRow], pricing: Pricing) -> dict[str, float | None]:
    """At the last prices, or else as the file has it. Refuses while a rate is missing."""
    prices = pricing.prices(row.asset for row in rows if row.shares and row.asset in pricing.quotes)
    values = {row.asset: pricing.convert(row.value, row.currency) for row in rows}
    for row in rows:
        if row.shares and row.asset in prices:
            values[row.asset] = row.shares * prices[row.asset]
    return values


def _from_weights(
    held: list[AssetRow],
    cash: list[AssetRow],
    names: Collection[str],
    pricing: Pricing,
    choices: Choices,
) -> Wealth:
    lacking = [row.asset for row in held if row.current_weight is None and row.asset in names]
    if lacking:
        raise EngineError(
            f"The asset table has current weights, but only shares for {listed(lacking, 5)}.",
            edit_assets("Give every holding in the same way"),
        )
    amounts = {row.asset: row.value for row in held}
    with suppress(EngineError):  # weights need no exchange rate until there are orders
        amounts = _values(held, pricing)
    amounts |= {row.asset: _money([row], pricing) for row in cash}
    implied = _implied_amount([*held, *cash], amounts)
    whole = implied or choices.amount or NOMINAL_AMOUNT
    values = {row.asset: row.current_weight / 100 * whole for row in held if row.current_weight}
    weighted = [row for row in held if row.asset in values]
    others = [row for row in weighted if row.asset not in names]
    rest = whole - math.fsum(values.values())
    given = {name: amounts[name] for name in values} | {"the cash": _money(cash, pricing)}
    return Wealth(
        pricing,
        values={name: value for name, value in values.items() if name in names},
        shares={row.asset: row.shares for row in weighted if row.shares and row.asset in names},
        cash=rest,
        unpriced={row.asset: Unpriced(row.shares, values[row.asset]) for row in others},
        sells_unpriced=choices.unpriced != "keep",
        from_table=bool(implied),
        nominal=not (implied or choices.amount),
        unexplained=tuple(against_weights(given, values | {"the cash": rest}, whole)),
    )


def _implied_amount(rows: list[AssetRow], amounts: Mapping[str, float | None]) -> float | None:
    """The wealth in which the rows' amounts have their weights."""
    both = [row for row in rows if amounts[row.asset] and row.current_weight]
    money = sum(abs(amounts[row.asset] or 0.0) for row in both)
    weight = sum(abs(row.current_weight or 0.0) for row in both)
    return 100 * money / weight if both else None
