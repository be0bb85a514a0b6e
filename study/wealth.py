"""What the user has: each holding in money, the cash, and what the data has no prices for."""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from data import ReturnsTable
from data.common import AssetRow, AssetTable, listed
from data.reading import Doubt
from engine import EngineError
from engine.common import Remedy

from .options import Choices
from .pricing import Pricing, pricing_of
from .remedies import edit_assets

NOMINAL_AMOUNT = 100_000.0
# Prices move between the day of a file and that of the data, but seldom by more than these.
_TOTAL_DRIFT, _PRICE_DRIFT, _WEIGHT_DRIFT = 0.02, 0.25, 0.02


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
        return self.invested + self.cash + self.added + self.sells_unpriced * self.unpriced_value

    @property
    def holds(self) -> bool:
        return bool(self.values or self.unpriced)


def wealth_of(table: ReturnsTable, choices: Choices, names: Collection[str]) -> Wealth:
    """`names` are the assets that may be held, which are those of `table` but a benchmark."""
    matched, unknown = choices.asset_table.matched(table.names)
    cash = [row for row in matched.rows if row.is_cash and row.asset not in table.names]
    rows = [row for row in matched.rows if row not in cash]
    rows = [r for r in (*rows, *_named(choices.asset_table, unknown)) if _is_held(r)]
    pricing = pricing_of(table, choices, (row.asset for row in rows))
    money = math.fsum(row.shares or row.value or 0.0 for row in cash)
    by_weight = any(row.current_weight is not None for row in matched.rows if row not in cash)
    if (by_weight or any(row.current_weight for row in rows)) and (rows or not money):
        wealth = _from_weights(rows, names, pricing, choices)
    elif rows or money:
        wealth = _from_amounts(rows, money, names, pricing, choices)
    else:
        nominal = not choices.amount and choices.add_cash <= 0
        amount = NOMINAL_AMOUNT if nominal else choices.amount
        wealth = Wealth(pricing, {}, {}, amount, {}, False, nominal=nominal)
    return replace(wealth, added=choices.add_cash, file_total=choices.asset_table.total)


