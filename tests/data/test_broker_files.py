"""Made-up holdings in the shapes that brokers, funds and indices export."""

import pytest

from data import DataError, load_files
from data.common import AssetRow, AssetTable, UnclearError
from data.reading import AssetReading, Doubt, File, read_asset_table

NAMES = ("OAK", "ELM", "FIR-B", "YEW")
SWEEP = """Account Number,Account Name,Symbol,Description,Quantity,Last Price,Last Price Change,\
Current Value,Percent Of Account,Cost Basis Total,Type
Z1,Joint,SPAXX**,HELD IN MONEY MARKET,,,,$700.00,17.5%,,Cash,
Z1,Joint,OAK,OAK CORP,30,$110.00,+$1.00,"$3,300.00",82.5%,$3000.00,Cash,
Z2,Roth IRA,OAK,OAK CORP,10,$110.00,+$1.00,$1100.00,40%,$900.00,Margin,
Z2,Roth IRA,FIRB,FIR CL B,5,$400.00,-$2.00,$2000.00,60%,n/a,Cash,
Z2,Roth IRA,COWS,PRAIRIE CASH COWS ETF,4,$50.00,-$2.00,$200.00,1%,n/a,Cash,
Z2,Roth IRA,Pending Activity,,,,($250.00),,,,

"What you see here is for your own use, and is no offer, advice, or promise of any kind."

Downloaded on 03/04/2024, at noon, by you
"""
BY_TITLE = """"Positions for All-Accounts as of 09:00 AM ET, 03/04/2024"

"Individual ...111"
"Symbol","Description","Qty (Quantity)","Price","Mkt Val (Market Value)","Security Type"
"OAK","OAK CORP","1,000","$110.00","$110,000.00","Equity"
"SWVXX","PRIME FUND INV","300","$1.00","$300.00","Cash and Money Market"
"Cash & Cash Investments","--","--","--","$200.00","Cash and Money Market"
"Account Total","--","--","--","$110,500.00","--"

"Roth ...222"
"Symbol","Description","Qty (Quantity)","Price","Mkt Val (Market Value)","Security Type"
"FIR/B","FIR CL B","-5","$400.00","($2,000.00)","Equity"
"Cash & Cash Investments","--","--","--","$3,000.00","Cash and Money Market"
"Account Total","--","--","--","$1,000.00","--"
"""
THEN_TRADES = """Account Number,Investment Name,Symbol,Shares,Share Price,Total Value,
71,OAK CORP,OAK,10,110,1100,
71,ACME FEDERAL MONEY MARKET INVESTOR,AFED,400.5,1,400.5,

72,TOTAL BOND INDEX,TBND,20,10,200,
72,ELM INC,ELM,2.5,20,50,


Account Number,Trade Date,Transaction Type,Symbol,Shares,Share Price,Net Amount,
71,2024-01-05,Buy,OAK,10,100,-1000,
"""
STATEMENT = """Statement,Header,Field Name,Field Value
Statement,Data,Period,"March 4, 2024"
Net Asset Value,Header,Asset Class,Prior Total,Current Long,Current Short,Current Total,Change
Net Asset Value,Data,Cash ,100,650,0,650,550
Net Asset Value,Data,Stock,3000,3100,0,3100,100
Net Asset Value,Data,Total,3100,3750,0,3750,650
Performance,Header,Asset Category,Symbol,Prior Quantity,Current Quantity,Current Price
Performance,Data,Stocks,OAK,8,10,110
Open Positions,Header,DataDiscriminator,Currency,Symbol,Quantity,Cost Price,Close Price,Value,Code
Open Positions,Data,Summary,USD,OAK,10,90,110,1100,
Open Positions,Data,Lot,USD,OAK,8,85,110,880,LT
Open Positions,Data,Lot,USD,OAK,2,110,110,220,ST
Open Positions,Data,Summary,USD,FIR B,5,300,400,2000,
Open Positions,Total,,USD,,,,,3100,
Trades,Header,DataDiscriminator,Symbol,Date/Time,Quantity,Proceeds
Trades,Data,Order,OAK,"2024-02-01, 10:00:00",2,-220
"""
AMOUNTS = """Product,Symbol/ISIN,Amount,Closing,Local value,,Value in EUR
CASH & CASH FUND (EUR),,,,EUR,"80,50","80,50"
OAK CORP,OAK,1.200,"110,00",EUR,"132000,00","132000,00"
"""
GERMAN = """Depotübersicht;;;
Bezeichnung;Kürzel;Stück;Kurs;Kurswert in EUR
Eiche AG;OAK;12;110,00;1.320,00
Guthaben;;;;180,00
Summe;;;;1.500,00
"""
CODED = """Instrument,Qty.,Avg. cost,LTP,Cur. val,P&L
NSE:OAK,7,100,110,770,70
ELM-EQ,3,25,20,60,-15
,,,,830,55
"""
UNKNOWN_HEADINGS = "Laji,Tunnus,Quantity\nTammi Oyj,OAK,3\nJalava Oyj,ELM,4\n"
FUND = """Fund Holdings as of,"Mar 04, 2024"
Shares Outstanding,"1,000.00"
Cash,"-"
\xa0
Ticker,Name,Sector,Asset Class,Market Value,Weight (%),Quantity,Price
"OAK","OAK CORP","Materials","Equity","6,600.00","66.00","60.00","110.00"
"ELM","ELM INC","Utilities","Equity","3,000.00","30.00","150.00","20.00"
"XTRS","CSH FND TREASURY","Cash and/or Derivatives","Money Market","300.00","3.00","300.00","1.00"
"USD","USD CASH","Cash and/or Derivatives","Cash","100.00","1.00","100.00","100.00"
\xa0
"Holdings change, and these may be out of date.
Since March 4, 2024, no one has checked them.
Read the prospectus,
then read it again,
and only then decide."
"""


