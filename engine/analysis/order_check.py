"""Applies orders to an account, and looks at the result.

It shares no code with the rounding, so it is the check on the rounding's answers.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from .account import Account, Position, Terms, Trade

_HALF_A_CENT = 0.005
# A portfolio with less debt than this, as a fraction of wealth, has only a solver's noise.
_NO_DEBT = 1e-6


def faults_in_orders(
    trades: Sequence[Trade],
    account: Account,
    weights: Mapping[str, float],
    terms: Terms,
    min_cash: float | None = None,
) -> list[str]:
    """A sentence for each reason why `trades` must not be given. Empty if they can be carried out.

    `weights` are the portfolio that they lead to, and `min_cash` is its mandate's least cash.
    """
    counts = Counter(trade.asset for trade in trades)
    known = {position.asset for position in account.positions}
    faults = [f"{asset} has {n} orders." for asset, n in counts.items() if n > 1]
    faults += [f"{asset} is not in the account." for asset in counts if asset not in known]
    by_asset = {trade.asset: trade for trade in trades}
    for position in account.positions:
        trade = by_asset.get(position.asset)
        if trade is not None:
            faults += _faults_in_trade(trade, position, terms)
        faults += _faults_in_position(position, trade, weights.get(position.asset, 0.0))
    faults += _faults_in_cash(trades, account, weights, terms, min_cash or 0.0)
    return faults


def _faults_in_trade(trade: Trade, position: Position, terms: Terms) -> Iterator[str]:
    asset = trade.asset
    if not (math.isfinite(trade.value) and math.isfinite(trade.shares or 0.0)):
        yield f"The order for {asset} is not a number."
        return
    if terms.only == "buy" and trade.value < 0:
        yield f"{asset} is sold, though only purchases are allowed."
    if terms.only == "sell" and trade.value > 0:
        yield f"{asset} is bought, though only sales are allowed."
    if (trade.shares is None) != (position.shares is None):
        yield f"The order for {asset} is not in the unit that its holding is known in."
    if position.price is None and not _same(trade.value, -position.value):
        yield f"{asset} has no price, and is not traded at its value."
    if trade.shares is None or position.shares is None or position.price is None:
        return
    if not _same(trade.value, trade.shares * position.price):
        yield f"The value of the order for {asset} is not its shares times its price."
    after = position.shares + trade.shares
    if not (terms.fractional or _is_whole(trade.shares) or _is_whole(after)):
        yield f"The order for {asset} is not in whole shares."


def _faults_in_position(position: Position, trade: Trade | None, weight: float) -> Iterator[str]:
    if position.shares is None:
        before = position.value
        change = trade.value if trade else 0.0
    else:
        if position.price and not _same(position.shares * position.price, position.value):
            yield f"The value of {position.asset} is not its shares times its price."
        before = position.shares
        change = (trade.shares or 0.0) if trade else 0.0
    after = before + change
    if abs(after) <= 1e-12 * abs(before):
        return
    if after < 0 and weight >= 0:
        yield f"{position.asset} ends short, which it is not in the portfolio."
    if after > 0 and weight <= 0:
        yield f"{position.asset} ends long, which it is not in the portfolio."


def _faults_in_cash(
    trades: Sequence[Trade],
    account: Account,
    weights: Mapping[str, float],
    terms: Terms,
    min_cash: float,
) -> Iterator[str]:
    traded = math.fsum(abs(trade.value) for trade in trades)
    cost = terms.cost_rate * traded
    cash = account.cash - sum(trade.value for trade in trades) - cost
    slack = _HALF_A_CENT + 1e-11 * (traded + account.wealth)
    portfolio_cash = 1 - math.fsum(weights.values())
    if portfolio_cash < -_NO_DEBT:
        if not cash >= portfolio_cash * account.wealth - cost - slack:
            yield f"The orders borrow {-cash:,.2f}, which is more than the portfolio does."
    elif not cash >= -slack:
        yield f"The orders overdraw the account by {-cash:,.2f}."
    elif cash + cost < min(min_cash, portfolio_cash - _NO_DEBT) * account.wealth - slack:
        yield f"The orders leave {cash:,.2f} in cash, which is less than the mandate's least."


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=_HALF_A_CENT)


def _is_whole(shares: float) -> bool:
    return math.isclose(shares, round(shares), rel_tol=1e-14, abs_tol=1e-8)