def require_money(wealth: Wealth) -> None:
    if blank := [name for name, each in wealth.sold.items() if each.value is None]:
        raise EngineError(
            f"{listed(blank, 5)} cannot be sold, with neither a price nor a value.",
            Remedy.of("Keep holdings without prices apart", unpriced="keep"),
            edit_assets("Give each a market value"),
        )
    if wealth.total > 0:
        return
    if wealth.total - wealth.added > 0:
        raise EngineError(
            f"You withdraw {-wealth.added:,.0f} of {wealth.total - wealth.added:,.0f}, which "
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


def _from_amounts(
    rows: list[AssetRow], cash: float, names: Collection[str], pricing: Pricing, choices: Choices
) -> Wealth:
    values = _values(rows, pricing)
    if any(values[row.asset] is None for row in rows if row.asset in names):
        raise EngineError(
            "Shares need prices, and this data has none.",
            edit_assets("Give current weights or market values instead"),
        )
    return Wealth(
        pricing,
        {name: value or 0.0 for name, value in values.items() if name in names},
        {row.asset: row.shares for row in rows if row.shares and row.asset in names},
        cash,
        {r.asset: Unpriced(r.shares, values[r.asset]) for r in rows if r.asset not in names},
        choices.unpriced == "sell",
        from_table=True,
    )


def _values(rows: list[AssetRow], pricing: Pricing) -> dict[str, float | None]:
    """At the last prices, or else as the file has it."""
    prices = pricing.prices(r.asset for r in rows if r.shares and r.asset in pricing.quotes)
    return {
        row.asset: (row.shares or 0.0) * prices[row.asset] if row.asset in prices else row.value
        for row in rows
    }


def _from_weights(
    rows: list[AssetRow], names: Collection[str], pricing: Pricing, choices: Choices
) -> Wealth:
    if lacking := [r.asset for r in rows if r.current_weight is None and r.asset in names]:
        raise EngineError(
            f"The asset table has current weights, but only shares for {listed(lacking, 5)}.",
            edit_assets("Give every holding in the same way"),
        )
    implied = _implied_amount(rows, pricing)
    amount = implied or choices.amount or NOMINAL_AMOUNT
    values = {r.asset: r.current_weight / 100 * amount for r in rows if r.current_weight}
    others = [row for row in rows if row.asset not in names and row.asset in values]
    return Wealth(
        pricing,
        {name: value for name, value in values.items() if name in names},
        {r.asset: r.shares for r in rows if r.shares and r.asset in names and r.asset in values},
        amount - math.fsum(values.values()),
        {row.asset: Unpriced(row.shares, values[row.asset]) for row in others},
        choices.unpriced != "keep",
        from_table=bool(implied),
        nominal=not (implied or choices.amount),
    )


def _implied_amount(rows: list[AssetRow], pricing: Pricing) -> float | None:
    """The wealth in which the shares or values have their weights."""
    values = {row.asset: row.value for row in rows}
    with suppress(EngineError):  # weights need no exchange rate until there are orders
        values = _values(rows, pricing)
    both = [(x, r.current_weight) for r in rows if (x := values[r.asset]) and r.current_weight]
    return 100 * sum(abs(x) for x, _ in both) / sum(abs(w) for _, w in both) if both else None


def wealth_notes(wealth: Wealth, choices: Choices) -> Iterator[str]:
    """What was made of the holdings. What may be wrong is a `Doubt`."""
    if wealth.from_table and wealth.total > 0:
        rest = f" and your cash to {wealth.cash:,.0f}"
        if abs(wealth.cash) < 0.5:
            rest = ", with no cash (a row named cash adds some)"
        yield f"Your holdings come to {wealth.invested:,.0f}{rest}."
        yield from map(Doubt, _disagreements(wealth, choices.asset_table))
    if wealth.from_table and choices.amount:
        yield "The asset table gives your wealth, so the amount to invest is not used."
    if wealth.unpriced:
        yield _unpriced_note(wealth)
    if wealth.added:
        start = f" an assumed {NOMINAL_AMOUNT:,.0f}" if wealth.nominal else " that"
        change = f"added to{start}" if wealth.added > 0 else f"withdrawn from{start}"
        yield f"With {abs(wealth.added):,.0f} {change}, there is {wealth.total:,.0f} to invest."


def _unpriced_note(wealth: Wealth) -> str:
    def worth(value: float | None) -> str:
        if value is None:
            return "value unknown"
        return f"{value:,.0f}" if wealth.from_table else f"{value / wealth.read:.1%}"

    each = listed((f"{name} ({worth(x.value)})" for name, x in wealth.unpriced.items()), 10)
    if wealth.sells_unpriced:
        return f"Sold to pay for the portfolio, outside any limit on trading: {each}."
    return f"Kept apart from your wealth, unless you choose to sell it: {each}."


def _disagreements(wealth: Wealth, assets: AssetTable) -> Iterator[str]:
    total, pricing = wealth.file_total, wealth.pricing
    if total is not None and not math.isclose(wealth.read, total, rel_tol=_TOTAL_DRIFT):
        yield (
            f"At the data's last prices the asset table comes to {wealth.read:,.0f}, but its "
            f"file's total is {total:,.0f}. Check the dates and currencies of both."
        )
    now: dict[str, float] = {}
    with suppress(EngineError):
        prices = pricing.prices(name for name in wealth.shares if name in pricing.quotes)
        now = {name: wealth.shares[name] * price for name, price in prices.items()}
    filed = assets.matched(list(now))[0].column("value")
    far = (
        n for n in now if n in filed and not math.isclose(now[n], filed[n], rel_tol=_PRICE_DRIFT)
    )
    if each := [f"{name} ({now[name]:,.0f} against {filed[name]:,.0f})" for name in far]:
        yield (
            f"Worth far more or less at the last price than in the file: {listed(each, 5)}. Look "
            "for a split, another currency or another listing."
        )
    if off := [n for n in now if abs(now[n] - wealth.values[n]) > _WEIGHT_DRIFT * wealth.read]:
        yield (
            f"The weights are used, but at the last prices the shares disagree: {listed(off, 5)}. "
            "To go by the shares, name no column for the current weight."
        )
