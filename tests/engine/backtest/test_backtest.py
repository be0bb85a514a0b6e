import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from engine import (
    Constraints,
    EngineError,
    InfeasibleError,
    MaxReturn,
    MinRisk,
    Setting,
    estimate_market,
)
from engine.backtest import History, Plan, Rules, run, window
from engine.backtest.performance import measure, sharpe_difference
from engine.backtest.track import Track, follow
from engine.backtest.window import Decision
from engine.market import Estimator
from tests.engine.backtest.plain import run_backtest
from tests.engine.truth import brute_force_optimum

NAMES = tuple("ABCDEF")
PLAN = Plan(Setting(MinRisk(5.0, 1.0), 0.5), Rules(40, 10), Estimator(2.0, 252))


def history(seed=0, n_rows=125):
    random = np.random.default_rng(seed)
    return random.normal(0.05, 1, (n_rows, 6)) + random.normal(0, 0.7, (n_rows, 1))


def holdings(track):
    return [dict(zip(d.assets.tolist(), d.weights.tolist(), strict=True)) for d in track.decisions]


@pytest.mark.parametrize("model", [MinRisk(5.0, 1.0), MaxReturn(10.0, 1.0)])
@pytest.mark.parametrize(
    "constraints", [Constraints(), Constraints(True, frozenset({4}), frozenset({0}))]
)
def test_each_window_holds_the_brute_force_optimum_of_the_rows_before_it(model, constraints):
    returns = history(1) + 0.2
    plan = replace(PLAN, setting=Setting(model, 0.3, max_assets=3), constraints=constraints)
    result = run_backtest(returns, NAMES, plan)
    assert result.tracks["robust"].starts.tolist() == list(range(40, 111, 10))
    assert result.unproven == 0
    for key, strategy in plan.headline.items():
        track = result.tracks[key]
        for start, decision in zip(track.starts, track.decisions, strict=True):
            market = estimate_market(returns[start - 40 : start], risk_free=2, periods_per_unit=252)
            support = brute_force_optimum(market, strategy.setting, constraints)[1] or ()
            assert set(decision.assets) - constraints.always <= set(support)
            x = np.zeros(6)
            x[decision.assets] = decision.weights
            risk = np.sqrt(x @ market.covariance @ x)
            worst = market.excess_mean @ x - strategy.setting.model.gamma * risk
            assert decision.promised == pytest.approx(worst, abs=1e-9)
            if support:
                value = risk**2 if isinstance(model, MinRisk) else -worst
                best = brute_force_optimum(market, strategy.setting, constraints)[0]
                assert value + strategy.setting.beta * len(support) == pytest.approx(best)


@pytest.mark.parametrize("rules", [Rules(40, 10, cost=20), Rules(40, 10, 0, False, True, True)])
@pytest.mark.parametrize("row", [40, 70, 79])
def test_changing_future_rows_never_changes_an_earlier_portfolio(rules, row):
    returns, plan = history(), replace(PLAN, rules=rules)
    altered = np.vstack([returns[:row], 3 * history(9)[row:]])
    before, after = (run_backtest(table, NAMES, plan).tracks for table in (returns, altered))
    for key in before:
        known, past = (before[key].starts <= row).sum(), (before[key].rows < row).sum()
        assert known > 0
        assert holdings(after[key])[:known] == holdings(before[key])[:known]
        assert after[key].excess[:past].tolist() == before[key].excess[:past].tolist()
    assert holdings(after["robust"]) != holdings(before["robust"])


