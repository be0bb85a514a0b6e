import datetime as dt

import pandas as pd
import pytest
from curl_cffi.requests import exceptions

from data import DataError
from data.cleaning import clean
from data.common import Cleaning
from data.sources import yahoo as downloading
from data.sources import yahoo_closes, yahoo_session
from data.sources.tickers import INDICES, index_members, parse_tickers
from data.sources.yahoo import download, download_index
from tests.data.fake_yahoo import FakeYahoo, adjusted_closes
from tests.data.made_up import assert_same, note_with, percent_returns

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
    table = clean(panel, Cleaning())
    assert table.quotes["BP.L"].currency == "GBp"
    for quotes in (table.quotes, clean(fetch("MSFT"), Cleaning()).quotes):  # fresh, and cached
        assert quotes["MSFT"].price == pytest.approx(truth("MSFT").iloc[-1, 0] + 5)  # the close
    assert "BHP.AX and MSFT trade about 16 hours apart" in table.cautions[0].problem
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


@pytest.mark.parametrize("trouble", ["slow", "no cookie"])
def test_a_working_service_is_not_called_unreachable(yahoo, monkeypatch, trouble):
    monkeypatch.setattr(downloading, "PATIENCE_SECONDS", 0.7)
    monkeypatch.setattr(yahoo_session, "_COOKIE_SECONDS", 0.05)
    yahoo.delay, yahoo.cookie_hangs = (0.2, False) if trouble == "slow" else (0, True)
    assert_same(fetch("AAPL"), truth("AAPL"))


@pytest.mark.parametrize("fault", [exceptions.ConnectionError("Connection reset"), 503])
def test_a_passing_fault_is_tried_again(yahoo, fault):
    yahoo.faults = {"AAPL": [fault, fault]}
    assert_same(fetch("AAPL", "KO"), truth("AAPL", "KO"))


@pytest.mark.parametrize(
    ("fault", "cause"), [(exceptions.Timeout("timed out"), "timed out"), (500, "server error")]
)
def test_a_lasting_fault_costs_only_its_own_ticker(yahoo, fault, cause):
    yahoo.faults, others = {"AAPL": [fault] * 99}, [f"T{i}" for i in range(9)]
    panel = fetch("AAPL", *others)
    assert_same(panel, truth(*others))
    assert "spelling" not in note_with(panel, "AAPL", cause)


def it_is(monkeypatch, **days):
    """Set the date in each of some cities."""
    today = lambda zone: dt.date.fromisoformat(days[zone.partition("/")[2]])  # noqa: E731
    monkeypatch.setattr(yahoo_closes, "today_in", today)


def test_a_bar_counts_once_its_day_is_over_on_its_own_exchange(yahoo, monkeypatch):
    it_is(monkeypatch, New_York="2023-03-01", Sydney="2023-03-02")
    assert fetch("AAPL", "BHP.AX").values.loc[str(END)].isna().tolist() == [True, False]
    it_is(monkeypatch, New_York="2023-03-02", Sydney="2023-03-02")
    yahoo.asked = []
    assert_same(fetch("AAPL", "BHP.AX"), truth("AAPL", "BHP.AX"))
    assert set(yahoo.asked) == {"AAPL"}


@pytest.mark.parametrize("day", ["2023-02-27", "2023-03-01"])
def test_an_empty_recent_day_is_named_and_asked_for_again(yahoo, monkeypatch, day):
    it_is(monkeypatch, New_York="2023-03-03")
    yahoo.empty_days = [day]
    assert note_with(fetch("AAPL"), "without a close", f"AAPL ({day})")
    yahoo.empty_days = []
    assert_same(fetch("AAPL"), truth("AAPL"))


def test_a_refresh_replaces_what_was_saved(yahoo):
    yahoo.empty_days = ["2023-02-01"]
    fetch("AAPL")
    yahoo.empty_days = []
    assert len(fetch("AAPL").values) == len(truth("AAPL")) - 1
    assert_same(download(["AAPL"], START, END, lambda *_: None, refresh=True), truth("AAPL"))
    assert_same(fetch("AAPL"), truth("AAPL"))


def test_an_index_comes_with_its_own_returns_and_warns_of_survivorship(yahoo):
    yahoo.unknown = {"KO"}
    panel = download_index("Dow Jones", START, END, lambda done, total: None)
    assert panel.values.shape[1] == 29
    assert note_with(panel, "survivorship", "lag")
    assert "spelling" not in note_with(panel, "KO", "delisted")
    index = clean(panel, Cleaning()).index
    assert index.returns == pytest.approx(percent_returns(truth("^DJI"))[:, 0])


def test_an_edited_list_needs_no_index(yahoo):
    yahoo.unknown = {"^DJI"}
    panel = download_index("Dow Jones", START, END, lambda *_: None, members=["KO", "NEW"])
    assert_same(panel, truth("KO", "NEW"))
    assert panel.index is None and note_with(panel, "^DJI", "cannot be tracked")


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
