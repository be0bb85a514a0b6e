from dataclasses import replace

import numpy as np
import pytest

from data import load_files, load_sample, simulate_market
from engine import MaxReturn, MinRisk, Setting, estimate_market, market_from_moments, solve
from engine.analysis.suggestion import suggest
from tests.engine.truth import KINDS, random_market


def suggested_portfolios(market):
    first = suggest(market)
    settings = [
        Setting(MaxReturn(first.risk_budget, first.gamma), first.max_return_beta),
        Setting(MinRisk(first.excess_target, first.gamma), first.min_risk_beta),
    ]
    return [solve(market, setting, time_limit=1) for setting in settings]


def assert_a_handful(table):
    market = estimate_market(table.returns, periods_per_unit=table.periods_per_year or 52)
    for portfolio in suggested_portfolios(market):
        assert 3 <= len(portfolio.holdings) <= 12
        assert not portfolio.notes


def test_a_handful_of_the_sample():
    assert_a_handful(load_sample())


@pytest.mark.parametrize("seed", range(5))
def test_a_handful_of_a_simulated_market(seed):
    assert_a_handful(simulate_market(15 + 15 * seed, 500, seed))


@pytest.mark.parametrize(
    "panel",
    [
        "sp500_82_daily_prices",
        "ff49_daily_returns",
        "ff100_daily_returns",
        "nasdaq100_82_weekly_returns",
        "sp500_419_daily_prices",
    ],
)
def test_a_handful_of_a_real_panel(shared, panel):
    assert_a_handful(load_files([shared / "data" / f"{panel}.csv.gz"]))


def test_a_fund_that_is_nearly_cash_does_not_set_the_budget(shared):
    table = load_files([shared / "data" / "etf_20_daily_prices.csv.gz"])
    market = estimate_market(table.returns, table.names, periods_per_unit=252)
    others = [i for i, name in enumerate(table.names) if name != "SHY"]
    without = estimate_market(table.returns[:, others], periods_per_unit=252)
    assert suggest(market).risk_budget == suggest(without).risk_budget > 5
    assert all(3 <= len(each.holdings) <= 12 for each in suggested_portfolios(market))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("n_assets", [1, 2, 9])
def test_something_is_held_in_any_market(kind, n_assets):
    market = replace(random_market(4, n_assets, kind), risk_free=0.0)
    for portfolio in suggested_portfolios(market):
        assert portfolio.holdings


def test_no_suggestion_where_nothing_beats_cash():
    assert suggest(market_from_moments(np.zeros(3), np.eye(3))) is None