def read(text, **reading):
    return read_asset_table(File("file.csv", text.encode()), NAMES, AssetReading(**reading))


def held(text, column="shares", **reading):
    table = read(text, **reading)[0]
    matched, unknown = table.matched(NAMES)
    return matched.column(column) | {x: table.column(column).get(x) for x in unknown}


def doubts(text):
    return " ".join(note for note in read(text)[1] if isinstance(note, Doubt))


@pytest.mark.parametrize("heading", ["shares", "market value", "current weight", "max weight"])
@pytest.mark.parametrize("cell", ["#DIV/0!", "#N/A", "NaN", "inf", "n/a", "-", ""])
def test_a_failed_figure_is_not_taken_as_none_in_silence(heading, cell):
    doubted = doubts(f"asset,sector,{heading}\nOAK,Trees,{cell}\nELM,Trees,40")
    assert ("OAK" in doubted) == (cell not in ("-", ""))


def test_a_holding_needs_only_one_of_its_figures():
    assert not doubts("asset,shares,market value\nOAK,10,n/a\nCash,N/A,40")


@pytest.mark.parametrize(
    ("text", "shares", "total"),
    [
        (SWEEP, {"OAK": 40, "FIR-B": 5, "COWS": 4, "cash": 450}, 7050),
        (BY_TITLE, {"OAK": 1000, "FIR-B": -5, "cash": 3500}, 111_500),
        (THEN_TRADES, {"OAK": 10, "ELM": 2.5, "TBND": 20, "cash": 400.5}, 1750.5),
        (STATEMENT, {"OAK": 10, "FIR-B": 5, "cash": 650}, 3750),
        (AMOUNTS, {"OAK": 1200, "cash": 80.5}, 132_080.5),
        (GERMAN, {"OAK": 12, "cash": 180}, 1500),
        (CODED, {"OAK": 7, "ELM": 3}, 830),
        (UNKNOWN_HEADINGS, {"OAK": 3, "ELM": 4}, None),
        (FUND, {"OAK": 60, "ELM": 150, "cash": 400}, 10_000),
        ("Symbol,Side,Position\nOAK,Long,5\nELM,Short,7\n", {"OAK": 5, "ELM": -7}, None),
        ("Symbol,Shares\nOAK,5\n\nELM,7\nUSD,90\n", {"OAK": 5, "ELM": 7, "cash": 90}, None),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_holdings_and_cash_are_read_whole(text, shares, total):
    assert held(text) == shares
    assert read(text)[0].total == total and not doubts(text)


def test_accounts_are_chosen_by_number_name_or_title():
    assert held(SWEEP, accounts=("z1",)) == {"OAK": 30, "cash": 700}
    assert held(SWEEP, accounts=("Roth IRA",))["cash"] == -250
    assert read(BY_TITLE, accounts=("Roth",))[0].total == 1000
    with pytest.raises(UnclearError) as refusal:
        read(SWEEP, accounts=("Z3",))
    assert (refusal.value.option, refusal.value.choices) == ("account", ("Z1 Joint", "Z2 Roth IRA"))


def test_weights_of_two_accounts_are_not_added_up():
    text = "Account,Symbol,Weight{}\nA,OAK,100{}\nB,OAK,40{}\nB,ELM,60{}\n"
    with pytest.raises(UnclearError, match="Choose one"):
        read(text.format(*[""] * 4))
    with_shares = text.format(",Shares", ",1", ",2", ",3")
    assert held(with_shares, "current_weight") == {} and held(with_shares) == {"OAK": 3, "ELM": 3}


def test_weights_that_leave_out_the_cash_give_way_to_the_shares():
    text = "Symbol,Shares,Weight\nOAK,9,{}\nELM,1,<0.01%\nCash,500,\n"
    assert held(text.format(100), "current_weight") == {}
    assert held(text.format(66), "current_weight") == {"OAK": 66, "ELM": 0}


def test_the_user_names_columns_and_the_decimal_mark():
    text = "Laji;Kogus;Weight\nOAK;1.500;9\nELM;2.250;9\n"
    assert "name it" in doubts("Laji;Kogus\nOAK;15\nELM;22\n")
    columns = {"shares": "kogus", "current_weight": "none"}
    with pytest.raises(UnclearError) as refusal:
        read(text, columns=columns)
    assert refusal.value.option == "asset_decimal"
    assert held(text, columns=columns, decimal="comma") == {"OAK": 1500, "ELM": 2250}
    assert held(text, "current_weight", columns=columns, decimal="comma") == {}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Symbol,Shares,Value\nOAK,1,110\nTotal,,500\n", "own total is 500.00"),
        ("Symbol,Shares,Price\nOAK,1,110\nOAK,1,7\n", "another security"),
        ("Date,Symbol,Shares\n2024-01-02,OAK,1\n2024-01-03,OAK,1\n", "different dates"),
        ("Market value,900\n\nSymbol,Shares,Price\nOAK,1,110\n", "own total is 900.00"),
        ("Symbol,Quantity,Quantity Pledged\nOAK,1,2\n", "Pledged"),
        ("Symbol,Shares,Value\nOAK,1,110\n\nFund Name,Total Value\nPlan,500\n", '500 ("Plan"'),
        ("Symbol,Shares\nOAK,1\n\nAbroad,Many\nELM,2\n", '2 ("ELM"'),
        ("Symbol,Weight\nOAK,60\n\nAbroad,Many\nELM,40\n", "not read: ELM"),
        ("Symbol,Weight (%)\nOAK,0.6\nELM,0.4\n", "only about 1%"),
    ],
)
def test_what_may_be_misread_is_a_doubt(text, words):
    assert words in doubts(text)


