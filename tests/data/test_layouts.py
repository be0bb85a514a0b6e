"""The shapes in which vendors and people lay out a table."""

import io
import zipfile
from functools import partial

import numpy as np
import pandas as pd
import pytest

from data import DataError
from data.common.errors import UnclearError
from tests.data.made_up import assert_same, made_up_prices, note_with, read

PRICES = made_up_prices()
RETURNS = PRICES.pct_change().iloc[1:]


def bars(close, names=("Open", "High", "Low", "Close", "Adj Close", "Volume")):
    start = close.shift().bfill()
    high, low = np.maximum(start, close) + 0.3, np.minimum(start, close) - 0.3
    fields = [start, high, low, close, close * np.linspace(0.9, 1, len(close)), close * 0 + 1e6]
    return pd.DataFrame(dict(zip(names, fields, strict=False)))


def workbook(**sheets):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer) as writer:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(writer, sheet_name=name, header=False, index=False)
    return buffer.getvalue()


def test_one_asset_is_its_adjusted_close_and_takes_the_name_of_its_file():
    frame = bars(PRICES.AAA)
    assert_same(read(frame.to_csv(), name="ASML.AS.csv"), frame[["Adj Close"]], ["ASML.AS"])
    assert_same(read(frame.to_csv(), column="close"), frame[["Close"]], ["file"])


def test_bars_under_unknown_headings_are_never_several_assets():
    text = bars(PRICES.AAA, ["Avaus", "Ylin", "Alin", "Päätös"]).to_csv()
    with pytest.raises(UnclearError) as asked:
        read(text)
    assert asked.value.option == "column"
    assert_same(read(text, column="Päätös"), PRICES[["AAA"]], ["file"])
    assert read(text, column="all").values.shape[1] == 4


@pytest.mark.parametrize("seed", range(20))
def test_assets_that_start_level_are_not_taken_for_bars(seed):
    prices = made_up_prices(12 + seed, list("ABCDEFG"), seed)
    assert_same(read(prices.to_csv()), prices)


@pytest.mark.parametrize(
    "names",
    [
        ("LOW", "OPEN", "HD"),
        ("LOW", "NAV"),
        ("DAY", "DT", "T", "NOK"),
        ("Small Value", "Big Value", "Low Beta", "High Beta"),
        ("7203", "6758", "9984"),
    ],
)
def test_tickers_that_look_like_something_else_stay_assets(names):
    prices = made_up_prices(names=names)
    assert_same(read(prices.to_csv()), prices)
    assert_same(read(prices.reset_index(drop=True).to_csv(index_label="Period")), prices)


@pytest.mark.parametrize("shape", ["by ticker", "by field", "{0}.{1}", "{1}_{0}", "long"])
def test_several_fields_of_several_assets(shape):
    frame = pd.concat({name: bars(PRICES[name]) for name in PRICES}, axis=1)
    expected = frame.xs("Adj Close", axis=1, level=1)
    if shape == "by field":
        frame = frame.swaplevel(axis=1).sort_index(axis=1)
    elif shape == "long":
        frame = frame.stack(level=0).rename_axis(["Date", "Symbol"])
    elif shape != "by ticker":
        frame.columns = [shape.format(*pair) for pair in frame.columns]
    assert_same(read(frame.to_csv()), expected)
    for write in (frame.to_parquet, partial(frame.to_excel, merge_cells="columns")):
        buffer = io.BytesIO()
        write(buffer)
        assert_same(read(buffer.getvalue()), expected)


def test_long_table_with_numeric_codes_and_an_unknown_value_column():
    long = PRICES.set_axis([10107, 14593, 11850], axis=1).stack().rename_axis(["date", "PERMNO"])
    text = long.to_frame("a").assign(b=7).to_csv()
    with pytest.raises(UnclearError, match="Which column"):
        read(text)
    assert_same(read(text, column="a"), PRICES, ["10107", "14593", "11850"])


def test_long_table_whose_assets_cannot_be_told_apart_is_refused():
    with pytest.raises(DataError, match="more than once"):
        read(PRICES.stack().droplevel(1).to_csv())


def test_each_asset_with_its_own_dates():
    first, second = PRICES.AAA.iloc[5:], PRICES.BBB.drop(PRICES.index[9])
    parts = [x.rename("PX_LAST").reset_index().astype(str) for x in (first, second)]
    text = "AAA,,BBB,\n" + pd.concat(parts, axis=1).to_csv(index=False)
    assert_same(read(text), pd.concat([first, second], axis=1, sort=True))


