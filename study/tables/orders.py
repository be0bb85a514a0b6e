"""The order list: which prices it uses, in which currency, and its table."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from data import ReturnsTable
from data.common import HUNDREDTHS, AssetTable, Quote, listed, usual_currency
from engine import EngineError
from engine.analysis import Orders

from ..remedies import edit_assets

_GIVE_WEIGHTS = edit_assets("Give current weights instead")


def quotes_of(table: ReturnsTable) -> dict[str, Quote]:
    """Each asset's last price as quoted. Empty if the data has only returns."""
    if table.last_prices is None:
        return {}
    prices = zip(table.names, table.last_prices.tolist(), strict=True)
    return {name: table.quotes.get(name, Quote(price)) for name, price in prices}


def likely_currencies(quotes: Mapping[str, Quote]) -> dict[str, str]:
    """What the source says, or else what is usual on the exchange. Empty if neither tells."""
    # Beside tickers that name their exchange, one that does not is American.
    bare = "USD" if any(map(usual_currency, quotes)) else ""
    return {name: quote.currency or usual_currency(name) or bare for name, quote in quotes.items()}


def doubtful_currencies(quotes: Mapping[str, Quote]) -> list[str]:
    """The assets whose currency is a guess that would change the number of shares."""
    likely = set(likely_currencies(quotes).values())
    matters = len(likely) > 1 or bool(likely & HUNDREDTHS.keys())
    return [name for name, quote in quotes.items() if matters and not quote.currency]


def commonest_currency(currencies: Iterable[str]) -> str:
    counts = Counter(HUNDREDTHS.get(code, code) for code in currencies if code)
    return max(counts, key=counts.__getitem__, default="")


def prices_in(
    currency: str, quotes: Mapping[str, Quote], rates: Mapping[str, float | None]
) -> list[float]:
    """Each price in `currency`. `rates` has the worth in it of one unit of each other one."""
    whole = [quote.in_whole_units() for quote in quotes.values()]
    known = {code: rate for code, rate in rates.items() if rate} | {currency: 1.0}
    if missing := sorted({quote.currency for quote in whole} - known.keys()):
        raise EngineError(
            f"The amount is in {currency}, but some prices are in {listed(missing)}. "
            "Give the exchange rate of each."
        )
    return [quote.price * known[quote.currency] for quote in whole]


def share_values(table: ReturnsTable, shares: Mapping[str, float]) -> dict[str, float]:
    """What these shares are worth at the last prices, which must all be in one currency."""
    if not (quoted := quotes_of(table)):
        raise EngineError("Shares need prices, and this data has none.", _GIVE_WEIGHTS)
    quotes = {name: quoted[name] for name in shares}
    currencies = likely_currencies(quotes)
    whole = {n: replace(q, currency=currencies[n]).in_whole_units() for n, q in quotes.items()}
    if len(codes := {quote.currency for quote in whole.values()}) > 1:
        raise EngineError(
            f"Your shares are priced in several currencies ({listed(sorted(codes))}), so they "
            "cannot be added up.",
            _GIVE_WEIGHTS,
        )
    return {name: shares[name] * quote.price for name, quote in whole.items()}


def shares_owned(
    assets: AssetTable, prices: Mapping[str, float], amount: float
) -> list[float] | None:
    """The shares held now in each asset of `prices`, as given or else nearest to their weights."""
    shares, weights = assets.column("shares"), assets.column("current_weight")
    if not any(weights.values()):
        return None
    return [
        shares.get(name, round(weights.get(name, 0.0) / 100 * amount / price))
        for name, price in prices.items()
    ]


def orders_table(
    holdings: Mapping[str, float],
    quotes: Mapping[str, Quote],
    orders: Orders,
    amount: float,
    currency: str = "",
    owned: Sequence[float] | None = None,
) -> pd.DataFrame:
    """One row per asset, and a last one for the cash left over. Values are in `currency`.

    With the shares `owned` now, each order is the trade from those, and `holdings` includes the
    assets that are sold.
    """
    before = np.zeros(len(holdings)) if owned is None else np.array(owned, dtype=float)
    traded = orders.shares - before
    whole = [quotes[name].in_whole_units() for name in holdings]
    cash_action = "Borrow" if orders.cash < -0.005 else "Keep"
    values = pd.Series([*orders.values, orders.cash])
    weights = pd.Series([*holdings.values(), 1 - sum(holdings.values())])
    table = pd.DataFrame(
        {
            "Asset": [*holdings, "(cash)"],
            "Order": [*map(_action, before, orders.shares), cash_action],
            "Shares": _counts(traded),
            "Price": [*(quote.price for quote in whole), None],
            "Currency": [*(quote.currency or "not stated" for quote in whole), currency or None],
            "Price date": [*map(_price_date, whole), None],
            f"Value ({currency or 'currency of the prices'})": values.round(2),
            "Target (%)": (100 * weights).round(4),
            "Actual (%)": (100 * values / amount).round(4),
        }
    )
    if owned is not None:
        table.insert(3, "Held now", _counts(before))
        table.insert(4, "Held after", _counts(orders.shares))
        table = table.rename(columns=lambda name: name.replace("Value (", "Value after ("))
    return table


def _counts(shares: ArrayLike) -> pd.Series:
    """With an empty cell for cash. Only holdings that were given as fractions keep theirs."""
    return pd.Series(
        [*np.asarray(shares, dtype=float).round(6), None], dtype=float
    ).convert_dtypes()


def _action(before: float, after: int) -> str:
    if before == after:
        return "Keep" if before else "None: under one share"
    if after > before:
        return "Buy" if before >= 0 else "Buy to cover" if after <= 0 else "Cover and buy"
    return "Sell" if after >= 0 else "Sell short" if before <= 0 else "Sell and sell short"


def _price_date(quote: Quote) -> str:
    return f"{quote.date or 'no date'}{' (stale)' * quote.stale}"
