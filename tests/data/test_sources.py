"""The sample, the simulator, ready datasets, and real vendors' files."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from data import DataError, load_files, load_sample, simulate_market
from data.common.summary import statistics
from data.sources.folder import FOLDER_SETTING, ready_datasets
from tests.data.made_up import cleaned, note_with, percent_returns


def test_the_sample_is_ten_years_with_its_terms():
    table = load_sample()
    assert (table.n_assets, table.dates[0].year, table.dates[-1].year) == (20, 2013, 2022)
    assert note_with(table, "skfolio", "not for investment")


def test_a_simulation_is_seeded_and_converges_to_its_true_means():
    short, long = simulate_market(8, 50, 3), simulate_market(8, 100_000, 3)
    assert short.digest == simulate_market(8, 50, 3).digest != simulate_market(8, 50, 4).digest
    np.testing.assert_array_equal(short.returns, long.returns[:50])
    error = (long.returns.mean(0) - long.true_mean) / (long.returns.std(0) / np.sqrt(100_000))
    assert np.abs(error).max() < 3.5


def test_the_digest_sees_one_changed_number_in_a_large_table():
    table = simulate_market(300, 2000)
    returns = table.returns.copy()
    returns[1234, 123] += 1e-9
    assert replace(table, returns=returns).digest != table.digest == replace(table, title="").digest


def test_statistics():
    table = cleaned(pd.DataFrame({"A": [100, 80, 100, 110.0]}))
    expected = [12 * 5, np.sqrt(12 * 525), -20, 25, -20]
    np.testing.assert_allclose(statistics(table, 12).loc["A"], expected)


def test_ready_datasets_are_the_data_files_and_subfolders(tmp_path, monkeypatch):
    monkeypatch.delenv(FOLDER_SETTING, raising=False)
    assert ready_datasets() == {}
    (tmp_path / "week 2").mkdir()
    for name in ("a.CSV", ".hidden.csv", "~$a.xlsx", "slides.pdf", "week 2/b.csv", "week 2/c.csv"):
        (tmp_path / name).touch()
    monkeypatch.setenv(FOLDER_SETTING, str(tmp_path))
    assert {name: len(files) for name, files in ready_datasets().items()} == {
        "a.CSV": 1,
        "week 2": 2,
    }
    monkeypatch.setenv(FOLDER_SETTING, str(tmp_path / "gone"))
    with pytest.raises(DataError, match=FOLDER_SETTING):
        ready_datasets()


@pytest.mark.parametrize(
    ("name", "shape", "mean", "periods"),
    [
        ("yahoo_single_ASML.AS.csv", (6640, 1), 0.135842, 252),
        ("stooq_aapl_us_d.csv", (999, 1), 0.128344, 252),
        ("stooq_polish_headers_ko_us_d.csv", (503, 1), 0.000847, 252),
        ("nasdaq_com_HistoricalQuotes.csv", (19, 1), 0.637728, 252),
        ("investing_com_SP500.csv", (2516, 1), 0.048058, 252),
        ("yfinance_multi_ticker_3_header_rows.csv", (34, 4), 0.092124, 7 * 252),
        ("long_symbol_date_price.csv", (67, 5), None, 12),
        ("bloomberg_AMZN_GOOGL.xlsx", (5179, 2), 0.096619, 252),
        ("headerless_returns_DowJones.xlsx", (1363, 28), 0.532355, None),
        ("french_100_Portfolios_Daily.CSV", (1259, 100), 0.011104, 252),
        ("french_49_Industry_Portfolios.CSV", (626, 49), None, 12),
        ("french_Portfolios_Formed_on_ME.CSV", (1142, 18), 1.279947, 12),
    ],
)
def test_vendor_exports(shared, name, shape, mean, periods):
    table = load_files(shared / "user-files" / name)
    assert (table.returns.shape, table.periods_per_year) == (shape, periods)
    assert mean is None or table.returns[:, 0].mean() == pytest.approx(mean, abs=1e-6)


@pytest.mark.parametrize(
    "name",
    [
        "sp500_419_daily_prices",
        "sp500_457_weekly_prices",
        "sp100_98_weekly_prices",
        "etf_20_daily_prices",
        "ff49_daily_returns",
        "ff100_daily_returns",
        "nasdaq100_82_weekly_returns",
    ],
)
def test_clean_panels_come_through_untouched(shared, name):
    path = shared / "data" / f"{name}.csv.gz"
    raw, table = pd.read_csv(path, index_col=0), load_files(path)
    assert table.names == tuple(raw.columns)
    truth = percent_returns(raw) if name.endswith("prices") else 100 * raw
    np.testing.assert_allclose(table.returns, truth, rtol=0, atol=1e-11)


def test_the_ragged_panel(shared):
    path = shared / "data" / "dow_30_ragged_daily_prices.csv.gz"
    raw, table = pd.read_csv(path, index_col=0), load_files(path)
    kept = raw.loc[:, raw.notna().mean() >= 0.5]
    np.testing.assert_allclose(table.returns, percent_returns(kept.loc["1986-07-09":]), atol=1e-11)
    assert note_with(table, "Dropped", *raw.columns.difference(kept.columns))
    assert note_with(table, "TRV (from 1986-07-09)")


def test_the_dirty_panel(shared):
    table = load_files(shared / "data" / "eurostoxx_50_dirty_daily_prices.csv.gz")
    assert np.abs(table.returns).max() < 50
    assert note_with(table, "leap", "EI.PA")
    assert note_with(table, "Dropped 15 of", "ALV.DE")
