"""From a table and choices to a market."""

import math
from dataclasses import replace

import numpy as np

from data import ReturnsTable
from data.common import AssetRow, AssetTable, Moments, count, listed
from engine import EngineError, Market, estimate_market, market_from_moments
from engine.market import Per, periods_in

from .options import MarketOptions
from .text import number

# With less, the standard error of a yearly Sharpe ratio is above 1, which is more than most have.
SHORT_YEARS = 1.0
SHORT_ROWS = 36
SHORT_UNDATED_ROWS = 120  # they may well be days


def build_market(table: ReturnsTable, choices: MarketOptions, per: Per) -> Market:
    """`per` is the unit of time of the result, and of the figures of `choices`."""
    if table.moments is not None:
        return _stated_market(table, table.moments, choices, per)
    given = choices.mean == "given"
    return estimate_market(
        table.returns,
        table.names,
        risk_free=choices.risk_free,
        periods_per_unit=periods_in(per, table.periods_per_year),
        covariance=choices.covariance,
        mean=_given_means(table, choices.asset_table, per) if given else choices.mean,
    )


def require_history(table: ReturnsTable, purpose: str, remedy: str = "") -> None:
    """`purpose` starts the sentence, as in "A backtest"."""
    if table.moments is not None:
        raise EngineError(
            f"{purpose} needs a history, and this market is given by its moments alone. "
            + (remedy or "Load the prices or returns that they were estimated from.")
        )


def missing_means(table: ReturnsTable) -> str | None:
    """What to tell whoever loaded a matrix without a mean for every asset."""
    if table.moments is None or not (lacking := np.isnan(table.moments.mean)).any():
        return None
    which = "" if lacking.all() else f" for {listed(np.array(table.names)[lacking], 5)}"
    return (
        f"The matrix comes with no means{which}. Add a row or a column headed “mean” to the file. "
        "Or give the asset table an “expected return” column, and set the expected returns to "
        "your own (--asset-table FILE --mean given)."
    )


def _stated_market(
    table: ReturnsTable, moments: Moments, choices: MarketOptions, per: Per
) -> Market:
    if choices.covariance != "sample":
        remedy = "Set the covariance back to the file's (--covariance sample)."
        require_history(table, f"The {choices.covariance} covariance", remedy)
    if choices.mean == "shrunk":
        remedy = "Set the expected returns back to the file's (--mean sample)."
        require_history(table, "Shrinking the means", remedy)
    given, periods = choices.mean == "given", periods_in(per, table.periods_per_year)
    if not given and (problem := missing_means(table)):
        raise EngineError(problem)
    mean = _given_means(table, choices.asset_table, per) if given else periods * moments.mean
    covariance = periods * moments.covariance
    market = market_from_moments(mean, covariance, table.names, risk_free=choices.risk_free)
    return replace(market, periods_per_unit=periods)


def market_key(choices: MarketOptions) -> MarketOptions:
    """Only what changes the market per year: of the asset table, the expected returns in use."""
    used = choices.asset_table.column("expected_return") if choices.mean == "given" else {}
    rows = tuple(AssetRow(name, expected_return=figure) for name, figure in used.items())
    return replace(MarketOptions.of(choices), units="year", asset_table=AssetTable(rows))


def _given_means(table: ReturnsTable, assets: AssetTable, per: Per) -> list[float]:
    yearly = assets.matched(table.names)[0].column("expected_return")
    missing = [name for name in table.names if name not in yearly]
    if len(missing) == table.n_assets:
        raise EngineError(
            "Your own expected returns come from the asset table, which has none for these assets. "
            "Give it an “expected return” column in percent a year, under “Limits and asset table” "
            "or with --asset-table FILE. Or use the sample means."
        )
    if missing:
        raise EngineError(
            f"The asset table has no expected return for {listed(missing, 10)}. Give every asset "
            "one, in percent a year, or drop those assets from the data."
        )
    if table.periods_per_year is None:
        raise EngineError(
            "Expected returns are per year, and the frequency of the data is unknown. Give it on "
            "the Data page, or pass --frequency daily|weekly|monthly."
        )
    years = periods_in(per, table.periods_per_year) / table.periods_per_year
    return [yearly[name] * years for name in table.names]


def history_warning(table: ReturnsTable, choices: MarketOptions) -> str | None:
    """What to tell whoever chooses a portfolio on too short a history."""
    if table.moments is not None:
        return None
    given_means = choices.mean == "given"
    rows, per_year = table.n_periods, table.periods_per_year
    start = f"The history is short: {count(rows, 'row')}"
    # Rounded, so that a calendar year with a few holidays more than usual still counts as one.
    if per_year is not None and not given_means and round(rows / per_year, 1) < SHORT_YEARS:
        years = rows / per_year
        return (
            f"{start}, or {number(years, 2)} of a year. Luck alone moves an asset's yearly Sharpe "
            f"ratio by ±{number(1 / math.sqrt(years), 2)}, and the search picks the luckiest, so "
            "even a proven optimum says little about the future. Use several years."
        )
    if rows < (SHORT_ROWS if per_year or given_means else SHORT_UNDATED_ROWS):
        return (
            f"{start}. Estimates from so few are mostly noise, so even a proven optimum says "
            "little about the future. Use a longer history."
        )
    return None
