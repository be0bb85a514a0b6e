"""Signs that returns or moments are not in the unit that they were said to be in.

Each function returns sentences that give the cause and the remedy. Nothing is changed.
"""

import numpy as np

from ..common import Floats
from .market import Market
from .units import PERCENT_IN, Unit

# With this many rows in a unit of time, the unit is taken to be a year.
YEARLY_FROM = 12
# Typical volatilities, in percent, below which the figures were probably fractions.
CALM_YEAR, CALM_ROW, CALM_WITH_NO_JUMP = 1.0, 0.1, 0.5
# And one above which "fractions" were probably percent already.
WILD_YEAR, WILD_ROW = 300.0, 80.0
# So many rows with no loss do not happen to a risky asset.
LEAST_ROWS_WITH_NO_LOSS = 12
IMPLAUSIBLE_SHARPE = 8.0


def typical_volatility(market: Market) -> float:
    """The median of the assets' volatilities, in percent per unit of time."""
    return float(np.median(market.volatility))


def doubts_about_returns(returns: Floats, market: Market, unit: Unit) -> list[str]:
    """`returns` are in percent, were given in `unit`, and are what `market` is estimated from."""
    doubt = _not_returns(returns / PERCENT_IN[unit]) or _other_unit(returns, market, unit)
    return [doubt] if doubt else _doubts_about_rate(market, unit)


def doubts_about_moments(market: Market, unit: Unit) -> list[str]:
    """For a market whose means and covariance were given in `unit`."""
    typical = typical_volatility(market)
    sharpe = float(np.median(np.abs(market.mean) / market.volatility))
    if sharpe > IMPLAUSIBLE_SHARPE:
        return [
            f"The typical mean is {sharpe:.3g} times its volatility, so the means and the "
            "covariance look to be in different units. Give both in percent, or both in fractions "
            'with unit="fraction", and for the same length of time.'
        ]
    if unit == "percent" and typical < CALM_WITH_NO_JUMP:
        return [_looks_like_fractions("moments", f"{typical:.3g}%")]
    if unit == "fraction" and typical > WILD_YEAR:
        return [_looks_like_percent("moments", f"{typical:,.0f}%")]
    return _doubts_about_rate(market, unit)


def _not_returns(given: Floats) -> str | None:
    never_lose = (given > 0).all(axis=0)
    if len(given) < LEAST_ROWS_WITH_NO_LOSS or never_lose.mean() <= 0.5:
        return None
    columns = given[:, never_lose]
    # A price stays near its last value, and a return does not.
    persistent = np.median(np.diff(columns, axis=0).std(axis=0) / columns.std(axis=0)) < 1
    if not persistent and abs(np.median(columns) - 1) < 0.1:
        return (
            "The returns are all near 1, so they look like growth factors, 1 + r. Subtract 1, and "
            'pass unit="fraction".'
        )
    if not persistent:
        return None
    return (
        "The returns are never negative and each is close to the last, so they look like prices. "
        'Pass prices.pct_change().dropna() with unit="fraction".'
    )


def _other_unit(returns: Floats, market: Market, unit: Unit) -> str | None:
    per_unit = typical_volatility(market)
    per_row = per_unit / market.periods_per_unit**0.5
    if market.periods_per_unit >= YEARLY_FROM:
        calm, wild = per_unit < CALM_YEAR, per_unit > WILD_YEAR
    else:
        no_jump = per_row < CALM_WITH_NO_JUMP and np.abs(returns).max() < 1
        calm, wild = per_row < CALM_ROW or no_jump, per_row > WILD_ROW
    if unit == "percent" and calm:
        return _looks_like_fractions("returns", f"{per_row:.3g}% a row")
    if unit == "fraction" and (wild or (returns < -100).mean() > 0.001):
        return _looks_like_percent("returns", f"{per_row:,.0f}% a row")
    return None


def _looks_like_fractions(what: str, volatility: str) -> str:
    return (
        f"The {what} look like fractions: read as percent, the typical volatility is only "
        f'{volatility}. If 0.01 means 1%, pass unit="fraction".'
    )


def _looks_like_percent(what: str, volatility: str) -> str:
    return (
        f"The {what} look like percent: read as fractions, the typical volatility is "
        f'{volatility}. If 1 means 1%, pass unit="percent".'
    )


def _doubts_about_rate(market: Market, unit: Unit) -> list[str]:
    rate, is_yearly = market.risk_free, market.periods_per_unit >= YEARLY_FROM
    if unit == "fraction" and rate >= 50:
        return [
            f'With unit="fraction", the risk-free rate is {rate:g}%. For {rate / 100:g}%, give '
            f"{rate / 1e4:g}."
        ]
    if unit == "percent" and is_yearly and 0 < rate <= 0.1:
        return [
            f"The risk-free rate is in percent, so {rate:g} is {rate:g}%. For {100 * rate:g}%, "
            f"give {100 * rate:g}."
        ]
    from_rows = market.n_periods is not None and market.periods_per_unit == 1
    if from_rows and rate > max(market.mean.max(), typical_volatility(market) / 2):
        return [
            f"The risk-free rate of {rate:g}% is earned in every row, and no asset comes near it. "
            "If it is a yearly rate, pass periods_per_unit, such as 252 for daily rows."
        ]
    return []
