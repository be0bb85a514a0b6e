"""From a file of holdings to the wealth: right, or with the cause among what is unexplained."""

import csv
import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import AssetRow, AssetTable, LimitError, Quote
from sparse_frontier.data.reading import AssetReading, Doubt, File, read_asset_table
from sparse_frontier.engine import EngineError
from sparse_frontier.study.money.wealth import wealth_of
from sparse_frontier.study.money.wealth_notes import wealth_notes
from sparse_frontier.study.options import Choices, Pair
from sparse_frontier.study.options.holdings import Currency
from sparse_frontier.study.sharing.link import read_link, write_parameters
from sparse_frontier.study.sharing.scenario import read_scenario, write_scenario
from sparse_frontier.study.tables.assets import assets_frame, edited_table, with_upload
from tests.data.broker_layouts import LAYOUTS, UNCLEAR

PRICES = {"OAK": 110.0, "ELM": 20.0, "FIR": 50.0, "YEW": 8.0}
DOLLAR = (Pair("USD", 0.8),)


def market(prices=PRICES):
    last = np.array(list(prices.values()))
    return ReturnsTable(tuple(prices), np.eye(len(prices)), last_prices=last)


def table_of(text, names=tuple(PRICES), **reading):
    quotes = {name: Quote(price) for name, price in PRICES.items()}
    file = File("file.csv", text.encode())
    return read_asset_table(file, names, AssetReading(**reading), quotes)[0]


def wealth(text, prices=PRICES, reading={}, **options):  # noqa: B006
    choices = Choices(asset_table=table_of(text, tuple(prices), **reading), **options)
    return wealth_of(market(prices), choices, prices)


def wealth_in(layout):
    rates = DOLLAR if layout.currency else ()
    return wealth(layout.text, currency=layout.currency, exchange_rate=rates)


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_layout_is_read_right_with_nothing_unexplained(name):
    layout = LAYOUTS[name]
    found = wealth_in(layout)
    assert (found.shares, found.unexplained) == (layout.shares, ())
    assert (found.cash, found.unpriced_value) == pytest.approx((layout.cash, layout.apart))


@pytest.mark.parametrize("name", UNCLEAR)
def test_a_layout_that_is_not_understood_says_so(name):
    assert wealth_in(UNCLEAR[name]).unexplained


@pytest.mark.parametrize("seed", range(12))
def test_arithmetic_finds_the_columns_in_any_order_under_any_headings(seed):
    rng = np.random.default_rng(seed)
    shares = {name: float(rng.integers(2, 900)) for name in PRICES}
    rows = [["Kx", "Wq", "Zt", "Vb", "Jn"]]
    for name, n in shares.items():
        price = round(PRICES[name] * rng.uniform(0.97, 1.03), 2)
        rows.append([name, f"{n:.0f}", f"{price:.2f}", f"{n * price:.2f}", f"{rng.normal():.2f}"])
    text = io.StringIO()
    order = rng.permutation(5)
    csv.writer(text).writerows([row[j] for j in order] for row in rows)
    found = wealth(text.getvalue())
    assert (found.shares, found.unexplained) == (shares, ())


HELD = "Symbol,Quantity,Price,Value\nOAK,10,110,1100\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"Xyzzy,730.50\n\n{HELD}", "730.50"),
        (f"{HELD}\n\nNote,Amount\nIncome Fund,730.50\n", "730.50"),
        (f"Cash,100\nMoney market,730.50\n\n{HELD}", "730.50"),
        (f"Cash,90\n\n{HELD}\nCash,90\n", "more than once"),
        (f"Margin balance,730.50\n\n{HELD}", "no minus"),
        (f"Model portfolio\n{HELD}", "Model portfolio"),
        (f"{HELD}Cash,,,\nGold bars,,,730.50\n", "Gold bars"),
        (f"{HELD}ELM,5,20,300\n", "ELM (5 × 20, but 300.00)"),
        (f"{HELD}ELM,5,200,1000\n", "far more or less"),
        (f"{HELD}ELM_US_EQ,5,20,100\n", "ELM_US_EQ (ELM)"),
        ("Symbol,Quantity,Units\nOAK,10,12\n", "10 against 12"),
        ("Symbol,Shares,Weight\nOAK,10,60\n", "add up to 60%"),
        ("Symbol,Xq,Market Value\nOAK,10,1100\n", '"Xq"'),
        ("ISIN,Quantity\nUS0000000001,10\n", "None of the holdings"),
        ("Symbol,Type,Quantity,Price\nOAK,Stock,1,110\nXS01,Bond,5000,96\n", "a bond"),
        (f"{HELD}\nTicker,Units,NAV\nOAK,4,110\n", "Table 2"),
    ],
)
def test_the_cause_is_named(text, words):
    assert words in " ".join(wealth(text).unexplained)


