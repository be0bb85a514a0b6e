"""From a table and choices to a market."""

from data import ReturnsTable
from engine import Market, estimate_market
from engine.market import Per, periods_in

from .options import MarketOptions


def build_market(table: ReturnsTable, choices: MarketOptions, per: Per) -> Market:
    """`per` is the unit of time of the result, and of the figures of `choices`."""
    return estimate_market(
        table.returns,
        table.names,
        risk_free=choices.risk_free,
        periods_per_unit=periods_in(per, table.periods_per_year),
        covariance=choices.covariance,
    )
