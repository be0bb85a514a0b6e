import gzip
import io

import pandas as pd
import pytest

from data import DataError, load_sample
from data.common import AssetRow, AssetTable
from data.reading import File, read_asset_table
from data.sources import known_sectors

EXPECTED = AssetTable(
    (
        AssetRow("KO", "Consumer Staples", max_weight=12.5, current_weight=60.0),
        AssetRow("NA", "Oil, gas; Value", current_weight=40.0),
    )
)
PLAIN = "asset,sector,max weight,current weight\n"
PLAIN += 'KO,Consumer Staples,12.5,60\nNA,"Oil, gas; Value",,40\n'


def read(content, name="assets.csv"):
    return read_asset_table(File(name, content.encode() if isinstance(content, str) else content))


def frame():
    return pd.read_csv(io.StringIO(PLAIN), keep_default_na=False, na_values=[""])


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        PLAIN.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(PLAIN.encode("utf-8-sig"), mtime=0),
        "Fund 7\n\nTicker;Sector;Max_Weight (%);Weight\nKO;Consumer Staples;12,5 %;60\n"
        'NA;"Oil, gas; Value";n/a;40\nTotal;;;100\n',
        "\tSECTOR\tMaxWeight\tCurrent weight\n KO \tConsumer Staples\t.125\t0.6\n"
        "NA\tOil, gas; Value\t\t0.4\n\t\t\t\n",
        saved(lambda buffer: frame().to_excel(buffer, index=False, startrow=2, startcol=1)),
        saved(lambda buffer: frame().set_index("asset").to_parquet(buffer)),
    ],
    ids=["plain", "utf-16", "gzip", "european", "fractions", "workbook", "parquet"],
)
def test_every_way_of_saving_gives_the_same_table(content):
    assert read(content)[0] == EXPECTED


def test_words_alone_and_any_separator():
    for mark in ",;\t|":
        text = f"asset{mark}sector\nKO{mark}Consumer Staples\n"
        assert read(text)[0].rows == (AssetRow("KO", "Consumer Staples"),)


def test_what_is_assumed_is_noted():
    table, notes = read("asset,weight,colour\nA,0.5,red\nB,0.5,blue\n")
    assert table.column("current_weight") == {"A": 50, "B": 50}
    assert "colour" in notes[1] and "0.05 is read as 5%" in notes[2]
    table, notes = read("asset,max weight\nA,0.5\n")
    assert table.column("max_weight") == {"A": 0.5} and "Read as percent" in notes[0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("Date,A,B\n2020-01-01,1,2\n", "needs a column called asset"),
        ("asset,sector\n", "no assets"),
        ("asset,max weight\nA,10\nA,20\n", "More than one row for A"),
        ("asset,max weight\nA,ten\n", 'max weight of A is "ten"'),
        ("asset,min weight\nA,-5\n", "negative"),
        (b"\x00\x01\x02", "not a text"),
    ],
)
def test_a_bad_table_gets_its_cause(content, words):
    with pytest.raises(DataError, match=words):
        read(content)


def test_names_match_loosely_and_the_rest_are_named():
    table = AssetTable(tuple(map(AssetRow, ["brk.b", "ko", "KO", "Cash", "XYZ"])))
    matched, unknown = table.matched(["BRK-B", "KO", "PG"])
    assert [row.asset for row in matched.rows] == ["BRK-B", "KO", "Cash"]
    assert unknown == ["ko", "XYZ"]


def test_the_sample_has_sectors():
    sample = load_sample()
    sectors = known_sectors(sample.names)
    assert sample.has_tickers and len(sectors) >= 19
    assert [sectors[name] for name in ("AMD", "JPM", "PEP")] == [
        "Information Technology",
        "Financials",
        "Consumer Staples",
    ]
