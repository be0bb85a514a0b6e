"""Workbooks and Parquet files with more in them than a table."""

import io

import pandas as pd
import pytest

from data import DataError, load_files
from tests.data.made_up import assert_same, made_up_prices, read

PRICES = made_up_prices(9)


def saved(book):
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_excel_2003_xml_with_a_skipped_cell_and_a_bare_ampersand():
    def cell(value, kind="String", at=""):
        return f'<Cell {at}><Data ss:Type="{kind}">{value}</Data></Cell>'

    third = 'ss:Index="3"'
    rows = [cell("Date") + cell("Remark") + cell("S&P")]
    rows += [
        cell(day.isoformat() + ".000", "DateTime") + cell(price, "Number", third)
        for day, price in PRICES.AAA.items()
    ]
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    text = (
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Worksheet><Table>'
        f"<Row>{'</Row><Row>'.join(rows)}</Row></Table></Worksheet></Workbook>"
    )
    assert read(text, name="fund.xls").values["S&P"].equals(PRICES.AAA)
    with pytest.raises(DataError, match="damaged"):
        read(text[:-30])


def test_an_xls_file_that_declares_a_code_page_keeps_its_names():
    book = pytest.importorskip("xlwt").Workbook()
    sheet = book.add_sheet("Prices")
    rows = [("Date", "Škoda Łódź"), *((str(day.date()), x) for day, x in PRICES.AAA.items())]
    for i, (day, price) in enumerate(rows):
        sheet.write(i, 0, day)
        sheet.write(i, 1, price)
    western = saved(book).replace(b"\x42\x00\x02\x00\xb0\x04", b"\x42\x00\x02\x00\xe4\x04")
    assert_same(read(western), PRICES[["AAA"]], ["Škoda Łódź"])


def test_the_numbers_kept_by_a_chart_sheet_are_not_a_table(shared):
    table = load_files(shared / "failing-files/shiller_chart_sheet_first.xls")
    assert table.returns[:, 0].mean() == pytest.approx(-0.643736, abs=1e-6)


def test_a_huge_duration_gets_a_message():
    book = pytest.importorskip("openpyxl").Workbook()
    book.active["A1"] = 1e10
    book.active["A1"].number_format = "[h]:mm:ss"
    with pytest.raises(DataError, match="duration"):
        read(saved(book))


def test_parquet_with_a_binary_column_or_a_range_of_years():
    assert_same(read(PRICES.assign(blob=b"\xff\xfe").to_parquet()), PRICES)
    yearly = read(PRICES.set_axis(pd.RangeIndex(2001, 2010)).to_parquet())
    assert_same(yearly, PRICES.set_axis(pd.date_range("2001", periods=9, freq="YS")))
