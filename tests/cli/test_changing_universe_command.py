import numpy as np
import pytest

from tests.data.made_up import made_up_prices

RULES = ["--risk-budget", "10", "--window", "40", "--hold", "20"]


@pytest.fixture
def prices():
    return made_up_prices(141, list("ABCDE"))


@pytest.fixture
def members(prices, tmp_path):
    """E joins after 75 prices, and A leaves after 90."""
    prices.iloc[:75, 4] = prices.iloc[90:, 0] = np.nan
    prices.to_csv(file := tmp_path / "members.csv")
    return file


def test_every_row_is_used_and_a_failure_is_paid_for(command, members, prices):
    flags = [*RULES, "--changing-universe", "--delisting-return=-30"]
    answer = command("backtest", members, *flags)
    paid, wealth = prices.ffill(), 1.0
    paid.iloc[90:, 0] *= 0.7
    for start, held in {40: "ABCD", 60: "ABCD", 80: "ABCD", 100: "BCD", 120: "BCDE"}.items():
        wealth *= (paid.iloc[start + 20] / paid.iloc[start])[list(held)].mean()
    compound = answer["strategies"]["equal_weights"]["compound_return"]
    assert compound == pytest.approx(100 * (wealth ** (252 / 100) - 1))
    assert not any("Survivorship" in note for note in answer["notes"])


@pytest.mark.parametrize("first", [65, 78])  # between two rebalances, and over one
@pytest.mark.parametrize("days", [5, 6])  # cleaning bridges the shorter gap
def test_a_loss_during_a_halt_is_borne(command, prices, tmp_path, first, days):
    def wealth_after(fall):
        halted = prices.copy()
        halted.iloc[first:, 0] *= 1 - fall
        halted.iloc[first : first + days, 0] = np.nan
        halted.to_csv(file := tmp_path / "halted.csv")
        answer = command("backtest", file, *RULES, "--changing-universe", "--delisting-return=-100")
        assert not answer["exits"]
        return (1 + answer["strategies"]["equal_weights"]["compound_return"] / 100) ** (100 / 252)

    assert wealth_after(0.8) / wealth_after(0.0) == pytest.approx(1 - 0.8 / 5, abs=0.02)


def test_without_gaps_the_switch_changes_nothing(command, prices, tmp_path):
    prices.to_csv(file := tmp_path / "whole.csv")
    flags = [*RULES, "--max-assets", "3", "--cost", "10"]
    plain, changing = (command("backtest", file, *flags, *x) for x in ([], ["--changing-universe"]))
    assert changing["strategies"] == plain["strategies"]


def test_a_backtest_of_survivors_says_so(command, members):
    answer = command("backtest", members, *RULES, "--ragged", "drop-assets")
    assert any("Survivorship" in note for note in answer["notes"])


def test_a_common_window_that_is_too_short_leads_to_the_changing_universe(command, members):
    assert "--changing-universe" in command("backtest", members, *RULES, "--window", "80")


def test_recipes_are_compared_on_the_walk_forward(command, members):
    flags = [*RULES, "--changing-universe", "--max-assets", "2", "--cost", "10"]
    own = command("compare", members, *flags, "--resamples", "3")["recipes"][0]
    walked = command("backtest", members, *flags)["strategies"]["robust"]["sharpe"]
    assert own["held_out_sharpe"] == own["backtest_sharpe"] == pytest.approx(walked)


def test_a_promise_is_set_against_the_windows_that_made_one(command):
    flags = ["--target", "15", "--gamma", "0.5", "--long-only", "--fully-invested"]
    answer = command("backtest", "sample", *flags, "--max-weight", "20", "--max-assets", "8")
    robust = answer["strategies"]["robust"]
    assert robust["infeasible_windows"] > 0
    assert robust["promised_excess_return"] > 15 - 1e-5
    assert robust["realised_excess_return"] != pytest.approx(robust["mean_excess_return"], abs=0.1)