@pytest.mark.parametrize("drift", [True, False])
def test_wealth_equals_that_of_an_account_kept_in_money(drift):
    returns = history(2)
    result = run_backtest(returns, NAMES, replace(PLAN, rules=Rules(40, 10, 25.0, drift)))
    for key, track in result.tracks.items():
        positions, cash, wealth, turnover = np.zeros(6), 1.0, [], 0.0
        for row in track.rows:
            if row % 10 == 0 or not drift:
                decision, target = track.decisions[(row - 40) // 10], np.zeros(6)
                target[decision.assets] = decision.weights
                total = positions.sum() + cash
                traded = np.abs(target * total - positions).sum()
                turnover += traded / total
                total -= 0.0025 * traded
                positions, cash = target * total, total * (1 - target.sum())
            positions, cash = positions * (1 + returns[row] / 100), cash * (1 + 0.02 / 252)
            wealth.append(positions.sum() + cash)
        assert track.wealth == pytest.approx(wealth, rel=1e-10)
        series, figures = np.array([1, *wealth]), result.performance[key]
        excess = series[1:] / series[:-1] - 1 - 0.02 / 252
        assert figures.sharpe == pytest.approx(excess.mean() / excess.std(ddof=1) * 252**0.5)
        assert figures.turnover == pytest.approx(turnover * 252 / 80)
        assert figures.compound_return == pytest.approx(100 * (wealth[-1] ** (252 / 80) - 1))
        falls = [1 - series[i] / series[: i + 1].max() for i in range(len(series))]
        assert figures.max_drawdown == pytest.approx(100 * max(falls))
        assert track.realised == pytest.approx(25200 * excess.reshape(8, 10).mean(axis=1))


def test_the_standard_errors_match_the_scatter_of_simulated_sharpe_ratios():
    random, rows = np.random.default_rng(0), np.arange(500)

    def track(excess):
        decision = Decision(np.array([0]), np.ones(1))
        return Track(PLAN, np.array([0]), (decision,), rows, excess, 0 * excess, False)

    singles, differences = [], []
    for _ in range(400):
        skewed = 1.3 - random.exponential(1, 500)
        figures = measure(track(skewed))
        singles.append((figures.sharpe, figures.sharpe_error))
        differences.append(
            sharpe_difference(track(skewed), track(skewed + random.normal(size=500)))
        )
    for values, errors in (np.transpose(singles), np.transpose(differences)):
        assert errors.mean() == pytest.approx(values.std(), rel=0.1)


def test_an_infeasible_window_holds_cash_and_is_counted():
    result = run_backtest(history(), NAMES, replace(PLAN, setting=Setting(MinRisk(5.0, 50.0))))
    robust = result.performance["robust"]
    assert (robust.infeasible_windows, robust.cash_windows, result.unproven) == (8, 8, 0)
    assert (robust.sharpe, robust.mean_excess_return, result.verdict) == (None, 0, None)
    assert result.tracks["robust"].wealth[-1] == pytest.approx((1 + 0.02 / 252) ** 80)
    assert result.performance["sparse"].cash_windows == 0
    assert any("held cash" in note for note in result.notes)


def test_dates_with_no_screened_asset_are_skipped_by_every_strategy():
    returns, rules = history(3), Rules(40, 10, screen=True, skip_empty=True)
    best = {
        start: np.abs(estimate_market(returns[start - 40 : start]).asset_sharpe).max() * 252**0.5
        for start in range(40, 111, 10)
    }
    gamma = float(np.median(list(best.values())))
    plan = Plan(Setting(MinRisk(0.01, gamma), 1e-4), rules, Estimator(0, 252), gammas=(gamma, 99.0))
    result = run_backtest(returns, NAMES, plan)
    assert (result.rebalances, result.skipped, result.grid[1].robust) == (4, 4, None)
    for track in result.tracks.values():
        assert track.starts.tolist() == [start for start in best if best[start] > gamma]
    with pytest.raises(InfeasibleError, match="every date is skipped"):
        run_backtest(returns, NAMES, replace(plan, setting=Setting(MinRisk(1.0, 99.0))))


def test_a_track_ends_when_everything_is_lost():
    returns = np.array([[1.0], [-30.0], [50.0], [1.0]])
    decisions = dict.fromkeys([0, 2], Decision(np.array([0]), np.array([5.0])))
    for drift in (True, False):
        track = follow(
            History(returns, tuple("AB")[: returns.shape[1]]),
            replace(PLAN, rules=Rules(3, 2, drift=drift), estimator=Estimator(0, 252)),
            decisions,
        )
        assert track.wealth.tolist() == pytest.approx([1.05, 0])
        figures = measure(track)
        assert (figures.ruined, figures.compound_return, figures.max_drawdown) == (True, -100, 100)


def test_the_grid_equals_separate_backtests_and_shares_one_search_a_window(monkeypatch):
    searches, real = [], window.open_search
    monkeypatch.setattr(window, "open_search", lambda *args: searches.append(1) or real(*args))
    result = run_backtest(history(), NAMES, replace(PLAN, betas=(0.05, 2.0), gammas=(0.5, 2.0)))
    assert (len(searches), len(result.grid)) == (8, 4)
    for cell in result.grid:
        setting = Setting(MinRisk(5.0, cell.gamma), cell.beta)
        alone = run_backtest(history(), NAMES, replace(PLAN, setting=setting)).performance
        assert cell.robust.sharpe == pytest.approx(alone["robust"].sharpe)
        assert cell.sparse.mean_assets == alone["sparse"].mean_assets


def test_the_papers_algorithm_gives_the_same_backtest_until_it_drops_assets():
    ours = run_backtest(history(), NAMES, PLAN)
    theirs = run_backtest(history(), NAMES, replace(PLAN, drop_rate=0.0))
    for key, track in ours.tracks.items():
        assert theirs.tracks[key].wealth == pytest.approx(track.wealth)
    assert run_backtest(history(), NAMES, replace(PLAN, drop_rate=0.4)).unproven == 8


def test_constant_assets_and_short_windows_are_reported():
    returns = history()
    returns[:50, 1] = 0
    plan = replace(PLAN, constraints=Constraints(never=frozenset({2})))
    result = run_backtest(returns, NAMES, plan)
    dense = [set(held) for held in holdings(result.tracks["all_assets"])]
    assert dense[:3] == [{0, 3, 4, 5}, {0, 3, 4, 5}, {0, 1, 3, 4, 5}]
    assert holdings(result.tracks["equal_weights"])[0] == dict.fromkeys([0, 1, 3, 4, 5], 0.2)
    assert any("never change: B." in note for note in result.notes)
    assert not any("shrinkage" in note for note in result.notes)
    short = run_backtest(history(), NAMES, replace(PLAN, rules=Rules(5, 60)))
    assert any("2 of 2 windows the covariance was singular" in note for note in short.notes)


def test_without_time_windows_are_counted_as_not_proven():
    result = run_backtest(history(), NAMES, replace(PLAN, time_limit=0))
    assert result.unproven >= result.performance["robust"].unproven_windows > 0
    assert any("not proven optimal. A longer" in note for note in result.notes)


def test_time_that_easy_windows_leave_goes_to_the_hard_one(monkeypatch):
    returns, shares = history(), []

    def fit(past, names, plan, seconds, *_):
        hard = past.returns[0, 0] == returns[0, 0]
        shares.extend([seconds] if hard else [])
        return replace(window.fit_window(past, names, plan, 100), cut_short=hard and seconds < 500)

    monkeypatch.setattr(run, "fit_window", fit)
    run_backtest(returns, NAMES, replace(PLAN, time_limit=800), workers=1)
    assert shares == pytest.approx([100, 800], rel=0.1)


def test_cancelling_keeps_the_windows_that_were_done():
    cancel, returns = threading.Event(), history()
    with ThreadPoolExecutor(1) as executor:
        partial = run_backtest(
            returns,
            NAMES,
            PLAN,
            executor=executor,
            workers=1,
            cancel=cancel,
            progress=lambda done, total: cancel.set() if done >= 3 else None,
        )
    assert 3 <= partial.rebalances <= 4
    whole = holdings(run_backtest(returns, NAMES, PLAN).tracks["robust"])
    assert holdings(partial.tracks["robust"]) == whole[: partial.rebalances]
    assert "cancelled" in partial.notes[0]
    with pytest.raises(EngineError, match="cancelled before"):
        run_backtest(returns, NAMES, PLAN, cancel=cancel)
