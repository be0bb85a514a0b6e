import json

import numpy as np
import pytest

import cli
from tests.data.test_moments import BARE, COVARIANCE, MEAN, TEXTBOOK

STATED = ["--moments", "percent", "--frequency", "yearly"]


@pytest.fixture
def run(tmp_path, capsys):
    def command(name, *flags, text=TEXTBOOK):
        (file := tmp_path / "market.csv").write_text(text)
        code = cli.main([name, str(file), "--json", *flags])
        printed = capsys.readouterr()
        return printed.err if code else json.loads(printed.out)

    return command


def tangency_sharpe(excess):
    return np.sqrt(excess @ np.linalg.solve(COVARIANCE, excess))


def test_each_message_leads_to_the_next_flag(run):
    assert "Pass --moments with one of: percent, fraction, mixed" in run("inspect")
    assert "Pass --frequency" in run("inspect", *STATED[:2])
    answer = run("inspect", *STATED)
    assert (answer["kind"], answer["periods"], answer["mean"]) == ("moments", 0, MEAN)


@pytest.mark.parametrize(("frequency", "periods"), [("yearly", 1), ("monthly", 12)])
def test_the_portfolio_is_the_textbook_one(run, frequency, periods):
    flags = "--moments", "percent", "--frequency", frequency, "--risk-free", "2"
    answer = run("solve", *flags, "--risk-budget", "10")
    excess = periods * np.array(list(MEAN.values())) - 2
    assert answer["sharpe"] == pytest.approx(tangency_sharpe(excess) / np.sqrt(periods))
    assert not answer["notes"]


def test_a_column_can_be_tracked(run):
    answer = run("solve", *STATED, "--least-risk", "--benchmark", "Gold")
    mixes = np.array([[w, 1 - w, -1] for w in np.linspace(0, 2, 20_001)])
    errors = np.sqrt(np.sum(mixes @ COVARIANCE * mixes, axis=1))
    assert answer["volatility"] == pytest.approx(errors.min())
    best = mixes[errors.argmin()]
    assert answer["expected_return"] == pytest.approx(best @ list(MEAN.values()), abs=1e-3)


def test_the_asset_table_can_supply_missing_means(run, tmp_path):
    flags = *STATED, "--risk-budget", "10"
    assert "no means" in run("solve", *flags, text=BARE)
    assert run("inspect", *STATED, text=BARE)["mean"] == dict.fromkeys(MEAN)
    (own := tmp_path / "own.csv").write_text("asset,expected return\nGold,5\nBonds,4\nStocks,8\n")
    answer = run("solve", *flags, "--asset-table", str(own), "--mean", "given", text=BARE)
    assert answer["sharpe"] == pytest.approx(tangency_sharpe(np.array([4, 8, 5])))


@pytest.mark.parametrize(
    "command", ["validate", "backtest", "solve --mean shrunk", "solve --covariance factor"]
)
def test_what_needs_a_history_says_so(run, command):
    assert "needs a history" in run(*command.split(), *STATED, "--risk-budget", "10")
