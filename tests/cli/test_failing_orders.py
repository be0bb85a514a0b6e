"""The files of holdings in ../shared/failing-files, against the right answers given there."""

import json
import shlex

import pytest
from pytest import approx

import cli
from sparse_frontier.api.results import solution

FUND = "--least-risk --long-only --fully-invested"
CAD = "prices_to.csv --currency CAD --exchange-rate USD=1.25"


def runner(folder, capsys, monkeypatch):
    monkeypatch.chdir(folder)
    monkeypatch.setattr(solution, "COST_SECONDS", 0.0)

    def run(line, status=0):
        assert cli.main([*shlex.split(line), "--json"]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return run


@pytest.fixture
def in_orders(shared, capsys, monkeypatch):
    return runner(shared / "failing-files/orders", capsys, monkeypatch)


@pytest.fixture
def in_holdings(shared, capsys, monkeypatch):
    return runner(shared / "failing-files/holdings", capsys, monkeypatch)


@pytest.fixture
def solve(in_orders):
    def solve(file, given="prices.csv", status=0):
        return in_orders(f"solve {given} --asset-table {file}.csv {FUND}", status)

    return solve


def weights_now(answer):
    names = {**answer["weights"], **answer["trades"]}
    weights = {x: answer["weights"].get(x, 0) - answer["trades"].get(x, 0) for x in names}
    return {name: weight for name, weight in weights.items() if abs(weight) > 1e-6}


def shares_now(answer):
    return {order["asset"]: order["held_now"] for order in answer["orders"] if order["held_now"]}


@pytest.mark.parametrize(
    ("file", "given", "shares", "wealth"),
    [
        ("adjusted_last_price", "prices_adjusted.csv", {}, {"total": 10_000}),
        ("shares_heading", "prices.csv --never ALDR", {"ALDR": 200}, {}),
        ("option_rows", "prices.csv", {"ALDR": 300, "CEDR": 80}, {"total": 20_000}),
        ("two_quantities", "prices.csv", {"ALDR": 150}, {}),
        ("foreign_cash", CAD, {}, {"cash": 6000}),
        ("cash_per_account", "prices.csv", {}, {"cash": 3500}),
        ("cash_in_summary", "prices.csv", {}, {"cash": 3500}),
        ("margin_above", "prices.csv", {}, {"total": 10_000, "cash": -2500}),
        ("sold_lots", "prices.csv --asset-section 1", {"ALDR": 100}, {}),
        ("margin_row", "prices.csv", {}, {"cash": -2500}),
        ("deposit_row", "prices.csv", {}, {"cash": 2000}),
        ("short_direction", "prices.csv", {"BRCH": -80}, {}),
        ("subtotal_blocks", "prices.csv", {"ALDR": 100, "BRCH": 240}, {"total": 10_000}),
        ("quantity_below", "prices.csv", {"ALDR": 200, "BRCH": 80}, {}),
        ("ticker_in_name", "prices.csv", {"ALDR": 100, "BRCH": 240}, {}),
    ],
)
def test_shares_and_cash(solve, file, given, shares, wealth):
    answer = solve(file, given)
    assert shares.items() <= shares_now(answer).items()
    assert {key: answer["wealth"][key] for key in wealth} == approx(wealth)
    # Earlier trades may be missing from a list of them.
    assert bool(answer["wealth"]["unexplained"]) == (file == "sold_lots")


@pytest.mark.parametrize(
    ("file", "given", "value"),
    [("foreign_unpriced", CAD, 5000), ("bond_price_only", "prices.csv", 4800)],
)
def test_what_has_no_prices_is_sold_at_its_value(solve, file, given, value):
    wealth = solve(file, f"{given} --unpriced sell")["wealth"]
    assert list(wealth["unpriced"].values()) == approx([value]) and not wealth["unexplained"]


def test_a_bond_and_a_listing_are_those_that_the_file_means(solve):
    bond = solve("bond_face", "prices_bond.csv")
    assert weights_now(bond)["GOV31"] * bond["wealth"]["total"] == approx(4800)
    held = weights_now(solve("exchange_column", CAD))
    assert "BRCH.TO" in held and "BRCH" not in held


def test_orders_stay_within_the_cash_and_the_holdings(solve):
    answer = solve("weights_and_cash", "sample")
    totals = answer["order_totals"]
    assert answer["wealth"]["cash"] == 20_000 >= totals["purchases"] - totals["sales"]
    answer = solve("large_withdrawal", "sample --add-cash=-400000 --trade-cost 10")
    assert min(order["held_after"] for order in answer["orders"]) >= 0
    totals = solve("values_only", "prices_four.csv --never AAA,BBB")["order_totals"]
    assert totals["purchases"] <= totals["sales"] == 1020
    totals = solve("plain", "prices.csv --add-cash 2000 --only buy")["order_totals"]
    assert totals["sales"] == 0 < totals["purchases"] <= 2000


@pytest.mark.parametrize(
    ("file", "flags", "words"),
    [
        ("two_holdings", "--add-cash=-90500 --trade-cost 100", "can be taken is 90,139.50"),
        ("two_holdings", "--add-cash=-91000 --trade-cost 10", "can be taken is 90,958.95"),
        ("unpriced_and_loan", "--unpriced sell --trade-cost 50 --max-trades 0", "25.00 short"),
    ],
)
def test_what_cannot_be_paid_is_refused(solve, file, flags, words):
    assert words in solve(file, f"prices_four.csv {flags}", status=2)


def test_a_fraction_of_a_coin_is_bought(in_orders):
    orders = in_orders(f"solve prices_coins.csv --amount 10000 --fractional {FUND}")["orders"]
    assert {x["asset"]: x["shares"] for x in orders}["BIGC-USD"] == approx(0.0451, abs=5e-5)


def test_files_of_prices(in_orders):
    assert "ALDR 15.04" in in_orders("inspect prices_dividends.csv")["cautions"][0]
    answer = in_orders("inspect prices_extra_cell.csv")
    assert answer["assets"] == 1 and '"Close"' in " ".join(answer["notes"])
    assert in_orders("inspect prices_roc_dates.csv")["last"] == "2026-10-30"


@pytest.mark.parametrize(
    ("file", "given", "now"),
    [
        ("cash_row", "prices.csv", {"ALFA": 0.4, "BETA": 0.2}),
        ("unpriced", "prices.csv", {"ALFA": 0.6, "BETA": 0.4}),
        ("unpriced", "prices.csv --unpriced sell", {"ALFA": 0.3, "BETA": 0.2}),
        ("ticker_class", "prices.csv", {"ALFA": 0.6, "KAP-B": 0.4}),
        ("ticker_suffix", "prices_ns.csv", {"ALFA.NS": 0.5, "BETA.NS": 0.3, "GAMA.NS": 0.2}),
        ("headings_fund", "prices.csv", {"ALFA": 0.5, "BETA": 0.3, "GAMA": 0.2}),
        ("headings_dutch", "prices.csv", {"ALFA": 0.6, "BETA": 0.4}),
        ("two_accounts", "prices.csv", {"ALFA": 0.5, "BETA": 0.2, "GAMA": 0.3}),
        ("sections", "prices.csv", {"ALFA": 0.6, "BETA": 0.4}),
        ("long_footer", "prices.csv", {"ALFA": 0.5, "BETA": 0.3, "GAMA": 0.2}),
    ],
)
def test_current_weights(in_holdings, file, given, now):
    answer = in_holdings(f"solve {given} --asset-table {file}.csv {FUND} --trade-cost 10")
    assert weights_now(answer) == approx(now, abs=1e-3)
    assert not (answer["wealth"] or {}).get("unexplained")


@pytest.mark.parametrize(
    ("file", "flags", "weights"),
    [
        (
            "floor_zero",
            "--min-cash 100 --max-cash 100 --risk-budget 10",
            {"ALFA": 0.074, "DLTA": 0.342, "KAP-B": -0.416},
        ),
        (
            "floor_five",
            "--long-only --fully-invested --risk-budget 30",
            {"ALFA": 0.25, "DLTA": 0.6, "BETA": 0.05, "GAMA": 0.05, "KAP-B": 0.05},
        ),
        (
            "sector_case",
            f"{FUND} --max-group 26",
            {"BETA": 0.26, "GAMA": 0.22, "DLTA": 0.26, "KAP-B": 0.26},
        ),
    ],
)
def test_limits_in_the_table(in_holdings, file, flags, weights):
    answer = in_holdings(f"solve prices.csv --asset-table {file}.csv {flags}")
    assert answer["weights"] == approx(weights, abs=1e-3)


def test_groups(in_holdings):
    dash = "sector_dash.csv --long-only --risk-budget 20 --max-group 35"
    assert "sector" in in_holdings(f"solve prices.csv --asset-table {dash}", status=2)
    answer = in_holdings(
        f"solve prices.csv --asset-table group_columns.csv {FUND} --group US=60:60"
    )
    assert next(x["used"] for x in answer["limits"] if "US" in x["limit"]) == approx(0.6)


def test_histories(in_holdings):
    answer = in_holdings("inspect live_row.csv")
    assert (answer["periods"], *answer["mean"].values()) == approx((29, 13.996), abs=1e-3)
    answer = in_holdings(f"backtest listings.csv {FUND} --window 18 --workers 1")
    notes = " ".join(answer["notes"])
    assert "48 dates with --changing-universe" in notes and "urvivor" in notes
