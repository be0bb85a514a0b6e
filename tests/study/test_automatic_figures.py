"""An automatic figure stays where it is until a limit on trading puts it out of reach."""

import pytest

from sparse_frontier import Study

FUND = {"long_only": True, "fully_invested": True, "min_weight": 2, "max_weight": 20}


def fund_holding(tmp_path, names):
    file = tmp_path / "held.csv"
    rows = (f"{name},{100 / len(names)}" for name in names)
    file.write_text("\n".join(["asset,current weight", *rows]))
    return Study("sample", asset_table=file, gamma="auto", **FUND)


def model_of(study, **keywords):
    return study.solve(**keywords).portfolio.setting.model


def test_a_feasible_budget_stays_whatever_the_number_of_trades(tmp_path):
    study = fund_holding(tmp_path, ["JNJ", "KO", "AAPL", "MSFT", "XOM"])
    free = model_of(study, risk_budget="auto").risk_budget
    least = study.solve(least_risk=True, max_trades=2).portfolio.volatility
    assert least < free < 1.15 * least  # feasible, with less than the usual room
    for trades in (2, 4):
        assert model_of(study, risk_budget="auto", max_trades=trades).risk_budget == free


def test_a_budget_out_of_reach_moves_to_leave_a_choice(tmp_path):
    study = fund_holding(tmp_path, ["AMD", "AAPL", "GE", "MSFT", "BBY"]).replace(max_trades=2)
    least = study.solve(least_risk=True).portfolio.volatility
    assert least > model_of(study, risk_budget="auto", max_trades=None).risk_budget
    assert model_of(study, risk_budget="auto").risk_budget == pytest.approx(1.15 * least, abs=1)


def test_a_target_moves_only_when_it_is_out_of_reach(tmp_path):
    study = fund_holding(tmp_path, ["JNJ", "KO", "PG", "MSFT", "XOM"]).replace(target="auto")
    free = model_of(study).excess_target
    assert model_of(study, max_trades=4).excess_target == free
    assert model_of(study, max_trades=0).excess_target < free