@pytest.mark.parametrize("headings", ["Symbol,Kogus,Price", "Kood,Kogus,Hind"])
def test_a_value_at_one_exchange_rate_finds_the_quantity(headings):
    rows = "OAK,37,110.00,3256.00\nELM,215,20.00,3440.00\nFIR,64,50.00,2560.00\n"
    found = wealth(f"{headings},Väärtus EUR\n{rows}", currency="EUR", exchange_rate=DOLLAR)
    assert found.shares == {"OAK": 37, "ELM": 215, "FIR": 64}


def test_a_rows_currency_may_be_that_of_its_listing_and_not_of_its_value():
    text = "Symbol,Currency,Quantity,Value\nOAK,USD,37,40700\nELM,USD,215,43000\nAB,USD,5,900\n"
    found = wealth(text, currency="SEK", exchange_rate=(Pair("USD", 10.0),))
    assert (found.total, found.unpriced_value, found.unexplained) == (83_700, 900, ())


def test_choosing_an_account_keeps_its_own_cash_and_names_any_without_an_owner():
    blocks = f"Account,Pension\nCash balance,500\n\n{HELD}\nAccount,Home\nCash balance,30\n\n{HELD}"
    assert wealth(blocks).cash == 530
    home = wealth(blocks, reading={"accounts": ("Home",)})
    assert (home.shares, home.cash, home.unexplained) == ({"OAK": 10}, 30, ())
    shared = "Cash,90\n\nAccount,Symbol,Quantity\nA,OAK,1\nB,ELM,2\n"
    assert "whose account" in wealth(shared, reading={"accounts": ("A",)}).unexplained[0]


def test_a_column_that_the_user_names_is_still_checked():
    text = "Symbol,Free,Quantity,Price,Value\nOAK,8,10,110,1100\n"
    found = wealth(text, reading={"columns": {"shares": "Free"}})
    assert found.shares == {"OAK": 8} and "8 × 110" in found.unexplained[0]


def test_an_account_of_options_alone_holds_no_shares():
    found = wealth("Symbol,Type,Quantity,Price\nOAK,Option,2,1.5\n")
    assert not found.shares and found.unpriced == {"OAK contract": (2, 300)}


def test_the_exposure_of_a_future_is_not_its_value():
    found = wealth("Symbol,Class,Quantity,Multiplier,Price,Value\nMESZ6,FUT,-1,5,6100,-30500\n")
    assert found.unpriced == {"MESZ6": (-1, None)}


def test_a_past_return_and_the_days_range_are_no_part_of_the_mandate():
    heading = "Symbol,Quantity,Price,Min,Max,Return,Gain"
    row = table_of(f"{heading}\nELM,10,20,19.8,20.3,5.3,10\n").rows[0]
    assert (row.min_weight, row.max_weight, row.expected_return) == (None, None, None)
    row = table_of("Symbol,Quantity,Price,Min,Max,Return\nELM,10,20,2,40,5.3\n").rows[0]
    assert (row.min_weight, row.max_weight, row.expected_return) == (2, 40, 5.3)


def test_numbers_in_parquet_have_a_decimal_point():
    frame = pd.DataFrame({"asset": ["OAK", "ELM"], "shares": [950, 1.125]})
    table = read_asset_table(File("file.parquet", frame.to_parquet()), tuple(PRICES))[0]
    assert table.column("shares") == {"OAK": 950, "ELM": 1.125}


def test_amounts_go_before_weights():
    found = wealth("Symbol,Quantity,Weight\nOAK,10,25%\nELM,10,25%\nCash,2000,50%\n")
    assert (found.values, found.cash, found.unexplained) == ({"OAK": 1100, "ELM": 200}, 2000, ())


def test_a_bond_is_counted_in_face_value_and_pence_are_not_divided_twice():
    text = "Symbol,Quantity,Price,Value\nGOV,5000,96,4800\nOAK.L,100,450,450\n"
    found = wealth(text, {"GOV": 96.0, "OAK.L": 450.0}, price_currency=(Pair("GOV", "GBP"),))
    assert found.shares == {"GOV": 5000, "OAK.L": 100} and not found.unexplained
    assert found.values == pytest.approx({"GOV": 4800, "OAK.L": 450})


