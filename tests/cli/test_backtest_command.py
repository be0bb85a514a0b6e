import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import cli

SHORT = ["--window", "60", "--hold", "20"]
P1 = ["--target", "6", "--gamma", "0.5", "--beta", "0.5", *SHORT]


@pytest.fixture
def prices(tmp_path):
    growth = 1 + np.random.default_rng(0).normal(0.0008, 0.01, (201, 6))
    dates = pd.bdate_range("2020-01-01", periods=201, name="Date")
    path = tmp_path / "prices.csv"
    pd.DataFrame(100 * growth.cumprod(axis=0), dates, list("ABCDEF")).to_csv(path)
    return str(path)


@pytest.fixture
def backtest(capsys):
    def run(*arguments):
        assert cli.main(["backtest", *arguments, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize(
    "spelled_out", [[], ["--per", "period", "--risk-free", "0.005", "--target", "0.00525"]]
)
@pytest.mark.parametrize(
    ("gamma", "beta", "rebalances", "sharpe", "assets"),
    [
        ("0.10", "1e-6", 39, (0.2658, 0.0724), (1.000, 3.051)),
        ("0.15", "5e-7", 17, (-0.1177, 0.5767), (1.059, 3.706)),
    ],
)
def test_the_papers_protocol_reproduces_the_reference(
    shared, backtest, spelled_out, gamma, beta, rebalances, sharpe, assets
):
    panel = str(shared / "data" / "ff100_daily_returns.csv.gz")
    result = backtest(panel, *spelled_out, "--paper-protocol", "--gamma", gamma, "--beta", beta)
    pair = [result["strategies"][key] for key in ("sparse", "robust")]
    assert (result["rebalances"], result["unproven"]) == (rebalances, 0)
    assert [side["sharpe"] for side in pair] == pytest.approx(sharpe, abs=5e-5)
    assert [side["mean_assets"] for side in pair] == pytest.approx(assets, abs=5e-4)


def test_options_override_the_papers_defaults_from_either_side(backtest, prices):
    def figures(*arguments):
        return backtest(prices, *SHORT, *arguments)["strategies"]["robust"]

    daily = figures("--paper-protocol")
    yearly = ["--per=year", "--beta", str(252e-6), "--gamma", str(0.1 * 252**0.5)]
    assert figures(*yearly, "--paper-protocol") == pytest.approx(daily)
    assert figures("--paper-protocol", "--per=year") == pytest.approx(daily)
    free = ["--risk-free", "0", "--target", "0.001"]
    assert figures(*free, "--paper-protocol") == figures("--paper-protocol", *free)
    assert figures(*free, "--paper-protocol")["promised_excess_return"] == pytest.approx(0.252)


def test_results_are_per_year_in_either_unit(backtest, prices):
    yearly = backtest(prices, *P1, "--risk-free", "2", "--betas", "0.252")
    figures = {"target": 6 / 252, "gamma": 0.5 / 252**0.5, "beta": 0.5 / 252, "risk-free": 2 / 252}
    flags = [f"--{name}={value}" for name, value in figures.items()]
    daily = backtest(prices, *SHORT, *flags, "--per", "period", "--betas", "0.001")
    assert list(yearly["strategies"]) == ["robust", "sparse", "all_assets", "equal_weights"]
    for key, strategy in yearly["strategies"].items():
        assert daily["strategies"][key] == pytest.approx(strategy)
    assert daily["grid"][0]["robust"] == pytest.approx(yearly["grid"][0]["robust"])
    assert daily["grid"][0]["beta"] == 0.001


def test_the_text_has_the_summary_the_grid_and_its_warning(prices, capsys):
    assert cli.main(["backtest", prices, *P1, "--gammas", "0.5,90"]) == 0
    text = capsys.readouterr().out
    for words in ("7 rebalances from 2020-03-26", "Equal weights", "Holdings", "itself fitting"):
        assert words in text


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (SHORT, "--target or --risk-budget"),
        (["--target", "5"], "273 periods"),
        ([*P1, "--window", "0"], "at least 3 periods"),
        ([*P1, "--hold", "0"], "at least 1 period"),
        ([*P1, "--cost", "nan"], "basis points"),
        ([*P1, "--betas=-1"], "β"),
        ([*P1, "--drop-rate", "0.3"], "--method paper"),
        ([*P1, "--method", "paper", "--long-only"], "short sales"),
        ([*P1, "--method", "paper", "--fully-invested"], "no mandate"),
        ([*SHORT, "--least-risk"], "--fully-invested"),
        ([*SHORT, "--paper-protocol", "--benchmark", "A"], "--least-risk"),
        ([*P1, "--never", "A,B,C,D,E,F"], "Every asset is excluded"),
        ([*P1, "--min-assets", "7"], "min holdings"),
        ([*P1, "--always", "A,B", "--max-assets", "1"], "--max-assets 2"),
        ([*SHORT, "--paper-protocol", "--gamma", "9"], "Lower γ"),
    ],
)
def test_bad_input_exits_2_with_the_cause(prices, capsys, arguments, words):
    assert cli.main(["backtest", prices, *arguments, "--json"]) == 2
    printed = capsys.readouterr()
    assert words in printed.err
    assert printed.out == ""


def test_tracking_reports_the_benchmark_and_calendar_years(backtest, prices, capsys):
    arguments = [prices, *SHORT, "--least-risk", "--benchmark", "F", "--max-turnover", "20"]
    result, closes = backtest(*arguments), pd.read_csv(prices, index_col=0)
    (year,) = result["years"]
    assert (year["year"], year["first"], year["last"]) == (2020, *closes.index[[61, 200]])
    growth = closes["F"].iloc[200] / closes["F"].iloc[60]
    assert year["returns"]["benchmark"] == pytest.approx(100 * (growth - 1))
    assert result["benchmark"]["compound_return"] == pytest.approx(100 * (growth**1.8 - 1))
    assert cli.main(["backtest", *arguments]) == 0
    text = capsys.readouterr().out
    assert "Tracking error" in text and "Mean active return" in text and "Volatility" not in text


def test_one_cost_without_the_other_is_explained(backtest, prices):
    def notes(*flags):
        return " ".join(backtest(prices, *P1, "--hold", "100", *flags)["notes"])

    assert "charged nothing" in notes("--trade-cost", "10")
    assert "optimiser ignores" in notes("--cost", "10")
    assert "--cost" not in notes("--cost", "10", "--trade-cost", "10")


@pytest.mark.slow
def test_a_dask_cluster_gives_identical_results(backtest, prices):
    pytest.importorskip("distributed", reason="Dask is an optional extra")
    members = pd.read_csv(prices, index_col=0)
    members.iloc[:75, 4] = members.iloc[130:, 0] = np.nan
    members.to_csv(prices)
    arguments = [prices, *P1, "--cost", "5", "--betas", "0.1,2", "--time-limit", "inf"]
    arguments += ["--changing-universe", "--delisting-return=-30"]
    # Dask's workers import the main module, which in this process may be a page under test.
    command = [sys.executable, cli.__file__, "backtest", *arguments, "--json", "--dask", "local"]
    printed = subprocess.run([*command, "--workers", "2"], capture_output=True, check=True).stdout
    assert json.loads(printed) | {"seconds": 0} == backtest(*arguments) | {"seconds": 0}


def test_without_dask_the_message_says_how_to_get_it(prices, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert cli.main(["backtest", prices, *P1, "--dask", "local"]) == 2
    assert "pip install" in capsys.readouterr().err