@pytest.mark.parametrize(
    "text",
    [
        PRICES.T.to_csv(),
        PRICES.reset_index().to_csv(),
        PRICES.reset_index()[["AAA", "BBB", "CCC", "Date"]].to_csv(index=False),
        PRICES.to_csv().removeprefix("Date,"),
        PRICES.to_csv(sep=" "),
        PRICES.to_csv() + "Total,1.5,2.5,3.5\n",
        PRICES.to_csv().replace("CCC\n", "CCC\n,USD,USD,USD\n"),
        PRICES[:20].to_csv() + PRICES[20:].to_csv(),
        PRICES[:20].to_csv() + "market closed\n" + PRICES[20:].to_csv(header=False),
        PRICES.assign(Comment="fine", Volume=range(500, 540)).to_csv(),
        PRICES.set_axis((PRICES.index - pd.Timestamp("1899-12-30")).days).to_csv(),
        PRICES.set_axis(PRICES.index.as_unit("s").asi8).to_csv(index_label="timestamp"),
        PRICES.assign(Year=2023, Month=PRICES.index.month, Day=PRICES.index.day).to_csv(
            index=False
        ),
    ],
    ids=lambda text: text[:24] + text[-8:],
)
def test_other_arrangements_of_the_same_table(text):
    panel = read(text)
    assert panel.dated
    assert_same(panel, PRICES)


def test_tables_without_dates():
    plain = RETURNS.reset_index(drop=True)
    assert_same(read(plain.to_csv()), 100 * plain)
    assert_same(read(plain[::-1].to_csv(index_label="Period")), 100 * plain)
    headless = read(plain.to_csv(index=False, header=False))
    assert_same(headless, 100 * plain, ["Asset 1", "Asset 2", "Asset 3"])
    assert_same(
        read(plain[["AAA"]].to_csv(index=False, sep=";", decimal=",")), 100 * plain[["AAA"]]
    )


def test_whole_prices_are_not_taken_for_dates():
    won = made_up_prices(level=45_000).round().astype(int)
    panel = read(won.to_csv(index=False))
    assert not panel.dated
    assert_same(panel, won)


def test_numbers_that_may_be_names_are_asked_about():
    text = made_up_prices(names=("7203", "6758")).to_csv(index=False)
    with pytest.raises(UnclearError, match="header"):
        read(text)
    assert list(read(text, header="yes").values) == ["7203", "6758"]
    assert len(read(text, header="no").values) == 41


def test_stacked_tables_in_an_archive_read_the_first_or_the_chosen_one():
    monthly = (300 * made_up_prices(31, freq="MS").pct_change().iloc[1:]).round(2)
    monthly.iloc[0, 1] = -99.99
    tables = [x.to_csv(date_format="%Y%m", index_label="") for x in (monthly, monthly + 1)]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        text = f"Made from 202108 data.\n\n Value\n{tables[0]}\n Equal\n{tables[1]}\nCopyright"
        archive.writestr("industries.CSV", text)
        archive.writestr("readme.txt", "Read me, please.")
        archive.writestr("__MACOSX/._industries.CSV", b"\0\5")
    panel = read(buffer.getvalue())
    assert (panel.kind, panel.tables) == ("percent", ("Value", "Equal"))
    assert_same(panel, monthly.replace(-99.99, np.nan))
    assert note_with(panel, "Skipped readme.txt")
    assert_same(read(buffer.getvalue(), table="equal"), monthly + 1)


def test_workbook_skips_a_cover_sheet_and_mixes_numbers_with_text_cells():
    rows = [["Date", "AAA"], *([day, 1.125 + i] for i, day in enumerate(PRICES.index[:9]))]
    rows[3][1] = "3,50"
    panel = read(workbook(About=[["Version", 2]], Prices=rows))
    assert list(panel.values.AAA[:4]) == [1.125, 2.125, 3.5, 4.125]


def test_files_are_joined_on_date_and_years_are_pieced_together():
    singles = [(f"{name}.csv", bars(PRICES[name]).drop(columns="Adj Close")) for name in PRICES]
    assert_same(read(*((name, frame[::-1].to_csv()) for name, frame in singles)), PRICES)
    assert_same(read(PRICES[:21].to_csv(), PRICES[20:].to_csv()), PRICES)
    clash = read(PRICES.to_csv(), (PRICES[["AAA"]] + 1).to_csv())
    assert list(clash.values) == ["AAA", "BBB", "CCC", "AAA (2)"]


@pytest.mark.parametrize(
    ("other", "cause"), [(RETURNS.to_csv(), "one kind"), (PRICES.to_csv(index=False), "have dates")]
)
def test_files_that_cannot_be_joined(other, cause):
    with pytest.raises(DataError, match=cause):
        read(PRICES.to_csv(), other)


def test_repeated_dates_keep_the_last_value_and_say_so():
    panel = read(PRICES.to_csv() + f"2023-01-04,101.5,{PRICES.BBB.iloc[2]},\n")
    assert list(panel.values.iloc[2]) == [101.5, *PRICES.iloc[2, 1:]]
    assert note_with(panel, "Repeated dates", "AAA (2023-01-04)")
