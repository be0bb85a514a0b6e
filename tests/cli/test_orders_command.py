"""From a file of holdings to orders in shares, on the command line."""

import json
import shlex
from dataclasses import replace

import pytest

import cli
from sparse_frontier.api.results import solution
from sparse_frontier.study.posing import settling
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
    monkeypatch.setattr(solution, "COST_SECONDS", 0.0)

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
        ("--exposure score=70:70", "Exposure to score of at most 70, by 6."),
        ("--amount 270", "Fully invested, by 7.4% of wealth"),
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


def test_a_withdrawal_that_cannot_pay_its_cost_is_refused_with_the_most_that_works(run):
    two = "asset,shares\nOAK,500\nELM,800\n"
    for cost, asked, most in ((100, 89_500, 89_100), (10, 95_000, 89_910)):
        flags = f"{FUND} --trade-cost {cost}"
        refusal = run(f"{flags} --add-cash=-{asked}", two, status=2)
        assert f"the most that can be taken is {most:,}.00" in refusal
        remedy = refusal.splitlines()[1].partition(": ")[2]
        answer = run(f"{flags} {remedy}", two)
        assert {x["asset"]: x["shares"] for x in answer["orders"]} == {"OAK": -500, "ELM": -800}
        assert answer["wealth"]["added"] == -most and answer["order_totals"]["cash_after"] == 0


def test_a_cost_that_no_allowed_trade_can_pay_is_refused(run):
    loan = "asset,shares,market value\nOAK,10,\nELM,10,\nBOND,10,5000\ncash,-5000,\n"
    flags = f"{FUND} --unpriced sell --trade-cost 50"
    refusal = run(f"{flags} --max-trades 0", loan, status=2)
    assert "25.00 short" in refusal and "--max-trades 1" in refusal
    assert run(f"{flags} --max-trades 1", loan)["order_totals"]["cash_after"] >= 0


def test_a_holding_known_by_its_value_is_traded_in_money_or_sold_whole(run):
    values = "asset,market value\nOAK,1030\nELM,20\n"
    orders = {x["asset"]: x for x in run(f"{FUND} --never ELM", values)["orders"]}
    assert [orders["ELM"][key] for key in ("shares", "value", "all")] == [None, -20, True]
    assert [orders["OAK"][key] for key in ("shares", "held_now", "all")] == [None, None, False]
    text = " ".join(run(f"{FUND} --never ELM", values, as_json=False).split())
    assert "Sell ELM all" in text and "Sell OAK by value" in text


def test_only_buy_sells_nothing_and_only_sell_buys_nothing(run):
    held = "asset,shares\nOAK,80\nELM,40\n"
    assert run(f"{FUND} --add-cash 2000", held)["order_totals"]["sales"] > 0
    bought = run(f"{FUND} --add-cash 2000 --only buy", held)
    assert bought["proven"] and bought["order_totals"]["sales"] == 0
    assert bought["order_totals"]["cash_after"] < 20
    assert "No sales" in [each["limit"] for each in bought["limits"]]
    sold = run(f"{FUND} --add-cash=-2000 --only sell --trade-cost 50", held)["order_totals"]
    assert sold["purchases"] == 0 and 2010 < sold["sales"] < 2111
    refusal = run(f"{FUND} --add-cash=-2000 --only buy", held, status=2)
    assert "no sales" in refusal and "Allow sales: without --only" in refusal
    assert "--unpriced keep" in run(f"{FUND} --only buy --unpriced sell", status=2)


def test_fractions_of_shares_reach_a_weight_that_whole_ones_cannot(run):
    whole = run(f"{FUND} --amount 90", "asset,sector\nOAK,Wood\n")
    assert any("no whole share fits: OAK" in note for note in whole["notes"])
    answer = run(f"{FUND} --amount 90 --fractional", "asset,sector\nOAK,Wood\n")
    values = {order["asset"]: order["shares"] * order["price"] / 90 for order in answer["orders"]}
    assert values == pytest.approx(answer["weights"], abs=1e-5)


def test_the_unexplained_comes_first_and_then_the_warnings(run, monkeypatch):
    assert run(FUND)["wealth"]["unexplained"] == []
    assert "Unexplained" not in run(FUND, as_json=False)

    def doubtful(*given, right=settling.wealth_of):
        return replace(right(*given), unexplained=("Row 9 has 250.",))

    monkeypatch.setattr(settling, "wealth_of", doubtful)
    assert run(FUND)["wealth"]["unexplained"] == ["Row 9 has 250."]
    first, second, *_ = run(f"{FUND} --never OAK,ELM", as_json=False).splitlines()
    assert "Row 9 has 250." in first and "sell everything" in second and "--only buy" in second
