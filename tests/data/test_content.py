"""What a column is, where only its numbers can tell."""

import numpy as np
import pandas as pd
import pytest

from data import DataError
from data.common import UnclearError
from tests.data.made_up import assert_same, made_up_prices, note_with, read

PRICES = made_up_prices(60)
RETURNS = PRICES.pct_change().iloc[1:].round(4)
CLOSE = PRICES.AAA
RANDOM = np.random.default_rng(1)
VOLUME = RANDOM.lognormal(12, 0.5, 60).round()
SHARES = 1e7 + 5e4 * RANDOM.integers(-1, 2, 60).cumsum()
OPEN = (CLOSE.shift().bfill() + RANDOM.normal(0, 0.2, 60)).round(2)


def long_form(frame, *names):
    return frame.stack().rename_axis(names[:2]).reset_index(name=names[2])


@pytest.mark.parametrize("n_flat", [0, 45])
def test_bars_with_no_header_are_one_asset(n_flat):
    high, low = np.maximum(OPEN, CLOSE) + 0.3, np.minimum(OPEN, CLOSE) - 0.3
    bars = pd.concat([OPEN, high, low, CLOSE], axis=1, keys=range(4)).assign(volume=VOLUME)
    bars.iloc[:n_flat] = np.column_stack([*[CLOSE] * 4, np.ones(60)])[:n_flat]
    text = bars.to_csv(header=False)
    assert_same(read(text), PRICES[["AAA"]], ["file"])
    assert_same(read(text, column="3"), bars[[1]], ["file"])


@pytest.mark.parametrize(
    "others",
    [
        {"Määrä": VOLUME},
        {"Osuudet": SHARES},
        {"Vaihto": (VOLUME * CLOSE).round(2), "Kaupat": VOLUME // 1000},
        {"Virta": RANDOM.normal(0, 5e6, 60).round(), "Osuus": RANDOM.normal(0, 3, 60).round(2)},
        {"Muutos": 100 * CLOSE.pct_change().round(4), "Osuus": RANDOM.normal(0, 3, 60).round(2)},
    ],
    ids=lambda others: " ".join(others),
)
def test_amounts_beside_one_price_are_its_fields(others):
    panel = read(pd.DataFrame({**others, "Arvo": CLOSE}).to_csv())
    assert_same(panel, PRICES[["AAA"]], ["file"])
    assert note_with(panel, '"Arvo"', *others)


def test_volumes_beside_several_assets_are_ignored_but_dear_whole_prices_are_not():
    prices = PRICES.assign(BBB=(PRICES.BBB * 6000).round())
    assert_same(read(prices.assign(Obrót=VOLUME).to_csv()), prices)


@pytest.mark.parametrize(
    "others",
    [
        {"Avaus": OPEN},
        {"Osto": CLOSE - 0.02},
        {"Osuudet": (PRICES.BBB * 999).round()},
        {"Varat": PRICES.BBB * 123456.7},
        {"Osuudet": SHARES, "Varat": CLOSE * SHARES},
    ],
    ids=lambda others: " ".join(others),
)
def test_prices_that_may_be_one_asset_are_asked_about(others):
    text = pd.DataFrame({"Arvo": CLOSE, **others}).to_csv()
    with pytest.raises(UnclearError, match="one asset"):
        read(text)
    assert_same(read(text, column="Arvo"), PRICES[["AAA"]], ["file"])


@pytest.mark.parametrize("shape", ["full", "lower", "with means"])
def test_a_covariance_matrix_is_refused(shape):
    matrix = made_up_prices(names=list("ABCDE")).pct_change().cov()
    if shape == "lower":
        matrix = matrix.where(np.tri(5, dtype=bool))
    elif shape == "with means":
        matrix.insert(0, "mean", [0.1, 0.2, 0.3, 0.1, 0.2])
    with pytest.raises(DataError, match="covariance"):
        read(matrix.to_csv())


def test_a_key_of_numbers_is_found_under_any_heading():
    codes = PRICES.set_axis(["000001", "600519", "000858"], axis=1)
    long = long_form(codes, "Päivä", "Koodi", "Arvo")[["Koodi", "Päivä", "Arvo"]]
    assert_same(read(long.to_csv(index=False, date_format="%Y%m%d")), codes)
    serial = long.assign(Päivä=(long.Päivä - pd.Timestamp("1899-12-30")).dt.days)
    assert_same(
        read(serial.sort_values(["Koodi", "Päivä"]).to_csv(index=False)), codes.sort_index(axis=1)
    )


@pytest.mark.parametrize("code", ["PERMNO", "ISIN"])
def test_a_firm_that_changes_its_ticker_stays_one_asset(code):
    long = long_form(PRICES, "date", "TICKER", "price")
    long[code] = long.TICKER.map({"AAA": "1", "BBB": "2", "CCC": "3"})
    assert_same(read(long.to_csv(index=False)), PRICES)
    long.loc[(long.TICKER == "AAA") & (long.index > 90), "TICKER"] = "NEW"
    assert_same(read(long.to_csv(index=False)), PRICES, ["1", "2", "3"])
    assert read(long.to_csv(index=False), key_column="ticker").values.shape[1] == 4


def test_names_come_from_the_row_of_names_and_currencies_from_theirs():
    text = "Name,Aa,Bb,Cc\nCode,91,92,93\nCURRENCY,E,£,SEK\n" + PRICES.to_csv(header=False)
    panel = read(text)
    assert_same(panel, PRICES, ["Aa", "Bb", "Cc"])
    assert panel.currencies == {"Aa": "EUR", "Bb": "GBP", "Cc": "SEK"}
    assert_same(read(text, header_row=2), PRICES, ["91", "92", "93"])
    with pytest.raises(DataError, match="another header row"):
        read(text, header_row=99)


def test_currencies_come_from_signs_and_from_a_column():
    signed = PRICES.assign(AAA=CLOSE.map("€{}".format), BBB=PRICES.BBB.map("{}p".format))
    assert read(signed.to_csv()).currencies == {"AAA": "EUR", "BBB": "GBp"}
    long = long_form(PRICES[["AAA", "BBB"]], "date", "symbol", "close")
    long["currency"] = ["GBX", "USD"] * 60
    assert read(long.to_csv(index=False)).currencies == {"AAA": "GBp", "BBB": "USD"}


@pytest.mark.parametrize("wild", [-66, -99, 40])
def test_one_cell_does_not_decide_the_unit(wild):
    returns = RETURNS[["AAA"]].copy()
    returns.iloc[:2] = wild
    assert_same(read(returns.to_csv()), 100 * returns.mask(returns < -1))


def test_a_real_loss_of_66_percent_is_kept():
    monthly = (600 * made_up_prices(freq="MS").pct_change()[1:]).round(2)
    monthly.iloc[5, 0] = -66
    assert_same(read(monthly.to_csv()), monthly)


@pytest.mark.parametrize(("heading", "rows"), [("PRC", [7]), ("Hinta", range(0, 180, 4))])
def test_a_negative_midpoint_is_a_price(heading, rows):
    long = long_form(PRICES, "date", "id", heading)
    long.loc[rows, heading] *= -1
    panel = read(long.to_csv(index=False))
    assert_same(panel, PRICES)
    assert note_with(panel, "midpoints")


def test_a_price_in_coarse_ticks_is_not_a_volume():
    prices = PRICES.assign(BBB=np.tile([20, 30, 30, 20, 40], 12))
    assert_same(read(prices.to_csv()), prices)
