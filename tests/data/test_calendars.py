"""Dates in other languages, notations and time zones."""

import pandas as pd
import pytest
from babel.dates import format_date

from data import DataError
from data.cleaning import clean
from data.common import Cleaning
from tests.data.made_up import assert_same, made_up_prices, note_with, read

PRICES = made_up_prices(70)  # over a change of clocks
MONTHLY = made_up_prices(24, freq="MS")


def stamped(name, zone, hour=0):
    local = PRICES[name].shift(freq=pd.Timedelta(hours=hour)).tz_localize(zone)
    return local.tz_convert("UTC")


@pytest.mark.parametrize(
    ("language", "spelling"),
    [
        ("da", "MMM dd, y"),
        ("fi", "d. MMMM y"),
        ("pl", "d MMM y"),
        ("hr", "d. MMMM y."),
        ("cs", "LLLL y"),
        ("hu", "y. MMM d."),
        ("es", "EEE, d 'de' MMMM 'de' y"),
        ("tr", "dd MMM y"),
        ("ru", "d MMMM y 'г'."),
        ("el", "d-MMM-y"),
    ],
)
def test_month_names(language, spelling):
    days = [format_date(day, spelling, language) for day in MONTHLY.index]
    assert_same(read(MONTHLY.set_axis(days).to_csv(sep=";")), MONTHLY)


def test_a_month_that_languages_disagree_on_is_not_guessed():
    with pytest.raises(DataError, match="which month"):
        read(PRICES[:9].to_csv(date_format="%d lip %Y"))


@pytest.mark.parametrize("heading", ["Date", ""])
def test_year_dot_month_and_matlab_day_numbers(heading):
    dotted = MONTHLY.set_axis([day.year + day.month / 100 for day in MONTHLY.index])
    assert_same(read(dotted.rename(lambda x: round(x, 2)).to_csv(index_label=heading)), MONTHLY)
    numbered = PRICES.set_axis([day.toordinal() + 366 for day in PRICES.index])
    assert_same(read(numbered.to_csv(index_label=heading)), PRICES)


@pytest.mark.parametrize(("language", "turned"), [("en", False), ("de", False), ("en", True)])
def test_a_factsheet_of_years_by_months_is_one_fund(language, turned):
    returns = (made_up_prices(36, ["Fund"], freq="MS") - 100).round(2)[2:-3]
    sheet = returns.Fund.groupby([returns.index.year, returns.index.month]).sum().unstack()
    sheet.columns = [format_date(day, "MMM", language) for day in MONTHLY.index[11:23]]
    sheet = sheet.assign(YTD=9.9)[::-1].map("{}%".format, na_action="ignore")
    assert_same(read((sheet.T if turned else sheet).to_csv()), returns, ["file"])


@pytest.mark.parametrize(
    ("zone", "hour"),
    [("Europe/Berlin", 0), ("Europe/London", 0), ("Asia/Tokyo", 0), ("Asia/Kolkata", 0),
     ("Australia/Sydney", 10), ("America/New_York", 16)],
)  # fmt: skip
def test_a_row_in_utc_belongs_to_its_trading_day(zone, hour):
    text = stamped("AAA", zone, hour).tz_localize(None).to_csv()
    assert_same(read(text), PRICES[["AAA"]])


@pytest.mark.parametrize("long", [False, True])
def test_two_exchanges_share_their_days_and_weekly_returns_are_offered(long):
    both = pd.concat(
        [stamped("AAA", "Europe/Berlin"), stamped("BBB", "America/New_York")], axis=1, sort=True
    )
    panel = read((both.stack().dropna() if long else both).to_csv())
    assert_same(panel, PRICES[["AAA", "BBB"]])
    assert note_with(panel, "2023-01-01 23:00 is 2023-01-02")
    (caution,) = clean(panel, Cleaning()).cautions
    assert "6 hours apart" in caution.problem and caution.remedy == {"resample": "weekly"}


def test_hourly_bars_with_no_header_keep_their_times():
    hourly = made_up_prices(freq="h")[["AAA"]]
    text = hourly.to_csv(header=False, date_format="%Y.%m.%d %H:%M").replace(" ", ",")
    assert_same(read(text), hourly, ["file"])


def test_a_table_of_fiscal_years_is_not_twelve_assets():
    sheet = made_up_prices(5, MONTHLY.index[2:14].strftime("%b")).set_axis(range(2017, 2022))
    with pytest.raises(DataError, match="years start in Apr"):
        read(sheet.to_csv())


def test_the_date_of_the_export_is_not_that_of_the_rows():
    rows = PRICES.rename_axis("Traded").reset_index().assign(Date="2024-01-31")
    assert_same(read(rows[["Date", "AAA", "BBB", "CCC", "Traded"]].to_csv(index=False)), PRICES)
