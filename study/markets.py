"""From a table and choices to a market."""

import math
from dataclasses import replace

from data import ReturnsTable
from data.common import AssetRow, AssetTable, count, listed
from engine import EngineError, Market, estimate_market
from engine.market import Per, periods_in

from .options import MarketOptions
from .text import number

# With less, the standard error of a yearly Sharpe ratio is above 1, which is more than most have.
SHORT_YEARS = 1.0
SHORT_ROWS = 36
SHORT_UNDATED_ROWS = 120  # they may well be days


def build_market(table: ReturnsTable, choices: MarketOptions, per: Per) -> Market:
    """`per` is the unit of time of the result, and of the figures of `choices`."""
    given = choices.mean == "given"
    return estimate_market(
        table.returns,
        table.names,
        risk_free=choices.risk_free,
        periods_per_unit=periods_in(per, table.periods_per_year),
        covariance=choices.covariance,
        mean=_given_means(table, choices.asset_table, per) if given else choices.mean,
    )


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
