"""The highest Sharpe ratio under a mandate, against enumeration and closed forms."""

import threading
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from data import load_sample, simulate_market
from engine import (
    Constraints,
    EngineError,
    InfeasibleError,
    Mandate,
    MaxReturn,
    MaxSharpe,
    Setting,
    estimate_market,
    market_from_moments,
    optimise,
    sharpe_path,
    solve,
)
from engine.backtest import Plan, Rules
from engine.market import Estimator
from engine.problem import SHAPES, restrictions_of
from engine.search import diagonal_ratio, open_search, search_key
from engine.search.mandate import explorer
from engine.validation import FoldSearch, Procedure, cut_into_runs
from tests.engine.backtest.plain import run_backtest
from tests.engine.mandate_truth import true_path, worst_breach
from tests.engine.ratio_truth import ratio_problem
from tests.engine.truth import random_market

CLOSE = {"rel": 2e-6, "abs": 1e-8}
INVESTED = Constraints(mandate=Mandate(fully_invested=True))
LONG_ONLY = replace(INVESTED, long_only=True)


@cache
def case(seed, shape):
    problem = ratio_problem(seed, shape)
    return *problem, true_path(*problem)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(14))
def test_the_ratio_matches_enumeration(seed, shape):
    market, setting, constraints, truth = case(seed, shape)
    if truth[-1] == np.inf:
        path = open_search(market, constraints, setting).run(only=[setting], threads=1)
        with pytest.raises(InfeasibleError) as error:
            optimise(path, setting)
        assert error.value.proven
        return
    best = solve(market, setting, constraints, threads=1)
    assert best.proven
    assert best.objective == pytest.approx(truth[-1], **CLOSE)
    assert best.worst_case_sharpe == pytest.approx(-best.objective, rel=1e-12)
    assert worst_breach(best, constraints) < 1e-7


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", [1, 2, 5, 7, 10, 11])
def test_every_snapshot_of_a_paused_search_brackets_every_size(seed, shape, monkeypatch):
    monkeypatch.setattr(explorer.Explorer, "scout", lambda self: [self.node()])
    monkeypatch.setattr(explorer, "PROBE_STEPS", 0.001)
    monkeypatch.setattr(explorer, "DIVE_STEPS", 0.02)
    monkeypatch.setattr(diagonal_ratio, "MOST_OPEN_SEARCHES", 2)
    market, setting, constraints, truth = case(seed, shape)
    search, sizes = open_search(market, constraints, setting), slice(len(truth))
    for _ in range(5000):
        path = search.run(0.002, threads=1)
        assert (path.objective_bound[sizes] <= truth + 1e-6).all()
        assert (path.objective[sizes] >= truth - 1e-6).all()
        if search.done:
            break
    assert path.proven.all()
    assert path.objective[sizes] == pytest.approx(truth, **CLOSE)


@pytest.mark.parametrize("seed", range(3))
def test_long_only_it_is_the_sharpe_path_of_the_other_search(seed):
    market = random_market(seed, 25, "factor")
    market = replace(market, risk_free=market.risk_free - 0.05)
    want = sharpe_path(market, Constraints(long_only=True)).sharpe
    path = open_search(market, LONG_ONLY, Setting(MaxSharpe(0.01))).run()
    assert -path.objective[1:] == pytest.approx(want[1:] - 0.01, rel=1e-6)


@pytest.mark.parametrize("number", range(4))
def test_the_reference_ratios(shared, number):
    row = list(pd.read_csv(shared / "reference" / "max_sharpe.csv").itertuples())[number]
    words = row.flags.split()[3:]
    flags = dict(zip(words[::2], words[1::2], strict=True))
    prices = pd.read_csv(shared / "data" / f"{row.panel}.csv.gz", index_col=0)
    rate = float(flags["--risk-free"])
    market = estimate_market(100 * prices.pct_change()[1:], risk_free=rate, periods_per_unit=252)
    least, most = (float(flags[f"--{side}-weight"]) / 100 for side in ("min", "max"))
    limits = Constraints(
        True, mandate=Mandate(fully_invested=True, min_weight=least, max_weight=most)
    )
    model = MaxSharpe(float(flags["--gamma"]), flags["--uncertainty"])
    best = solve(market, Setting(model, max_assets=int(flags["--max-assets"])), limits)
    assert best.proven
    assert best.worst_case_sharpe == pytest.approx(row.ratio, abs=1e-6)
    assert sorted(best.holdings) == row.assets.split()


@pytest.mark.parametrize("shape", SHAPES)
def test_it_is_the_best_return_at_its_own_volatility_in_any_unit_of_time(shape):
    market = market_from_moments([6, 9, 7, 4], np.diag([100, 400, 200, 90]) + 40, risk_free=1)
    setting = Setting(MaxSharpe(0.1, shape), beta=0.02, max_assets=3)
    path = open_search(market, LONG_ONLY, setting).run()
    best = optimise(path, setting)
    at_its_risk = Setting(MaxReturn(best.volatility, 0.1, shape), max_assets=len(best.support))
    assert solve(market, at_its_risk, LONG_ONLY).weights == pytest.approx(best.weights, abs=1e-4)

    monthly, per_month = market.rescaled(1 / 12), setting.rescaled(1 / 12)
    direct = solve(monthly, per_month, LONG_ONLY)
    for converted in (best.rescaled(monthly, 1 / 12), optimise(path.rescaled(1 / 12), per_month)):
        assert converted.objective == pytest.approx(direct.objective, rel=1e-6)
        assert converted.lower_bound == pytest.approx(direct.lower_bound, rel=1e-6)


