import datetime as dt

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from data import DataError
from data.common.errors import UnclearError
from tests.data.made_up import cleaned, made_up_prices, note_with, percent_returns

CLEAN = made_up_prices(100)


@pytest.fixture
def prices():
    return CLEAN.copy()


def test_clean_prices_are_untouched(prices):
    table = cleaned(prices)
    assert_allclose(table.returns, percent_returns(prices))
    assert (table.notes, table.periods_per_year) == ((), 252)
    assert list(table.dates) == list(prices.index[1:])
    assert list(table.last_prices) == list(prices.iloc[-1])


def test_late_listings(prices):
    prices.iloc[:51, 0] = prices.iloc[:50, 1] = np.nan
    table = cleaned(prices)
    assert_allclose(table.returns, percent_returns(prices.iloc[50:, 1:]))
    assert note_with(table, "less than 50%", "AAA (49%)")
    assert note_with(table, "common", "50 of 100 rows", "BBB (from 2023-03-13)")
    assert cleaned(prices, min_coverage=0).returns.shape == (48, 3)
    assert cleaned(prices, min_coverage=100).returns.shape == (99, 1)


def test_a_lone_price_is_called_thin_and_not_constant(prices):
    prices.iloc[1:, 0] = np.nan
    assert note_with(cleaned(prices), "less than 50%", "AAA (1%)")


def test_short_gaps_are_bridged_and_long_ones_lose_their_rows(prices):
    prices.iloc[10:15, 0] = prices.iloc[40:46, 1] = np.nan
    table = cleaned(prices)
    assert_allclose(
        table.returns, np.delete(percent_returns(prices.ffill()), range(39, 46), axis=0)
    )
    assert note_with(table, "Bridged 5", "AAA (5 rows between 2023-01-16 and 2023-01-20)")
    assert note_with(table, "Dropped 7 of 99", "BBB")
    assert cleaned(prices, max_gap=6).n_periods == 99


def test_missing_returns_and_monthly_prices_are_never_filled():
    monthly = made_up_prices(30, freq="ME")
    monthly.iloc[9, 0] = np.nan
    assert cleaned(monthly).n_periods == 27
    returns = 100 * CLEAN.pct_change().iloc[1:]
    returns.iloc[9, 0], returns.iloc[20, 1] = np.nan, -250
    table = cleaned(returns, "percent")
    assert_allclose(table.returns, returns.drop(returns.index[[9, 20]]))
    assert note_with(table, "more than 100%", "BBB")


def test_zero_and_negative_prices_are_gaps(prices):
    prices.iloc[5, 0], prices.iloc[7, 1] = 0, -3
    table = cleaned(prices)
    assert_allclose(table.returns, percent_returns(prices.where(prices > 0).ffill()))
    assert note_with(table, "Zero or negative", "AAA (2023-01-09)", "BBB (2023-01-11)")


def test_constant_empty_and_duplicate_columns(prices):
    table = cleaned(prices.assign(Cash=1.0, Blank=np.nan, Copy=prices.BBB * 3))
    assert table.names == ("AAA", "BBB", "CCC")
    for words in (("constant", "Cash"), ("no values", "Blank"), ("Copy (same as BBB)",)):
        assert note_with(table, *words)


@pytest.mark.parametrize("rows", [slice(0, 30), slice(30, 31), slice(30, 60), slice(99, 100)])
def test_pence_are_rescaled(prices, rows):
    prices.iloc[rows, 0] *= 100
    table = cleaned(prices)
    assert_allclose(table.returns, percent_returns(CLEAN), atol=1e-10)
    assert table.last_prices[0] == prices.iloc[-1, 0]
    assert note_with(table, "pence", "AAA")
    assert_allclose(cleaned(prices, jumps="keep").returns, percent_returns(prices))


def test_recurring_or_huge_spikes_are_removed_and_a_single_halving_is_only_named(prices):
    prices.iloc[[10, 30], 0] /= 2
    prices.iloc[50, 1] *= 10
    prices.iloc[70, 2] /= 2
    table = cleaned(prices)
    prices.iloc[[10, 30], 0] = prices.iloc[50, 1] = np.nan
    assert_allclose(table.returns, percent_returns(prices.ffill()))
    assert note_with(table, "leap", "AAA (2023-01-16, 2023-02-13)", "BBB")
    assert note_with(table, "Kept 2 large jumps", "CCC (2023-04-10")


