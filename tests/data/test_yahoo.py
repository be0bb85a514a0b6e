import datetime as dt

import pandas as pd
import pytest

from data import DataError
from data.sources import yahoo as downloading
from data.sources.tickers import INDICES, index_members, parse_tickers
from data.sources.yahoo import download, download_index
from tests.data.fake_yahoo import FakeYahoo, adjusted_closes
from tests.data.made_up import assert_same, note_with

START, END = dt.date(2023, 1, 4), dt.date(2023, 3, 1)


@pytest.fixture
def yahoo(monkeypatch, tmp_path):
    with FakeYahoo(monkeypatch, tmp_path) as fake:
        yield fake


def fetch(*tickers, progress=lambda done, total: None):
    return download(tickers, START, END, progress)


def truth(*tickers):
    return pd.concat(map(adjusted_closes, tickers), axis=1).loc[str(START) : str(END)]


def test_adjusted_closes_line_up_across_time_zones_and_currencies_are_named(yahoo):
    steps = []
    panel = fetch("MSFT", "BHP.AX", "BP.L", progress=lambda *step: steps.append(step))
    assert_same(panel, truth("MSFT", "BHP.AX", "BP.L"))
    assert note_with(panel, "Mixed currencies", "USD: MSFT", "AUD: BHP.AX", "GBp: BP.L")
    assert steps == [(1, 3), (2, 3), (3, 3)]


def test_failures_are_named_and_only_they_are_asked_for_again(yahoo):
    yahoo.unknown, yahoo.broken = {"NOPE"}, {"DOWN"}
    panel = fetch("AAPL", "NOPE", "DOWN")
    assert_same(panel, truth("AAPL"))
    assert note_with(panel, "NOPE", "spelling")
    assert note_with(panel, "DOWN", "could not be read")
    yahoo.unknown, yahoo.broken, yahoo.asked = set(), set(), []
    again = fetch("AAPL", "NOPE", "DOWN")
    assert_same(again, truth("AAPL", "NOPE", "DOWN"))
    assert (set(yahoo.asked), again.notes) == ({"NOPE", "DOWN"}, ())


def test_a_damaged_cache_is_replaced(yahoo, tmp_path):
    fetch("AAPL")
    (cached,) = tmp_path.glob("yahoo/*.parquet")
    cached.write_bytes(b"half a file")
    assert_same(fetch("AAPL"), truth("AAPL"))


def test_a_short_rate_limit_is_waited_out(yahoo):
    yahoo.refusals = 4
    assert_same(fetch("AAPL"), truth("AAPL"))


def test_a_lasting_rate_limit_stops_the_asking_and_keeps_what_came(yahoo):
    fetch("AAPL")
    yahoo.refusals, yahoo.asked = 10**6, []
    others = [f"T{i}" for i in range(40)]
    panel = fetch("AAPL", *others)
    assert_same(panel, truth("AAPL"))
    assert note_with(panel, "limiting requests", *others)
    assert len(set(yahoo.asked)) <= 4


@pytest.mark.parametrize("fault", ["offline", "silent"])
def test_no_connection_is_reported(yahoo, monkeypatch, fault):
    monkeypatch.setattr(downloading, "PATIENCE_SECONDS", 0.3)
    setattr(yahoo, fault, True)
    with pytest.raises(DataError, match="could not be reached"):
        fetch(*index_members("S&P 500"))


def test_an_index_warns_of_survivorship(yahoo):
    panel = download_index("Dow Jones", START, END, lambda done, total: None)
    assert panel.values.shape[1] == 30
    assert note_with(panel, "survivorship")


def test_members_are_home_listings_in_yahoos_spelling():
    members = {index: index_members(index) for index in INDICES}
    assert {"AAPL", "BRK-B"} <= set(members["S&P 500"])
    for index, size in {"Dow Jones": 30, "NASDAQ-100": 100, "S&P 500": 500}.items():
        assert size <= len(members[index]) <= size * 1.02
        assert not any("." in ticker for ticker in members[index])
    assert all(ticker.endswith(".L") for ticker in members["FTSE 100"])
    assert {"SAP.DE", "ASML.AS", "MC.PA"} <= set(members["EURO STOXX 50"])


def test_typed_tickers():
    assert parse_tickers("aapl, brk.b;BT.A.L\n^gspc AAPL") == ["AAPL", "BRK-B", "BT-A.L", "^GSPC"]
    for text in ("  ", "AAPL ../x"):
        with pytest.raises(DataError, match="AAPL"):
            parse_tickers(text)
