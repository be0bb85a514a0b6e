import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import cli
from sparse_frontier.engine import MaxReturn, MinRisk, Setting, estimate_market
from tests.engine.truth import brute_force_optimum, brute_force_path


def write_returns(path, n_periods, n_assets):
    random = np.random.default_rng(5)
    returns = random.normal(0.06, 1, (n_periods, n_assets)) + random.normal(0, 1, (n_periods, 1))
    dates = pd.bdate_range("2020-01-01", periods=n_periods, name="Date")
    pd.DataFrame(returns / 100, dates, [f"S{i}" for i in range(n_assets)]).to_csv(path)
    return returns


@pytest.fixture
def panel(tmp_path):
    returns = write_returns(tmp_path / "returns.csv", 300, 8)
    market = estimate_market(
        returns, [f"S{i}" for i in range(8)], risk_free=2, periods_per_unit=252
    )
    return tmp_path / "returns.csv", market


@pytest.fixture
def run(capsys):
    def run(command, file, options=""):
        assert cli.main([command, str(file), *options.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_path_matches_enumeration(panel, run):
    file, market = panel
    sizes = run("path", file, "--risk-free 2")["sizes"]
    assert [size["sharpe"] for size in sizes] == pytest.approx(brute_force_path(market)[1:])
    for k, size in enumerate(sizes, start=1):
        assert (size["k"], len(size["assets"]), size["proven"]) == (k, k, True)
        assert size["sharpe_bound"] == size["sharpe"]


@pytest.mark.parametrize("method", ["exact", "paper"])
@pytest.mark.parametrize(
    ("option", "model"), [("--target 8", MinRisk(6, 0.2)), ("--risk-budget 10", MaxReturn(10, 0.2))]
)
def test_solve_matches_enumeration(panel, run, option, model, method):
    file, market = panel
    answer = run("solve", file, f"{option} --risk-free 2 --gamma 0.2 --beta 1 --method {method}")
    objective, support = brute_force_optimum(market, Setting(model, 1))
    assert answer["proven"]
    assert answer["objective"] == answer["lower_bound"] == pytest.approx(objective)
    assert set(answer["weights"]) == {market.names[i] for i in support}
    assert answer["cash"] == pytest.approx(1 - sum(answer["weights"].values()))
    worst_case = answer["expected_return"] - 0.2 * answer["volatility"]
    assert answer["worst_case_return"] == pytest.approx(worst_case)


def test_both_units_give_the_same_weights(panel, run):
    yearly = run("solve", panel[0], "--target 8 --risk-free 2 --gamma 0.2 --beta 1")
    daily = f"--target {8 / 252} --risk-free {2 / 252} --gamma {0.2 / 252**0.5} --beta {1 / 252}"
    assert run("solve", panel[0], f"{daily} --per period")["weights"] == pytest.approx(
        yearly["weights"]
    )


def test_constraints_hold_and_are_priced(panel, run):
    file, market = panel
    options = "--risk-budget 10 --risk-free 2 --max-assets 3"
    free = run("solve", file, options)
    banned = next(iter(free["weights"]))
    answer = run("solve", file, f"{options} --never {banned}")
    assert banned not in answer["weights"]
    without = {row["restriction"]: row["sharpe"] for row in answer["restrictions"]}
    assert without[f"Never hold {banned}"] == pytest.approx(brute_force_path(market)[3])
    assert without["At most 3 held"] > answer["sharpe"]
    assert {"S1", "S4"} <= set(run("solve", file, f"{options} --always S1,S4")["weights"])
    assert min(run("solve", file, f"{options} --long-only")["weights"].values()) > 0


def test_the_screen_names_what_it_removes(panel, run):
    file, market = panel
    gamma = np.median(np.abs(market.asset_sharpe))
    failing = [n for n, h in zip(market.names, market.asset_sharpe, strict=True) if abs(h) <= gamma]
    answer = run("solve", file, f"--risk-budget 10 --risk-free 2 --gamma {gamma} --screen")
    assert f"The screen removed {', '.join(failing)}." in answer["notes"]
    assert not set(failing) & set(answer["weights"])


def test_tables_say_whether_an_answer_is_proven(panel, capsys):
    for arguments, verdict in (
        ("path", "8 of 8 sizes proven"),
        ("path --time-limit 0", "widest gap"),
        ("solve --risk-budget 10 --max-assets 4", "Proven optimal"),
        ("solve --risk-budget 10 --max-assets 4 --time-limit 0", "Not proven"),
    ):
        assert cli.main([*arguments.split(), str(panel[0])]) == 0
        assert verdict in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--target 8 --gamma 50", "must stay below"),
        ("--target 1 --risk-free 2", "not above the risk-free rate"),
        ("--risk-budget -1", "risk budget"),
        ("--risk-budget 5 --beta nan", "beta"),
        ("--risk-budget 5 --always s1", "Did you mean S1?"),
        ("--risk-budget 5 --drop-rate 0.5", "--method paper"),
    ],
)
def test_bad_settings_exit_2_with_the_cause(panel, capsys, options, cause):
    assert cli.main(["solve", str(panel[0]), *options.split(), "--json"]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert cause in printed.err


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.slow
def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_so_far(tmp_path):
    write_returns(tmp_path / "hard.csv", 320, 250)
    screen, terminal = os.openpty()
    command = [sys.executable, Path(cli.__file__), "path", tmp_path / "hard.csv", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b"widest gap" not in shown:
            shown += os.read(screen, 1024)
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate()[0])
    os.close(screen)
    assert process.returncode == 0
    assert len(answer["sizes"]) == 250
    assert "interrupted" in answer["notes"][-1]


REFERENCES = [
    *(f"sp500_{n}_daily_prices" for n in (28, 46, 70, 82)),
    *("etf_20_daily_prices", "ff49_daily_returns", "ff100_daily_returns"),
    *(f"{name}_daily_prices.long_only" for name in ("sp500_28", "sp500_82", "etf_20")),
]


@pytest.mark.parametrize("name", REFERENCES)
def test_path_matches_the_reference(shared, run, name):
    stem, _, long_only = name.partition(".")
    options = "--per period --risk-free 0.02" + (" --long-only" if long_only else "")
    sizes = run("path", shared / f"data/{stem}.csv.gz", options)["sizes"]
    reference = pd.read_csv(shared / f"reference/{name}.csv")["sharpe"].to_numpy()
    assert [size["sharpe"] for size in sizes] == pytest.approx(reference, rel=1e-8)
    assert all(size["proven"] for size in sizes)


def test_a_path_with_nothing_worth_holding_says_so(panel, run):
    answer = run("path", panel[0], "--long-only --risk-free 500")
    assert answer["sizes"] == [] and "No asset beats cash" in answer["notes"][-1]