def test_a_crash_is_kept_unless_the_user_drops_it(prices):
    prices.iloc[50:, 0] *= 0.4
    truth = percent_returns(prices)
    assert_allclose(cleaned(prices).returns, truth)
    assert_allclose(cleaned(prices, jumps="drop-rows").returns, np.delete(truth, 49, axis=0))
    assert_allclose(cleaned(prices, jumps="drop-assets").returns, truth[:, 1:])


def test_stale_prices_and_holes_in_the_calendar_are_named(prices):
    prices.iloc[70:, 0] = prices.iloc[70, 0]
    table = cleaned(prices.drop(prices.index[20:40]))
    assert note_with(table, "zero returns", "AAA (29 rows")
    assert note_with(table, "skip from 2023-01-27 to 2023-02-27")


@pytest.mark.parametrize("name", ["^GSPC", "S&P 500", "Basket"])
def test_the_index_is_named_and_dropped_on_request(name):
    members = made_up_prices(200, [f"S{i}" for i in range(15)])
    prices = members.assign(**{name: members.mean(axis=1)})
    assert note_with(cleaned(prices), "market index", name)
    assert cleaned(prices, drop_index=True).names == tuple(members)
    assert cleaned(members).notes == ()


def test_dates_and_assets_are_chosen(prices):
    table = cleaned(
        prices, start=dt.date(2023, 2, 1), end=dt.date(2023, 2, 28), assets=("ccc,AAA",)
    )
    assert_allclose(table.returns, percent_returns(prices.loc["2023-02", ["AAA", "CCC"]]))


def test_resampling_prices_and_returns_agree(prices):
    fridays = prices[prices.index.day_of_week == 4]
    weekly = cleaned(prices, resample="weekly")
    assert_allclose(weekly.returns, percent_returns(fridays))
    assert (list(weekly.dates), weekly.periods_per_year) == (list(fridays.index[1:]), 52)
    compounded = cleaned(100 * prices.pct_change(), "percent", resample="weekly")
    assert_allclose(compounded.returns[1:], weekly.returns, atol=1e-10)


@pytest.mark.parametrize(
    ("freq", "periods"),
    [
        ("B", 252),
        ("D", 365),
        ("W", 52),
        ("ME", 12),
        ("QE", 4),
        ("YE", 1),
        ("bh", 2016),
        ("17D", None),
    ],
)
def test_frequency_follows_the_dates(freq, periods):
    assert cleaned(made_up_prices(64, freq=freq)).periods_per_year == periods


def test_stocks_beside_coins_get_no_weekend_zeros(prices):
    joined = prices.join(made_up_prices(138, ["COIN"], 1, "D"), how="outer")
    table = cleaned(joined)
    assert_allclose(table.returns, percent_returns(joined.dropna()))
    assert table.periods_per_year == 252


def test_series_dated_on_different_days_are_not_interleaved():
    first = made_up_prices(30, ["AAA"], freq="W-THU")
    joined = first.join(made_up_prices(30, ["BBB"], 1, "W-FRI"), how="outer")
    with pytest.raises(UnclearError, match="different days"):
        cleaned(joined)
    assert cleaned(joined, resample="weekly").returns.shape == (29, 2)


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        (CLEAN, {"assets": ("AAB",)}, "Did you mean AAA"),
        (CLEAN, {"drop": ("AAA,BBB,CCC",)}, "Keep at least one"),
        (CLEAN, {"start": dt.date(2030, 1, 1)}, "runs from 2023-01-02"),
        (CLEAN, {"min_coverage": 101}, "0 to 100"),
        (CLEAN[:2], {}, "1 row of returns"),
        (CLEAN * 0 + 5, {}, "constant"),
        (CLEAN.reset_index(drop=True), {"resample": "weekly"}, "needs dates"),
        (made_up_prices(freq="ME"), {"resample": "weekly"}, "cannot be made weekly"),
        (pd.concat([CLEAN.AAA[:50], CLEAN.BBB[50:]], axis=1, sort=True), {}, "BBB .from"),
    ],
)
def test_impossible_requests_name_the_cause(values, options, cause):
    with pytest.raises(DataError, match=cause):
        cleaned(values, **options)
