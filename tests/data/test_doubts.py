"""A file with two readings gets a question, and a broken one a message. Neither gets a guess."""

import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from data import DataError, load_files, simulate_market
from data.cleaning.steps import clean
from data.common import limits
from data.common.errors import LimitError, UnclearError
from data.common.options import Cleaning
from tests.data.made_up import assert_same, made_up_prices, note_with, read

PRICES = made_up_prices()
RETURNS = PRICES.pct_change().iloc[1:]
TEXT = PRICES.to_csv()


def question(content, **options):
    with pytest.raises(UnclearError) as asked:
        read(content, **options)
    return asked.value.option, asked.value.choices


def test_day_or_month_first():
    text = PRICES[:8].to_csv(date_format="%d/%m/%Y")
    assert question(text) == ("date_order", ("day-first", "month-first"))
    assert_same(read(text, date_order="day-first"), PRICES[:8])


@pytest.mark.parametrize("spelling", ["%d/%m/%Y", "%m/%d/%Y", "%b-%y", "%m/%Y", "%Y-%m", "%YM%m"])
def test_years_of_month_starts_have_one_reading(spelling):
    prices = made_up_prices(30, freq="MS")
    assert_same(read(prices.to_csv(date_format=spelling)), prices)


def test_two_digit_years_and_foreign_months():
    assert_same(read(PRICES.to_csv(date_format="%d/%m/%y")), PRICES)
    french = PRICES.to_csv(date_format="%d %b %Y").replace("Jan", "janv.").replace("Feb", "févr.")
    assert_same(read(french), PRICES)


def test_dates_that_a_spreadsheet_half_converted_are_refused():
    swapped = [d.strftime("%Y-%d-%m" if d.day <= 12 else "%d/%m/%Y") for d in PRICES.index]
    with pytest.raises(DataError, match="swaps day and month"):
        read(PRICES.set_axis(swapped).to_csv())


def test_daily_rows_keep_their_local_day_over_a_change_of_clocks():
    prices = made_up_prices(90)
    assert_same(read(prices.tz_localize("Europe/Berlin").to_csv()), prices)


def test_decimal_mark_or_thousands():
    whole = made_up_prices(level=1000).round()
    text = whole.map(lambda x: f"{x:,.0f}".replace(",", ".")).to_csv(sep=";")
    assert question(text)[0] == question(text.replace(";", ","))[0] == "decimal"
    assert_same(read(text, decimal="comma"), whole)
    assert_same(read(whole.map("{:,.0f}".format).to_csv()), whole)


@pytest.mark.parametrize("calm", [(RETURNS * 8).round(4), (RETURNS * 3).round(2)])
def test_fraction_or_percent(calm):
    assert question(calm.to_csv()) == ("kind", ("returns", "percent"))
    assert_same(read(calm.to_csv(), kind="percent"), calm)
    assert_same(read(calm.to_csv(), kind="returns"), 100 * calm)


@pytest.mark.parametrize("values", [1 + RETURNS, made_up_prices(200) / 100 - 1, RETURNS.abs()])
def test_gross_cumulative_and_all_positive_returns_do_not_pass_unasked(values):
    assert question(values.to_csv())[0] == "kind"


def test_columns_of_the_other_kind_are_left_out_but_an_interest_rate_stays():
    panel = read(PRICES.assign(Gain=RETURNS.AAA).to_csv())
    assert_same(panel, PRICES)
    assert note_with(panel, "looking like returns", "Gain")
    assert "RF" in read(RETURNS.assign(RF=np.linspace(1e-4, 2e-4, 39)).to_csv()).values


def test_losses_in_brackets_and_typographic_minus_signs():
    percent = (100 * RETURNS).round(2)
    for spell in (
        lambda x: f"{-x}%-" if x < 0 else f"{x}%",
        lambda x: f"({-x}%)" if x < 0 else f"{x}%",
        lambda x: f"{x}%".replace("-", "−"),
    ):
        assert_same(read(percent.map(spell).to_csv()), percent)


