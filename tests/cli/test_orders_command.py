"""From a file of holdings to orders in shares, on the command line."""

import json
import shlex

import pytest

import cli
from commands import solve
from tests.data.made_up import made_up_prices

FUND = "--least-risk --long-only --fully-invested"
BROKER = """Account,Symbol,Quantity,Market Value
One,OAK,20,2000
One,Cash,,1000
Two,ELM,40,2000
Two,BONDS,100,5000
"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(solve, "COST_SECONDS", 0.0)

    def run(flags, assets=BROKER, names=("OAK", "ELM", "YEW"), status=0, as_json=True):
        prices = made_up_prices(80, list(names))
        (prices / prices.iloc[-1] * [100, 50, 20]).to_csv("prices.csv")
        (tmp_path / "assets.csv").write_text(assets)
        line = f"solve prices.csv --asset-table assets.csv {flags} {'--json' * as_json}"
        assert cli.main(shlex.split(line)) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out) if as_json else printed.out

    return run


def now(answer):
    names = {**answer["weights"], **answer["trades"]}
    weights = {x: answer["weights"].get(x, 0) - answer["trades"].get(x, 0) for x in names}
    return {name: round(weight, 6) for name, weight in weights.items() if abs(weight) > 1e-6}


def test_orders_pay_for_themselves_and_the_text_has_the_same(run):
    answer = run(f"{FUND} --trade-cost 100")
    orders, totals = answer["orders"], answer["order_totals"]
    assert now(answer) == {"OAK": 0.4, "ELM": 0.4}
    assert [order["value"] > 0 for order in orders] == sorted(x["value"] > 0 for x in orders)
    assert totals["cost"] == pytest.approx(
        0.01 * sum(abs(x["shares"]) * x["price"] for x in orders)
    )
    left = 1000 - sum(order["shares"] * order["price"] for order in orders) - totals["cost"]
    assert totals["cash_after"] == pytest.approx(left) and 0 <= left < 170
    text = " ".join(run(f"{FUND} --trade-cost 100", as_json=False).split())
    assert all(f"{x['action']} {x['asset']} {abs(x['shares']):g} " in text for x in orders)


@pytest.mark.parametrize(
    ("flags", "miss"),
    [
        ("--exposure score=70:70", "Exposure to score of at least 70, by 22."),
        ("--min-trade 41", "Trades of at least 41%, by 1% of wealth"),
    ],
)
def test_a_limit_that_whole_shares_miss_is_named_in_its_own_unit(run, flags, miss):
    assets = "asset,score\nOAK,100\nELM,60\nYEW,0"
    answer = run(f"{FUND} --amount 250 --never YEW {flags}", assets)
    assert miss in " ".join(answer["notes"])


def test_a_holding_without_prices_is_kept_apart_or_sold(run):
    kept, sold = run(FUND), run(f"{FUND} --unpriced sell")
    assert kept["wealth"]["unpriced"] == {"BONDS": 5000} and kept["wealth"]["file_total"] == 10_000
    assert (kept["wealth"]["total"], sold["wealth"]["total"]) == pytest.approx((5000, 10_000))
    assert now(sold) == {"OAK": 0.2, "ELM": 0.2}
    assert [sold["orders"][0][key] for key in ("asset", "shares", "value")] == [
        "BONDS",
        -100,
        -5000,
    ]
    weights = "asset,weight\nOAK,30\nELM,20\nBONDS,50\n"
    assert now(run(FUND, weights)) == {"OAK": 0.3, "ELM": 0.2}
    assert now(run(f"{FUND} --unpriced keep", weights)) == {"OAK": 0.6, "ELM": 0.4}
    assert "--unpriced keep" in run(f"{FUND} --unpriced sell", "asset,shares\nOAK,1\nX,1", status=2)


def test_added_money_is_solved_for_and_withdrawn_money_is_raised(run):
    # All the turnover allowed goes into spending the new cash, so nothing is sold.
    added = run(f"{FUND} --add-cash 5000 --max-turnover 60")
    assert now(added) == {"OAK": 0.2, "ELM": 0.2} and added["order_totals"]["sales"] == 0
    totals = run(f"{FUND} --add-cash -3000")["order_totals"]
    assert totals["sales"] - totals["purchases"] >= 2000 and totals["cash_after"] >= 0
    assert "without --add-cash" in run(f"{FUND} --add-cash -6000", status=2)


def test_an_amount_turns_weights_into_shares(run):
    sectors = "asset,sector\nOAK,Wood\n"
    assert run(FUND, sectors)["orders"] is None
    answer = run(f"{FUND} --amount 1e6", sectors)
    values = {order["asset"]: order["value"] / 1e6 for order in answer["orders"]}
    assert values == pytest.approx(answer["weights"], abs=1e-4)


def test_accounts_and_columns_are_named_by_flag(run):
    assert now(run(f"{FUND} --account one")) == {"OAK": 0.666667}
    assert "--account with one of: One, Two" in run(f"{FUND} --account three", status=2)
    foreign = "Laji;Osakkeet\nOAK;1.000\nELM;6.000\n"
    flags = f"{FUND} --asset-column shares=Osakkeet"
    assert "--asset-decimal" in run(flags, foreign, status=2)
    assert run(f"{flags} --asset-decimal comma", foreign)["wealth"]["total"] == pytest.approx(4e5)
    both = "asset,shares\nOAK,1\n\nticker,units\nELM,1\n"
    assert now(run(f"{FUND} --asset-section 2", both)) == {"ELM": 1}


def test_shares_in_several_currencies_are_valued_at_the_rates_given(run):
    market = {"assets": "asset,shares\nOAK,1000\nELM,10\n", "names": ("OAK.L", "ELM", "YEW")}
    assert "--exchange-rate" in run(FUND, **market, status=2)
    flags = f"{FUND} --currency GBP --exchange-rate USD=0.8"
    assert run(flags, **market)["wealth"]["total"] == pytest.approx(1000 + 400)
    in_pounds = run(f"{flags} --price-currency OAK.L=GBP", **market)
    assert in_pounds["wealth"]["total"] == pytest.approx(100_000 + 400)


def test_a_price_far_from_the_files_is_named(run):
    notes = run(FUND, "Symbol,Quantity,Market Value\nOAK,20,8000\nELM,40,2000\n")["notes"]
    assert any("OAK (2,000 against 8,000)" in note for note in notes)
    assert any("file's total is 10,000" in note for note in notes)


def test_sectors_are_one_whatever_their_spelling_and_a_dash_is_none(run):
    sectors = "asset,sector\nOAK,Oil & Gas\nELM,OIL AND GAS\nYEW,-\n"
    answer = run(f"{FUND} --max-group 30", sectors)
    assert answer["sectors"] == pytest.approx({"Oil & Gas": 0.3, "(no sector)": 0.7})
