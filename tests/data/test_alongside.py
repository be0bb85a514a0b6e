"""Last prices and the market index follow the table through cleaning."""

import datetime as dt

import numpy as np
import pytest

from data import load_sample
from data.cleaning import clean
from data.common import Cleaning, MarketIndex, Panel, Quote, index_from_closes
from tests.data.made_up import cleaned, made_up_prices, note_with

PRICES = made_up_prices(120)


def with_index(prices, closes, **options):
    index = index_from_closes("IDX", closes, prices.index, with_dividends=True)
    return clean(Panel(prices, "prices", "test", index=index), Cleaning(**options))


@pytest.mark.parametrize(
    "options", [{}, {"resample": "weekly"}, {"start": dt.date(2023, 2, 1), "jumps": "drop-rows"}]
)
def test_an_index_equal_to_an_asset_keeps_equal_returns(options):
    prices = PRICES.copy()
    prices.iloc[:9, 1] = prices.iloc[40:52, 2] = prices.iloc[70] = np.nan
    prices.iloc[90:, 1] *= 2
    table = with_index(prices, PRICES.AAA, **options)
    np.testing.assert_allclose(table.index.returns, table.returns[:, 0], atol=1e-10)
    assert table.digest == cleaned(prices, **options).digest


@pytest.mark.parametrize("resample", [None, "weekly"])
def test_an_index_beside_returns(resample):
    returns = 100 * PRICES.pct_change().iloc[1:]
    panel = Panel(returns, "percent", "test", index=MarketIndex("IDX", returns.AAA, False))
    table = clean(panel, Cleaning(resample=resample))
    np.testing.assert_allclose(table.index.returns, table.returns[:, 0], atol=1e-10)


def test_an_index_is_carried_over_a_holiday_but_a_short_one_costs_only_a_note():
    assert with_index(PRICES, PRICES.AAA.drop(PRICES.index[10])).index.returns[9] == 0
    table = with_index(PRICES, PRICES.AAA[30:])
    assert (table.index, table.n_periods) == (None, 119)
    assert note_with(table, "IDX", "30 rows")


def test_the_sample_has_the_price_index():
    index = load_sample().index
    assert (index.name, index.with_dividends) == ("SP500", False)
    assert np.prod(1 + index.returns / 100) == pytest.approx(3783.22 / 1462.42)


@pytest.mark.parametrize("resample", [None, "monthly"])
def test_each_last_price_has_its_own_date(resample):
    prices = PRICES.copy()
    prices.iloc[100:, 1] = np.nan
    prices.iloc[95:, 2] = 77.0
    assert cleaned(prices, resample=resample).quotes == {
        "AAA": Quote(prices.AAA.iloc[-1], "", dt.date(2023, 6, 16), stale=False),
        "BBB": Quote(prices.BBB.iloc[99], "", dt.date(2023, 5, 19), stale=True),
        "CCC": Quote(77.0, "", dt.date(2023, 6, 16), stale=True),
    }
