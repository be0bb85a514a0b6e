import json

import pytest

import cli
from sparse_frontier.data import load_sample

SAMPLE = ["validate", "sample", "--risk-budget", "10"]


@pytest.fixture
def validate(capsys):
    def run(*flags):
        assert cli.main([*SAMPLE, "--json", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_every_size_is_given_with_the_verdict(validate):
    answer = validate()
    six = answer["sizes"][5]
    assert [size["k"] for size in answer["sizes"]] == list(range(1, 21))
    assert [six["fitted_sharpe"], six["held_out_sharpe"], answer["equal_weights_sharpe"]] == (
        pytest.approx([1.6389, 0.5544, 1.0349], abs=1e-4)
    )
    assert six["proven"] and six["error"] == pytest.approx(0.406, abs=1e-3)
    assert answer["best_k"] == 1 and answer["shortfall"] == pytest.approx(0.5164, abs=1e-4)
    assert "Equal weights did better" in answer["verdict"] and "too short" in answer["verdict"]


def test_estimates_units_and_limits_on_holdings_apply(validate):
    flags = ["--mean", "shrunk", "--per", "period", "--min-assets", "2", "--max-assets", "6"]
    sizes = validate(*flags)["sizes"]
    assert [size["k"] for size in sizes] == [2, 3, 4, 5, 6]
    assert sizes[-1]["held_out_sharpe"] * 252**0.5 == pytest.approx(0.8863, abs=1e-4)


@pytest.mark.parametrize(
    "flags",
    [
        "--covariance factor",
        "--risk-free 3",
        "--long-only",
        "--max-weight 5",
        "--always GE",
        "--never UNH",
        "--screen --gamma 0.7",
    ],
)
def test_an_option_changes_the_fits(validate, flags):
    assert validate("--max-assets", "6", *flags.split())["sizes"][-1]["fitted_sharpe"] != (
        pytest.approx(1.6389, abs=1e-3)
    )


def test_against_a_benchmark_the_ratios_are_of_active_returns(validate):
    answer = validate("--assets", "KO,PG", "--benchmark", "KO", "--risk-budget", "50")
    active = load_sample(assets=["KO", "PG"]).returns @ [-1, 1]
    assert [size["k"] for size in answer["sizes"]] == [1]
    assert answer["sizes"][0]["held_out_sharpe"] == pytest.approx(
        252**0.5 * active.mean() / active.std(ddof=1)
    )


def test_least_risk_is_judged_by_its_held_out_risk_too(capsys):
    cli.main(["validate", "sample", "--least-risk", "--fully-invested", "--max-assets=3", "--json"])
    answer = json.loads(capsys.readouterr().out)
    risk, size = min((each["held_out_volatility"], each["k"]) for each in answer["sizes"])
    assert f"lowest, at {risk:.1f}%, with {size} holdings" in answer["verdict"]


def test_a_time_limit_leaves_fits_marked_as_not_proven(capsys):
    assert cli.main([*SAMPLE, "--time-limit", "0"]) == 0
    printed = capsys.readouterr().out
    assert "not proven" in printed and "reached its time limit" in printed


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--mean given", "cannot be validated"),
        ("--gamma 9", "Lower γ"),
        ("--method paper", "Leave out --method"),
        ("--start 2022-12-20", "at least 10"),
        ("--always KO,PG --max-assets 1", "always held"),
        ("--min-assets 30", "only 20 assets"),
    ],
)
def test_what_cannot_be_validated_says_why(capsys, flags, cause):
    assert cli.main([*SAMPLE, *flags.split()]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("limit", ["--max-turnover 10", "--only buy", "--only sell"])
def test_todays_holdings_are_left_out_and_a_note_says_so(validate, tmp_path, limit):
    holdings = tmp_path / "holdings.csv"
    holdings.write_text("asset,current weight\nUNH,20\nLLY,20\n")
    few = ["--assets", "AAPL,GE,KO,LLY,UNH", "--max-assets", "3"]
    held = validate(*few, "--asset-table", str(holdings), *limit.split())
    assert held["sizes"] == validate(*few)["sizes"]
    assert any("leave them out" in note for note in held["notes"])
    assert not any("hindsight" in note for note in held["notes"])
