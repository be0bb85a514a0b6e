"""What in the holdings does not square with the data, which their file alone could not show."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from sparse_frontier.data.common import AssetRow, AssetTable, Tickers, listed, quoted
from sparse_frontier.engine import EngineError
from sparse_frontier.study.money.pricing import PRICE_DRIFT, Pricing

WEIGHT_DRIFT = 0.02  # of wealth; prices move between the day of a file and that of the data
# The user's exchange rates are not those of the file, and weights are rounded.
_RATE_DRIFT = 0.02
_WEIGHT_ROUNDING = 1.0


def unmatched(held: Sequence[AssetRow], names: Sequence[str]) -> Iterator[str]:
    """Sentences on holdings that may be in the data under another name."""
    known = set(names)
    tickers = Tickers(names)
    unknown = [row.asset for row in held if row.asset not in known]
    readings = {name: tickers.readings(name)[1] for name in unknown}
    unclear = [f"{name} ({' or '.join(fits)})" for name, fits in readings.items() if fits]
    if unclear:
        yield (
            f"More than one reading fits, so not counted as that asset: {listed(unclear, 5)}. "
            "Spell it as the data does."
        )
    elif unknown and len(unknown) == len(held):
        yield (
            f"None of the holdings is in the data: {listed(unknown, 5)}. If any is, under another "
            "name, spell it as the data does."
        )


def far_from_prices(held: Sequence[AssetRow], pricing: Pricing) -> Iterator[str]:
    """A sentence on the shares whose value in the file is far from that at the last price."""
    counted = [row for row in held if row.shares and row.asset in pricing.quotes]
    prices: dict[str, float] = {}
    with suppress(EngineError):
        prices = pricing.prices(row.asset for row in counted)
    far = []
    for row in counted:
        filed = pricing.convert(row.value, row.currency)
        if filed is not None and row.asset in prices:
            now = (row.shares or 0.0) * prices[row.asset]
            if not math.isclose(now, filed, rel_tol=PRICE_DRIFT, abs_tol=1):
                far.append(f"{row.asset} ({now:,.0f} against {filed:,.0f})")
    if far:
        yield (
            f"Worth far more or less at the last price than in the file: {listed(far, 5)}. Look "
            "for a split, another currency or another listing."
        )


def unread_shares(held: Sequence[AssetRow], pricing: Pricing) -> Iterator[str]:
    """A sentence on a column that was not read as shares, but gives the values as shares would."""
    valued = [row for row in held if row.value and not row.shares and row.asset in pricing.quotes]

    def fits(row: AssetRow, heading: str) -> bool:
        worth = (
            dict(row.numbers).get(heading, 0.0) * pricing.quotes[row.asset].in_whole_units().price
        )
        return math.isclose(worth, row.value or 0.0, rel_tol=PRICE_DRIFT)

    for heading, _ in valued[0].numbers if valued else ():
        if all(fits(row, heading) for row in valued):
            yield (
                f"Only values were read, but {quoted(heading)} times the last price gives about "
                "the same. If it is the quantity, name it as the column of shares."
            )


def missing_weight(held: Sequence[AssetRow], cash: Sequence[AssetRow]) -> Iterator[str]:
    """A sentence on money that the weights imply, but that no amount gives."""
    if not held or any(row.current_weight is None for row in held):
        return
    if any(row.shares is not None or row.value is not None for row in cash):
        return
    weight = sum(row.current_weight or 0.0 for row in held)
    if cash and any(row.current_weight for row in cash):
        yield "The cash is given only as a weight, so its amount is an estimate. Give the amount."
    elif abs(weight - 100) > _WEIGHT_ROUNDING:
        yield (
            f"The weights add up to {weight:.4g}%, and no amount gives the rest, so it is not "
            "counted. If it is cash or a loan, put it in a row named cash."
        )


def against_weights(
    given: Mapping[str, float | None], by_weight: Mapping[str, float], whole: float
) -> Iterator[str]:
    """A sentence on the amounts that are not what the weights make of the `whole` wealth."""
    differing = [
        f"{name} ({by_weight[name]:,.0f} against {amount:,.0f})"
        for name, amount in given.items()
        if amount is not None and abs(amount - by_weight[name]) > WEIGHT_DRIFT * whole
    ]
    if differing:
        yield (
            "Some holdings have only a weight, so the weights are used, but they disagree with "
            f"the amounts: {listed(differing, 5)}. Give every holding in shares or as a value."
        )


def total_in_currencies(assets: AssetTable, pricing: Pricing) -> Iterator[str]:
    """A sentence if amounts in several currencies miss the file's total at the user's rates."""
    rows = [row for row in assets.rows if row.shares or row.value]
    codes = {row.currency for row in rows if row.currency}
    amounts = [pricing.convert(_filed_amount(row), row.currency) for row in rows]
    if assets.total is None or len(codes) < 2 or None in amounts:
        return
    read = math.fsum(amount or 0.0 for amount in amounts)
    totals = (pricing.convert(assets.total, code) for code in (None, *codes))
    if not any(total and math.isclose(read, total, rel_tol=_RATE_DRIFT) for total in totals):
        yield (
            f"The file's own total is {assets.total:,.2f}, but at your exchange rates its rows "
            f"add up to {read:,.2f}. Check the rates, and add any missing money as cash."
        )


def _filed_amount(row: AssetRow) -> float | None:
    """What the table says that a row is worth, in the row's own currency."""
    return row.shares if row.is_cash and row.shares and not row.value else row.value
