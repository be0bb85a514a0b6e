"""Mandates, asset tables and benchmarks on the command line."""

import json
import shlex
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cli
from sparse_frontier import data
from sparse_frontier.api import sources
from sparse_frontier.api.results import solution

FUND = "--long-only --fully-invested --min-weight 2 --max-weight 15 --max-assets 8"
REFERENCE = Path(__file__).resolve().parents[3] / "shared/reference/mandates.csv"
ROWS = pd.read_csv(REFERENCE).fillna("").to_dict("records") if REFERENCE.is_file() else [None]


@pytest.fixture
def run(capsys):
    def run(line, status=0):
        assert cli.main([*shlex.split(line), "--json"]) == status
        printed = capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return run


@pytest.fixture
def assets(tmp_path):
    def write(text):
        (tmp_path / "assets.csv").write_text(text)
        return f"--asset-table {shlex.quote(str(tmp_path / 'assets.csv'))}"

    return write


@cache
def read_once(file, frequency):
    return data.load_files(file, frequency=frequency)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row and row["case"])
def test_the_reference_answers(shared, run, monkeypatch, row):
    monkeypatch.setattr(solution, "COST_SECONDS", 0.0)
    frequency = "weekly" if "weekly" in row["panel"] else None
    panel = shared / "data" / f"{row['panel']}.csv.gz"
    monkeypatch.setattr(sources, "load_table", lambda *_: read_once(panel, frequency))
    table = f"--asset-table {shared}/data/{row['asset_table']}" if row["asset_table"] else ""
    line = f"solve {panel} {row['flags']} {table}"
    answer = run(line + ("" if row["proven_by"] else " --time-limit 0.5"))
    slack = 2e-6 * abs(row["objective"])
    assert answer["lower_bound"] <= row["objective"] + slack
    if row["proven_by"]:
        assert answer["proven"] and len(answer["weights"]) == row["held"]
        assert answer["objective"] == pytest.approx(row["objective"], abs=slack)


def test_each_limit_is_priced_by_solving_without_it(run, monkeypatch):
    monkeypatch.setattr(solution, "COST_SECONDS", 600.0)
    for goal, key, figure, sign in (
        ("--risk-budget 17 --gamma 0.3", "return_cost", "worst_case_return", 1),
        ("--least-risk", "risk_cost", "volatility", -1),
    ):
        answer = run(f"solve sample {goal} {FUND}")
        lifted = run(f"solve sample {goal} {FUND.replace('--max-weight 15', '')}")
        rows = {row["restriction"]: row for row in answer["restrictions"]}
        cap = rows["Positions of at most 15%"]
        assert cap["binds"] and cap["proven"]
        assert cap[key] == pytest.approx(sign * (lifted[figure] - answer[figure]), abs=1e-5)
        assert cap[key] > 1e-3
        at_cap = {name for name, x in answer["weights"].items() if x > 0.15 - 1e-6}
        assert [set(r["at"]) for r in answer["limits"] if r["limit"] == cap["restriction"]] == [
            at_cap
        ]


def test_the_asset_table_gives_limits_overlapping_groups_and_trades(run, assets):
    table = assets(
        "asset,sector,max weight,current weight\n"
        "unh,Health; Big,5,\nLLY,Health,,10\nMSFT,Big,,40\nGE,Old,,50\nZZZ,Old,,\n"
    )
    answer = run(f"solve sample --risk-budget 22 {FUND} {table} --group health=:18 --group Big=19:")
    weights = pd.Series(answer["weights"]).reindex(["UNH", "LLY", "MSFT", "GE"], fill_value=0)
    assert weights.UNH <= 0.05 + 1e-8
    assert (
        answer["sectors"]["Health"]
        == pytest.approx(weights.UNH + weights.LLY)
        == pytest.approx(0.18)
    )
    assert answer["sectors"]["Big"] == pytest.approx(weights.UNH + weights.MSFT)
    assert answer["sectors"]["Big"] >= 0.19 - 1e-8
    assert answer["trades"]["GE"] == -0.5
    assert any("left out: ZZZ" in note for note in answer["notes"])


def test_shares_become_weights_at_the_last_prices(run, assets):
    sample = data.load_sample()
    value = 100 * sample.last_prices[sample.names.index("KO")]
    table = assets(f"asset,shares\nKO,100\ncash,{3 * value}\n")
    assert run(f"solve sample --least-risk --max-turnover 0 {table}")["weights"] == pytest.approx(
        {"KO": 0.25}
    )


def test_a_trading_cost_is_charged_against_a_year_in_either_unit(run, assets):
    rest = f"{FUND} --trade-cost 200 " + assets("asset,current weight\nKO,50\nPG,50\n")
    yearly = run(f"solve sample --risk-budget 17 {rest}")
    daily = run(f"solve sample --per period --risk-budget {17 / 252**0.5} {rest}")
    assert daily["weights"] == pytest.approx(yearly["weights"], abs=1e-5)
    assert 252 * daily["trading_cost"] == pytest.approx(yearly["trading_cost"], rel=1e-5)
    assert yearly["trading_cost"] == pytest.approx(2 * sum(map(abs, yearly["trades"].values())))
    assert yearly["expected_return"] == pytest.approx(-yearly["objective"])


def test_tracking_error_is_that_of_the_weights_against_the_index(run):
    answer = run("solve sample --benchmark SP500 --least-risk --long-only --max-assets 5")
    sample = data.load_sample()
    weights = np.array([answer["weights"].get(name, 0) for name in sample.names])
    active = sample.returns @ weights - sample.index.returns
    assert weights.sum() == pytest.approx(1)
    assert answer["volatility"] == pytest.approx(active.std(ddof=1) * 252**0.5)
    assert answer["expected_return"] == pytest.approx(active.mean() * 252)
    assert any("price index" in note for note in answer["notes"])
    assert "KO" not in run("solve sample --benchmark KO --least-risk")["weights"]


def test_the_steps_of_path_are_those_of_direct_solves(run):
    goal = "sample --risk-budget 18 --gamma 0.3 --long-only --fully-invested --max-weight 40"
    answer = run(f"path {goal}")
    values = {size["k"]: size["objective"] for size in answer["sizes"]}
    assert min(values) == 3 and len(answer["steps"]) >= 3
    for step in answer["steps"]:
        beta = 0.9 * step["beta_below"] + 0.1 * step["beta_from"] if step["beta_below"] else 99
        direct = run(f"solve {goal} --beta {beta}")
        assert step["proven"] and len(direct["weights"]) == step["k"]
        assert direct["objective"] == pytest.approx(values[step["k"]] + beta * step["k"])


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve sample --least-risk", "all cash"),
        ("solve sample --target 9 --max-weight -1", "maximum weight must be"),
        ("solve sample --target 9 --min-cash 5 --max-cash 1", "above the maximum"),
        ("solve sample --target 9 --group Energie=:5", "--group Energy=:5"),
        ("solve sample --target 9 --benchmark SPX", "--benchmark SP500"),
        ("solve sample --target 9 --fully-invested --method paper", "does not handle a mandate"),
        ("solve sample --target 9 --asset-table nowhere.csv", "Cannot open"),
        (f"solve sample --risk-budget 5 {FUND}", "lowest volatility possible here is 14."),
        (f"path sample --risk-budget 5 {FUND}", "lowest volatility possible here is 14."),
        ("path sample --fully-invested", "depend on a goal"),
    ],
)
def test_bad_input_exits_2_with_the_cause(run, line, words):
    assert words in run(line, status=2)