def test_transactions_are_not_holdings_unless_the_user_says_so():
    text = "Date,Action,Symbol,Quantity\n2024-01-02,Buy,OAK,5\n2024-01-03,Sell,OAK,2\n"
    with pytest.raises(UnclearError, match="transactions"):
        read(text)
    assert held(text, section=1) == {"OAK": 3} and read(text, section=1)[0].unexplained
    with pytest.raises(DataError, match="neither a purchase nor a sale"):
        read(text + "2024-01-04,Split,OAK,3\n", section=1)


def test_the_user_names_the_encoding():
    file = File("file.csv", "asset,sector\nOAK,Łódź\n".encode("cp1250"))
    assert (
        read_asset_table(file, NAMES, AssetReading(encoding="cp1250"))[0].rows[0].sector == "Łódź"
    )


def test_a_list_of_members_has_no_holdings():
    text = "Position,Company,Symbol,Market Cap,Value\n1,Oak,OAK,$2.5T,0.4\n2,Elm,ELM,800.5B,-1.2\n"
    table = read(text)[0]
    assert table.column("market_weight") == {"OAK": 2.5e12, "ELM": 800.5e9}
    assert not table.column("shares") and table.numbers()["Value"] == {"OAK": 0.4, "ELM": -1.2}


def test_a_quote_that_is_never_closed_is_still_refused():
    with pytest.raises(DataError, match="never closed"):
        read('asset,sector\n"OAK,Wood\n' + "ELM,Wood\n" * 6)


@pytest.mark.parametrize(
    ("tickers", "names", "matched"),
    [
        (["FIRB", "oak us equity"], ["FIR-B", "OAK"], ["FIR-B", "OAK"]),
        (["OAK", "700", "BT.A"], ["OAK.NS", "0700.HK", "BT-A.L"], ["OAK.NS", "0700.HK", "BT-A.L"]),
        (["OAK"], ["OAK.NS", "OAK.BO"], []),
        (["OAK.NS", "OAK.BO"], ["OAK"], []),
        (["OAK.L", "ELM US", "FIR", "BP.L"], ["OAK.NS", "ELM.L", "FIR.B", "BPL"], []),
    ],
)
def test_a_ticker_matches_only_where_one_reading_fits(tickers, names, matched):
    table = AssetTable(tuple(map(AssetRow, tickers)))
    assert [row.asset for row in table.matched(names)[0].rows] == matched


def test_a_live_price_above_the_closes_is_dropped(tmp_path):
    closes = "".join(f"2024-03-{day},{100 + day % 3}\n" for day in range(15, 10, -1))
    (tmp_path / "live.csv").write_text(f"date,close\n2:41 PM,140\n{closes}")
    table = load_files(tmp_path / "live.csv")
    assert table.n_periods == 4 and table.last_prices.tolist() == [100]
    assert any("2:41 PM" in note for note in table.notes)
