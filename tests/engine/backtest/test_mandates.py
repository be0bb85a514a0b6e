"""Backtests under a mandate, checked against accounts kept in money."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from engine import (
    Constraints,
    EngineError,
    LeastRisk,
    Mandate,
    MaxReturn,
    MinRisk,
    Setting,
    estimate_market,
    solve,
)
from engine.backtest import Plan, Rules, run
from engine.market import Estimator
from tests.engine.backtest.plain import run_backtest
from tests.engine.backtest.test_backtest import NAMES, history, holdings

FUND = Mandate(fully_invested=True, max_weight=0.6)
SETTING = Setting(MaxReturn(25.0, 0.5), 0.2, max_assets=3)
INDEX = history(7).mean(axis=1)


def plan_for(mandate, setting=SETTING, risk_free=0.0, **more):
    constraints = Constraints(True, mandate=mandate)
    return Plan(setting, Rules(40, 20), Estimator(risk_free, 252), constraints, **more)


def bought(track):
    weights = np.zeros((len(track.decisions), len(NAMES)))
    for row, decision in zip(weights, track.decisions, strict=True):
        row[decision.assets] = decision.weights
    return weights


def grown(weights, returns):
    money = weights * np.prod(1 + returns / 100, axis=0)
    return money / (money.sum() + 1 - weights.sum())


@pytest.mark.parametrize("limits", [{}, {"max_turnover": 0.3}, {"trade_cost": 2000}])
def test_each_window_is_a_direct_solve_from_the_drifted_holdings(limits):
    returns, mandate = history(1), replace(FUND, **limits)
    plan = plan_for(replace(mandate, current={"A": 1.0}))
    result = run_backtest(returns, NAMES, plan)
    for key, strategy in plan.headline.items():
        now = replace(mandate, max_turnover=None)
        for start, weights in zip(range(40, 101, 20), bought(result.tracks[key]), strict=True):
            market = estimate_market(returns[start - 40 : start], NAMES, periods_per_unit=252)
            best = solve(market, strategy.setting, Constraints(True, mandate=now))
            assert weights == pytest.approx(best.weights, abs=1e-5)
            held = grown(weights, returns[start : start + 20])
            now = replace(mandate, current=dict(zip(NAMES, held, strict=True)))
    first, *later = result.tracks["robust"].traded[::20]
    assert first == pytest.approx(1)
    assert (max(later) < 0.3 + 1e-7) == bool(limits)


@pytest.mark.parametrize("limits", [{}, {"max_turnover": 0.5}])
def test_an_infeasible_window_keeps_its_holdings_and_is_counted(limits):
    returns = history(1) + 0.5
    returns[60:80] -= 5  # the last two windows see only losses
    result = run_backtest(returns, NAMES, plan_for(replace(FUND, **limits), Setting(MinRisk(5.0))))
    track, figures = result.tracks["robust"], result.performance["robust"]
    assert (figures.infeasible_windows, figures.cash_windows, result.unproven) == (2, 0, 0)
    assert not track.traded[21:].any()
    growth = bought(track)[1] @ np.prod(1 + returns[60:120] / 100, axis=0)
    assert track.wealth[-1] / track.wealth[19] == pytest.approx(growth)
    assert any("2 of 4 windows, and kept" in note for note in result.notes)


def test_selling_an_asset_that_a_window_leaves_out_counts_against_the_limit():
    returns = history(1)
    returns[:40, 0] += 2
    returns[40:, 0] = 0
    plan = plan_for(replace(FUND, max_turnover=0.8))
    track = run_backtest(returns, NAMES, plan).tracks["robust"]
    assert bought(track)[1, 0] > 0.5  # so selling it and reinvesting would pass the limit
    assert track.traded[1:].max() < 0.8 + 1e-7


def test_a_tracker_is_fitted_on_active_returns_and_earns_the_real_ones():
    returns, plan = history(1), plan_for(Mandate(fully_invested=True), Setting(LeastRisk()))
    plan = replace(plan, constraints=replace(plan.constraints, long_only=False), benchmark="I")
    active = returns - INDEX[:, None]
    result = run_backtest(active, NAMES, plan, benchmark=INDEX)
    wealth = [1.0]
    for start in range(40, 101, 20):
        least = np.linalg.solve(np.cov(active[start - 40 : start].T), np.ones(6))
        paths = np.cumprod(1 + returns[start : start + 20] / 100, axis=0)
        wealth += list(wealth[-1] * paths @ least / least.sum())
    assert result.tracks["robust"].wealth == pytest.approx(wealth[1:], rel=1e-5)
    beyond = 100 * np.diff(wealth) / wealth[:-1] - INDEX[40:120]
    figures = result.performance["robust"]
    assert figures.volatility == pytest.approx(beyond.std(ddof=1) * 252**0.5, rel=1e-4)
    assert figures.mean_excess_return == pytest.approx(252 * beyond.mean(), rel=1e-3)
    assert result.benchmark.wealth == pytest.approx(np.cumprod(1 + INDEX[40:120] / 100))


def test_turnover_against_a_benchmark_is_from_weights_that_drift_with_real_returns():
    plan = plan_for(replace(FUND, max_turnover=0.1), Setting(LeastRisk()), benchmark="I")
    index = INDEX
    result = run_backtest(history(1) - index[:, None], NAMES, plan, benchmark=index)
    assert result.tracks["all_assets"].traded[20::20] == pytest.approx([0.1] * 3, abs=1e-7)


@pytest.mark.parametrize("limits", [{}, {"max_turnover": 0.4, "trade_cost": 50}])
@pytest.mark.parametrize("row", [60, 79])
def test_changing_future_rows_never_changes_an_earlier_portfolio(limits, row):
    plan = plan_for(replace(FUND, **limits), Setting(MaxReturn(60.0, 0.5), 0.2), benchmark="I")
    table = np.column_stack([history(1), INDEX])
    altered = np.vstack([table[:row], np.column_stack([history(9), -INDEX])[row:]])
    before, after = (
        run_backtest(each[:, :6], NAMES, plan, benchmark=each[:, 6]).tracks
        for each in (table, altered)
    )
    for key in before:
        assert holdings(after[key])[:2] == holdings(before[key])[:2]
    assert holdings(after["robust"])[2:] != holdings(before["robust"])[2:]


def test_another_cost_gives_the_backtest_at_that_cost():
    plan = plan_for(replace(FUND, max_turnover=0.3))
    direct = run_backtest(history(1), NAMES, plan.with_charges(40))
    free = run_backtest(history(1), NAMES, plan)
    assert free.with_charges(40, 0).performance == direct.performance != free.performance


def test_cancelling_a_sequential_run_keeps_the_windows_done():
    cancel, plan = threading.Event(), plan_for(replace(FUND, max_turnover=0.3))

    def progress(done, total):
        if (done, total) == (2, 4):
            cancel.set()

    assert run_backtest(history(1), NAMES, plan, cancel=cancel, progress=progress).rebalances == 2


def test_workers_that_never_answer_are_given_up(monkeypatch):
    class Silent(ThreadPoolExecutor):
        def submit(self, *_):
            return Future()

    monkeypatch.setattr(run, "PATIENCE_SECONDS", 0)
    with pytest.raises(EngineError, match="No worker has answered"):
        run_backtest(history(), NAMES, plan_for(FUND, time_limit=0), executor=Silent())
