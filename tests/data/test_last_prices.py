"""What stands beside a price: the close, the dividends, a base of 100, and other calendars."""

import numpy as np
import pandas as pd
import pytest

from data import DataError, load_files
from tests.data.made_up import made_up_prices

CLOSES = made_up_prices(60, ["OAK", "ELM"]).round(4) * [1.3, 0.7]
ADJUSTED = CLOSES * [0.8, 0.95]
FIELDS = pd.concat({"Close": CLOSES, "Adj Close": ADJUSTED}, axis=1).rename_axis("Date")


def loaded(folder, frames, **options):
    for name, frame in frames.items():
        frame.to_csv(folder / f"{name}.csv")
    return load_files([folder / f"{name}.csv" for name in frames], **options)


@pytest.mark.parametrize(
    "frames",
    [
        {"wide": FIELDS},
        {"newest first": FIELDS[::-1]},
        {"long": FIELDS.stack().rename_axis(["Date", "Ticker"])},
        {name: FIELDS.xs(name, axis=1, level=1) for name in CLOSES},
    ],
    ids=lambda frames: next(iter(frames)),
)
@pytest.mark.parametrize("last", [-1, 40])
def test_returns_are_adjusted_and_shares_cost_the_close(tmp_path, frames, last):
    table = loaded(tmp_path, frames, end=CLOSES.index[last].date())
    assert {x: q.price for x, q in table.quotes.items()} == pytest.approx(dict(CLOSES.iloc[last]))
    assert not any(quote.indexed for quote in table.quotes.values())


@pytest.mark.parametrize(("row", "base"), [(0, 100), (0, 1), (30, 1000)])
def test_rebased_prices_are_marked(tmp_path, row, base):
    table = loaded(tmp_path, {"rebased": base * (CLOSES / CLOSES.iloc[row])})
    assert all(quote.indexed for quote in table.quotes.values())


def test_dividends_that_the_returns_leave_out_are_a_caution(tmp_path):
    close = CLOSES["OAK"]
    paid = pd.Series(np.where(np.arange(len(close)) == 20, 1.5, 0.0), close.index)
    table = loaded(tmp_path, {"OAK": pd.DataFrame({"Close": close, "Dividends": paid})})
    mean = 100 * ((close + paid) / close.shift() - 1).mean() * table.periods_per_year
    assert f"OAK {mean:.2f}" in table.cautions[0].problem
    assert not loaded(tmp_path, {"OAK": pd.DataFrame({"Close": close, "Dividends": 0.0})}).cautions


def from_text(folder, text):
    (folder / "file.csv").write_text(text, "utf-8")
    return load_files(folder / "file.csv")


@pytest.mark.parametrize("day", ["115/10/{}", "115年10月{}日", "{}/10/2569"])
def test_other_calendars(tmp_path, day):
    rows = "".join(f"{day.format(n)},{40 + n % 3}.5\n" for n in range(26, 31))
    assert from_text(tmp_path, f"Date,Close\n{rows}").dates[-1] == pd.Timestamp("2026-10-30")


def test_an_unnamed_last_cell_is_a_field_unless_a_number_may_have_been_split(tmp_path):
    rows = "".join(f"2026-10-{n};41.0;43.5;39.5;{40 + n % 3}.5;7\n" for n in range(26, 31))
    assert from_text(tmp_path, f"Date;Open;High;Low;Close\n{rows}").last_prices.tolist() == [40.5]
    split = "".join(f"2026-10-{n},41,4{n % 3},5\n" for n in range(26, 31))
    with pytest.raises(DataError, match="more values than"):
        from_text(tmp_path, f"Date,Open,Close\n{split}")
