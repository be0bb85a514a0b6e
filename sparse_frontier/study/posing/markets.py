"""From a table and choices to a market."""

import math
from dataclasses import replace

import numpy as np

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import AssetTable, listed
from sparse_frontier.engine import EngineError, Market
from sparse_frontier.engine.common import NO_FIGURES, FrozenMap, Remedy, Wanted
from sparse_frontier.engine.market import Estimator, Per, needs_history, periods_in
from sparse_frontier.study.options import USUAL_PREMIUM, MarketOptions
from sparse_frontier.study.posing.mandates import market_weights
from sparse_frontier.study.posing.views import build_views, contradiction_warning
from sparse_frontier.study.text import number, periods

# With less, the standard error of a yearly Sharpe ratio is above 1, which is more than most have.
SHORT_YEARS = 1.0
SHORT_ROWS = 36
SHORT_UNDATED_ROWS = 120  # they may well be days


ASK_FOR_FREQUENCY = Remedy.of("Give the frequency of the data", frequency=Wanted.INPUT)
_ASK_FOR_MEANS = Remedy.of(
    "Give the asset table an “expected return” column, in percent a year",
    asset_table=Wanted.INPUT,
    mean="given",
)


def build_estimator(table: ReturnsTable, choices: MarketOptions, per: Per) -> Estimator:
    """`per` is the unit of time of the result, and of the figures of `choices`."""
    given = _given_means(table, choices.asset_table, per) if choices.mean == "given" else {}
    return Estimator(
        choices.risk_free,
        periods_in(per, table.periods_per_year),
        choices.covariance,
        choices.mean,
        FrozenMap(given),
        *(
            _market_portfolio(table, choices, per)
            if choices.mean == "implied"
            else (NO_FIGURES, 0.0)
        ),
        build_views(choices.view, table.names),
    )


def _market_portfolio(
    table: ReturnsTable, choices: MarketOptions, per: Per
) -> tuple[FrozenMap, float]:
    """Its weights, and its return above cash."""
    premium = choices.market_premium
    if premium is None:
        premium = USUAL_PREMIUM * years_in(per, table, "The usual market premium is per year")
    return FrozenMap(market_weights(choices.asset_table.matched(table.names)[0])), premium


def build_market(table: ReturnsTable, estimator: Estimator) -> Market:
    """The estimates, with a note on whatever about them the user should know."""
    market = _estimated(table, estimator)
    warning = contradiction_warning(estimator.views, market) if estimator.views else None
    return replace(market, notes=(*market.notes, warning)) if warning else market


def _estimated(table: ReturnsTable, estimator: Estimator) -> Market:
    if table.moments is None:
        return estimator.fit(table.returns, table.names)
    if estimator.reads_means and (problem := missing_means(table)):
        raise problem
    return estimator.from_moments(table.moments.mean, table.moments.covariance, table.names)


def require_history(table: ReturnsTable, purpose: str) -> None:
    """`purpose` starts the sentence, as in "A backtest"."""
    if table.moments is not None:
        label = "Load the prices or returns that they were estimated from"
        raise needs_history(purpose, Remedy.of(label, data=Wanted.INPUT))


def missing_means(table: ReturnsTable) -> EngineError | None:
    """What to tell whoever loaded a matrix without a mean for every asset."""
    if table.moments is None or not (lacking := np.isnan(table.moments.mean)).any():
        return None
    which = "" if lacking.all() else f" for {listed(np.array(table.names)[lacking], 5)}"
    return EngineError(
        f"The matrix comes with no means{which}.",
        Remedy.of("Add a row or a column headed “mean” to the file", data=Wanted.INPUT),
        _ASK_FOR_MEANS,
        Remedy.of("Use the means that the market implies", mean="implied"),
    )


def _given_means(table: ReturnsTable, assets: AssetTable, per: Per) -> dict[str, float]:
    yearly = assets.matched(table.names)[0].column("expected_return")
    if missing := [name for name in table.names if name not in yearly]:
        which = "these assets" if len(missing) == table.n_assets else listed(missing, 10)
        raise EngineError(
            f"Your own expected returns come from the asset table, which has none for {which}.",
            _ASK_FOR_MEANS,
            Remedy.of("Use the sample means", mean="sample"),
        )
    years = years_in(per, table, "Expected returns are per year")
    return {name: yearly[name] * years for name in table.names}


def years_in(per: Per, table: ReturnsTable, why: str) -> float:
    """The length of a unit of time. `why` starts the sentence that says it is unknown."""
    if table.periods_per_year is None:
        raise EngineError(f"{why}, and the frequency of the data is unknown.", ASK_FOR_FREQUENCY)
    return periods_in(per, table.periods_per_year) / table.periods_per_year


def history_warning(table: ReturnsTable, mean: str) -> str | None:
    """What to tell whoever chooses a portfolio on too short a history."""
    if table.moments is not None:
        return None
    given_means = mean in ("given", "implied")
    rows, per_year = table.n_periods, table.periods_per_year
    start = f"The history is short: {periods(rows, table.periods_per_year)}"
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