def test_an_unreadable_cell_is_missing_and_named():
    panel = read(TEXT.replace(str(PRICES.BBB.iloc[3]), "about 99", 1))
    assert panel.values.isna().sum().to_dict() == {"AAA": 0, "BBB": 1, "CCC": 0}
    assert note_with(panel, '"about 99" (BBB, row 5)')


@pytest.mark.parametrize(("name", "encoding"), [("Сбербанк", "cp1251"), ("トヨタ自動車", "cp932")])
def test_code_pages(name, encoding):
    panel = read(TEXT.replace("AAA", name).encode(encoding))
    assert_same(panel, PRICES, [name, "BBB", "CCC"])
    assert note_with(panel, encoding)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("Date,AAA,BBB\n", "No rows of numbers"),
        ("<!DOCTYPE html><p>Sign in</p>", "web page"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-30], "damaged"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"PAR1 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0 and no more", "damaged"),
        (TEXT.replace("2023-01-05", "2023-13-05"), "2023-13-05.* is not a date"),
        (TEXT.replace("2023-01-02", "2023-01-O2"), "Row 2 .* not a date"),
        (TEXT.replace("2023-01-05", ""), "Row 5 .* no date"),
        (TEXT.replace("2023-01-05,", "2023-01-05,1,"), "Row 5 has more values"),
        (TEXT.replace(".", ","), "more values than the header"),
        (TEXT.replace("2023-01-05,", '2023-01-05,"'), "Line 5 has a quotation mark"),
        (RETURNS.to_csv().replace(",-", ",minus "), "Many cells are not numbers"),
        (TEXT.replace("2023-0", "wk "), "is not a date"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_broken_files_name_the_cause(content, cause):
    with pytest.raises(DataError, match=f"file.csv: .*{cause}"):
        read(content)


def test_parquet_with_damaged_pandas_metadata():
    with pytest.raises(DataError, match="damaged"):
        read(
            PRICES.to_parquet()
            .replace(b"ARROW:schema", b"ARROW:schemb")
            .replace(b"numpy_type", b"numpy_typo")
        )


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "none.csv", tmp_path):
        with pytest.raises(DataError, match="Cannot open"):
            load_files(path)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(60))
def test_damaged_text_gives_a_table_or_a_message(seed):
    rng = np.random.default_rng(seed)
    frame = [PRICES, RETURNS.round(4), PRICES.stack().rename_axis(["date", "symbol"])][seed % 3]
    text = frame[: rng.integers(1, 30)].to_csv(index=seed % 5 > 0)
    junk = ["", ",", "\n", '"', ";", "-", "%", "e999", "x", "0", " ", "\n\n", "/", ",,,", "1e-320"]
    for at in rng.integers(len(text), size=rng.integers(1, 8)):
        text = text[:at] + rng.choice(junk) + text[at + rng.choice([0, 1, 9]) :]
    try:
        table = clean(read(text), Cleaning())
    except DataError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert table.n_periods >= 2 and (table.returns >= -100).all()


def test_limits_on_assets_and_rows():
    wide = pd.DataFrame(np.full((3, limits.MAX_ASSETS + 1), 1.5), PRICES.index[:3]).add_prefix("S")
    with pytest.raises(LimitError, match="5,001 assets"):
        read(wide.to_csv())
    with pytest.raises(LimitError, match="100,001 rows"):
        read("AAA\n" + "1.5\n" * (limits.MAX_ROWS + 1))
    with pytest.raises(LimitError, match="values"):
        simulate_market(limits.MAX_ASSETS, limits.MAX_ROWS)


def test_limit_on_unpacked_size_counts_all_files(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 2 * len(TEXT) + 1)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.csv", TEXT * 3)
    packed = gzip.compress(TEXT.encode())
    assert_same(read(packed, packed), PRICES)
    for contents in ([packed] * 3, [buffer.getvalue()]):
        with pytest.raises(LimitError, match="unpacked"):
            read(*contents)


def test_a_far_off_cell_in_a_workbook_is_refused_before_it_is_read():
    book = pytest.importorskip("openpyxl").Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(buffer := io.BytesIO())
    with pytest.raises(LimitError):
        read(buffer.getvalue())