@pytest.mark.parametrize(
    ("row", "name"),
    [("OAK,TSX", "OAK.TO"), ("OAK,NYSE", "OAK"), ("TSX:OAK,", "OAK.TO"), ("OAK,XPRA", "OAK.PR")],
)
def test_the_exchange_picks_the_listing(row, name):
    table = table_of(f"Symbol,Exchange,Quantity\n{row},5\n", ("OAK", "OAK.TO", "OAK.PR"))
    assert table.column("shares") == {name: 5} and not table.unexplained


def test_a_listing_that_the_data_lacks_is_unexplained():
    table = table_of("Symbol,Exchange,Quantity\nOAK,NYSE,5\n", ("OAK.TO", "ELM.TO"))
    assert "another exchange" in table.unexplained[0]


TWO_CURRENCIES = (
    "Symbol,Quantity,Price,Value,Currency\nOAK,10,110,1100,CAD\nELM,10,20,200,USD\n"
    "ZZZ,5,100,500,USD\nCAD,300,1,300,CAD\nUSD,1000,1,1000,USD\n"
)


def test_other_currencies_are_converted_and_never_without_a_rate():
    with pytest.raises(EngineError, match="USD"):
        wealth(TWO_CURRENCIES, currency="CAD")
    found = wealth(TWO_CURRENCIES, currency="CAD", exchange_rate=DOLLAR)
    assert (found.values, found.cash, found.unpriced_value) == (
        {"OAK": 1100, "ELM": 160},
        1100,
        400,
    )
    assert not found.unexplained
    short = wealth(f"{TWO_CURRENCIES}Total,,,4000,CAD\n", currency="CAD", exchange_rate=DOLLAR)
    assert "2,760.00" in short.unexplained[0]


def test_any_iso_currency_and_pence():
    assert [Currency().parse(x) for x in ("czk", "KES", "GBp", "gbp")] == [
        "CZK",
        "KES",
        "GBp",
        "GBP",
    ]
    with pytest.raises(ValueError, match="currency"):
        Currency().parse("QQQ")
    text = "asset,shares\nCEZ.PR,10\nBP.L,10\ncash,500\n"
    prices = {"CEZ.PR": 1000.0, "BP.L": 450.0}
    found = wealth(text, prices, currency="GBp", exchange_rate=(Pair("CZK", 3.5),))
    assert (found.values, found.cash) == ({"CEZ.PR": 35_000, "BP.L": 4_500}, 500)
    found = wealth(text, prices, currency="CZK", exchange_rate=(Pair("GBp", 0.3),))
    assert found.values == pytest.approx({"CEZ.PR": 10_000, "BP.L": 1_350})


def test_what_is_unexplained_and_the_currencies_travel_with_the_table():
    table = table_of(f"Xyzzy,730.50\n\n{TWO_CURRENCIES}")
    choices = Choices(asset_table=table)
    assert table.unexplained
    assert read_scenario(write_scenario(choices, market()).encode()).choices == choices
    assert read_link(write_parameters(choices)).choices == choices
    shown = assets_frame(table, tuple(PRICES))
    edited = edited_table(table, shown, shown.assign(Shares=2 * shown["Shares"]))
    sectors = AssetTable((AssetRow("OAK", "Trees"),))
    for kept in (edited, with_upload(table, sectors)[0]):
        assert kept.unexplained == table.unexplained
    renewed = with_upload(table, table_of(HELD))[0]
    assert not renewed.unexplained and not any(row.currency for row in renewed.rows)
    again = table_of(shown.to_csv(index=False))
    assert {replace(row, numbers=()) for row in table.rows} <= {
        replace(row, numbers=()) for row in again.rows
    }


def test_orders_at_rebased_prices_get_a_warning():
    table = replace(market(), quotes={"OAK": Quote(110.0, indexed=True)})
    for amount, n_doubts in ((0.0, 0), (500.0, 1)):
        choices = Choices(amount=amount)
        notes = wealth_notes(wealth_of(table, choices, PRICES), choices)
        assert sum(isinstance(note, Doubt) for note in notes) == n_doubts


def test_a_huge_table_is_refused_before_it_is_split(monkeypatch):
    monkeypatch.setattr("data.reading.cells.sheets.split_text", None)
    with pytest.raises(LimitError, match="asset table may have 50,000 rows"):
        table_of("asset,shares\n" + "OAK,1\n" * 2_000_000)
