"""What to tell the user of how their wealth was worked out."""

import math
from collections.abc import Iterator

from sparse_frontier.data.common import listed
from sparse_frontier.data.reading import Doubt
from sparse_frontier.study.money.unexplained import WEIGHT_DRIFT
from sparse_frontier.study.money.wealth import NOMINAL_AMOUNT, Wealth
from sparse_frontier.study.options import Choices


def wealth_notes(wealth: Wealth, choices: Choices) -> Iterator[str]:
    """What was made of the holdings. What may be wrong is a `Doubt`."""
    if wealth.from_table and wealth.total > 0:
        rest = f" and your cash to {wealth.cash:,.0f}"
        if abs(wealth.cash) < 0.5:
            rest = ", with no cash (a row named cash adds some)"
        yield f"Your holdings come to {wealth.invested:,.0f}{rest}."
        total = wealth.file_total
        if total is not None and not math.isclose(wealth.read, total, rel_tol=WEIGHT_DRIFT):
            yield Doubt(
                f"At the data's last prices the asset table comes to {wealth.read:,.0f}, but its "
                f"file's total is {total:,.0f}. Check the dates and currencies of both."
            )
    # The file's own were told as it was read.
    yield from (Doubt(x) for x in wealth.unexplained if x not in choices.asset_table.unexplained)
    indexed = [name for name, quote in wealth.pricing.quotes.items() if quote.indexed]
    if indexed and (wealth.holds or not wealth.nominal):
        yield Doubt(
            f"These prices are an index or were rebased, so shares counted or valued at them are "
            f"not real ones: {listed(indexed, 8)}. Load the prices at which they trade."
        )
    yield from _stale_weights(wealth, choices)
    if wealth.from_table and choices.amount:
        yield "The asset table gives your wealth, so the amount to invest is not used."
    if wealth.unpriced:
        yield _unpriced_note(wealth)
    if wealth.added:
        start = f" an assumed {NOMINAL_AMOUNT:,.0f}" if wealth.nominal else " that"
        change = f"added to{start}" if wealth.added > 0 else f"withdrawn from{start}"
        yield f"With {abs(wealth.added):,.0f} {change}, there is {wealth.total:,.0f} to invest."


def _stale_weights(wealth: Wealth, choices: Choices) -> Iterator[str]:
    weights = choices.asset_table.matched(list(wealth.values))[0].column("current_weight")
    stale = [
        name
        for name, value in wealth.values.items()
        if name in weights
        and abs(weights[name] / 100 * wealth.read - value) > WEIGHT_DRIFT * abs(wealth.read)
    ]
    if stale:
        yield f"The amounts are used, and not the weights, which differ for {listed(stale, 5)}."


def _unpriced_note(wealth: Wealth) -> str:
    def worth(value: float | None) -> str:
        if value is None:
            return "value unknown"
        return f"{value:,.0f}" if wealth.from_table else f"{value / wealth.read:.1%}"

    each = listed((f"{name} ({worth(x.value)})" for name, x in wealth.unpriced.items()), 10)
    if wealth.sells_unpriced:
        return f"Sold to pay for the portfolio, outside any limit on trading: {each}."
    return f"Kept apart from your wealth, unless you choose to sell it: {each}."