@pytest.mark.parametrize("shape", ["covariance", "diagonal"])
def test_each_fold_and_each_window_finds_its_own_ratio(shape):
    returns, names = simulate_market(5, 200, seed=4).returns + 0.2, tuple("ABCDE")
    estimator, setting = Estimator(2.0, 252), Setting(MaxSharpe(0.2, shape), max_assets=2)

    def direct(rows):
        return solve(estimator.fit(rows, names), setting, LONG_ONLY).weights

    fits = FoldSearch(returns, Procedure(names, estimator, LONG_ONLY), setting).run(setting, [2])
    for fit, run in zip(fits, cut_into_runs(len(returns)), strict=True):
        assert fit.weights(setting, 2) == pytest.approx(
            direct(np.delete(returns, run, 0)), abs=1e-4
        )
    result = run_backtest(returns, names, Plan(setting, Rules(100, 50), estimator, LONG_ONLY))
    for start, decision in zip((0, 50), result.tracks["robust"].decisions, strict=True):
        want = direct(returns[start : start + 100])
        assert decision.weights == pytest.approx(want[decision.assets], abs=1e-4)


def test_a_diagonal_search_proves_the_sizes_that_other_sizes_have_settled():
    table = load_sample()
    market = estimate_market(table.returns, table.names, risk_free=2, periods_per_unit=252)
    path = open_search(market, INVESTED, Setting(MaxSharpe(0.6, "diagonal"))).run(threads=1)
    assert path.proven.all()


def test_each_gamma_and_shape_has_its_own_search_and_every_cap_shares_it():
    def key(model, **others):
        return search_key(INVESTED, Setting(model, **others))

    assert key(MaxSharpe(), max_assets=3) == key(MaxSharpe())
    assert len({key(MaxSharpe()), key(MaxSharpe(0.1)), key(MaxSharpe(0.1, "box"))}) == 3


@pytest.mark.parametrize("shape", SHAPES)
def test_with_no_ratio_above_zero_the_remedy_for_gamma_works(shape):
    market = market_from_moments([3, 4], [[100, 20], [20, 100]])
    with pytest.raises(InfeasibleError) as error:
        solve(market, Setting(MaxSharpe(0.6, shape)), LONG_ONLY)
    assert error.value.proven
    changes = {c.option: c.value for remedy in error.value.remedies for c in remedy.changes}
    assert solve(market, Setting(MaxSharpe(changes["gamma"], shape)), LONG_ONLY).objective < 0


@pytest.mark.parametrize("means", [[1, 2], [3, 3]])
def test_a_market_that_cannot_beat_cash_is_explained(means):
    market = market_from_moments(means, [[100, 20], [20, 100]], risk_free=3)
    with pytest.raises(InfeasibleError, match=f"highest worst-case return .* is {max(means)}%"):
        solve(market, Setting(MaxSharpe()), LONG_ONLY)


def test_no_remedy_for_conflicting_limits_drops_the_budget():
    market = market_from_moments([3, 4, 5], 100 * np.eye(3))
    limits = Constraints(True, mandate=Mandate(fully_invested=True, max_weight=0.4))
    setting = Setting(MaxSharpe(), max_assets=2)
    with pytest.raises(InfeasibleError) as error:
        solve(market, setting, limits)
    changes = {c.option: c.value for remedy in error.value.remedies for c in remedy.changes}
    assert changes == {"max_weight": 50, "max_assets": 3}
    assert "Fully invested" not in [r.label for r in restrictions_of(market, limits, setting)]


@pytest.mark.parametrize("shape", SHAPES)
def test_a_ratio_that_rises_with_leverage_forever_has_no_optimum(shape):
    market = market_from_moments([-8, 1], [[100, 0], [0, 100]])
    setting = Setting(MaxSharpe(0.05, shape))
    with pytest.raises(InfeasibleError, match="keeps rising"):
        solve(market, setting, INVESTED)
    limited = Constraints(mandate=Mandate(fully_invested=True, max_gross=2))
    assert solve(market, setting, limited).weights == pytest.approx([-0.5, 1.5])


def test_it_needs_a_budget_and_no_sharpe_path_answers_it():
    market = market_from_moments([3, 4], 100 * np.eye(2))
    with pytest.raises(EngineError) as error:
        solve(market, Setting(MaxSharpe()), Constraints(mandate=Mandate(max_weight=0.5)))
    assert error.value.remedies[0].changes[0][:2] == ("fully_invested", True)
    with pytest.raises(EngineError, match="solve"):
        optimise(sharpe_path(market), Setting(MaxSharpe()))


def test_a_cancelled_diagonal_search_stops_with_an_honest_gap():
    market, cancel = random_market(0, 150, "factor"), threading.Event()
    setting = Setting(MaxSharpe(0.001, "diagonal"), max_assets=12)
    limits = Constraints(mandate=Mandate(fully_invested=True, max_weight=0.5))

    def stop_at_a_portfolio(path):
        if np.isfinite(path.objective[12]):
            cancel.set()

    search = open_search(market, limits, setting)
    best = optimise(search.run(None, cancel, only=[setting], progress=stop_at_a_portfolio), setting)
    assert not best.proven
    assert -np.inf < best.lower_bound < best.objective
    assert 0 < best.gap < 1
