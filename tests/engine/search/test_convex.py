"""Problems with nothing to choose, against a general cone solver."""

import threading
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import nnls

from engine import (
    Constraints,
    InfeasibleError,
    LeastRisk,
    Mandate,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Setting,
    estimate_market,
    market_from_moments,
    optimise,
    solve,
)
from engine.market import covariance
from engine.search import open_search
from engine.search.mandate import leaf, ledger, strategy
from engine.search.mandate.convex import solver
from engine.search.mandate.convex.certificate import certify
from engine.search.mandate.convex.dual import Point
from engine.search.sharpe.opening import Opening
from tests.engine.mandate_truth import (
    best_between,
    desk_problem,
    random_problem,
    shaped_problem,
    size_limits,
    true_path,
    worst_breach,
)
from tests.engine.truth import random_market

CLOSE = {"rel": 1e-6, "abs": 1e-7}
# The last three have multipliers that may be as large as they like.
SEEDS = [*range(120), 514, 523, 525]


@cache
def case(seed):
    """A random problem less what makes it a choice, and its optimum."""
    n_assets, kind = [None, 12, 30][seed % 3], seed % 5
    if kind < 2:
        market, setting, constraints = random_problem(seed, n_assets)
    elif kind < 4:
        market, setting, constraints = shaped_problem(seed, ["diagonal", "box"][kind - 2], n_assets)
    else:
        market, setting, constraints = desk_problem(seed // 5, n_assets)
    mandate = replace(
        constraints.mandate, min_weight=None, min_weights={}, max_trades=None, min_trade=None
    )
    constraints = replace(constraints, mandate=mandate or Mandate(max_weight=2))
    truth = best_of_all(market, setting.model, constraints)
    return market, Setting(setting.model), constraints, truth


def best_of_all(market, model, constraints):
    high = size_limits(market, constraints.mandate)[1]
    high[list(constraints.never)] = 0
    if not high[list(constraints.always)].all():
        return np.inf  # a pinned asset cannot be held
    low = np.zeros(len(high)) if constraints.long_only else -high
    return best_between(market, model, constraints.mandate, low, high)


def unwanted(*_):
    raise AssertionError("A convex problem does not need this.")


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(strategy.Strategy, "_scout", unwanted)
    monkeypatch.setattr(Opening, "fill_in", unwanted)


@pytest.mark.parametrize("seed", SEEDS)
def test_one_solve_matches_the_cone_solver_and_keeps_to_every_limit(seed, no_search):
    market, setting, constraints, truth = case(seed)
    path = open_search(market, constraints, setting).run(only=[setting], threads=1)
    if truth == np.inf:
        assert path.is_impossible(setting)
        return
    best = optimise(path, setting)
    assert best.proven and best.objective == pytest.approx(truth, **CLOSE)
    assert worst_breach(best, constraints) < 1e-8


@pytest.mark.parametrize("seed", [seed for seed in range(75) if seed % 5 not in (2, 4)])
def test_one_solve_gives_the_highest_sharpe_ratio(seed, no_search):
    market, setting, constraints, _ = case(seed)
    mandate = replace(constraints.mandate, fully_invested=True, min_cash=None, max_cash=None)
    constraints = replace(constraints, mandate=replace(mandate, max_gross=2.5))
    setting = Setting(MaxSharpe(setting.model.gamma / 5, setting.model.uncertainty))
    path = open_search(market, constraints, setting).run(only=[setting], threads=1)
    assert path.decides(setting)
    ratio = -path.objective[-1]
    for budget in (0.4, 0.8, 1.6, 3.2):
        model = MaxReturn(budget, setting.model.gamma, setting.model.uncertainty)
        assert -best_of_all(market, model, constraints) <= max(ratio, 0) * budget + 1e-6
    if ratio > 0:
        best = optimise(path, setting)
        model = replace(model, risk_budget=best.volatility * (1 + 1e-7))
        earned = -best_of_all(market, model, constraints)
        assert earned == pytest.approx(ratio * best.volatility, rel=1e-4, abs=1e-6)


def test_the_random_problems_cover_every_model_and_shape():
    feasible = [case(seed)[1].model for seed in SEEDS if case(seed)[3] < np.inf]
    assert len({(type(model), model.uncertainty) for model in feasible}) == 7
    assert len(SEEDS) - len(feasible) > 15


@pytest.mark.parametrize("seed", range(60))
def test_the_certificate_holds_for_any_weights_and_multipliers(seed, monkeypatch):
    market, setting, constraints, truth = case(seed)
    random, bounds = np.random.default_rng(seed), []

    def spy(program, point, ridge, touching):
        for noise in np.repeat([0, 1e-4, 1e-2, 0.3], 4):

            def shaken(array, noise=noise):
                return array * random.lognormal(0, noise, np.shape(array))

            weights = shaken(point.weights) + noise * random.normal(0, 0.1, len(touching))
            other = Point(weights, program.covariance @ weights, shaken(point.multipliers))
            bounds.append(certify(program, other, float(shaken(ridge)), shaken(touching)))
        return certify(program, point, ridge, touching)

    monkeypatch.setattr(solver, "certify", spy)
    search = open_search(market, constraints, setting)
    search.run(only=[setting], threads=1)
    bound = search._ledger.problem.scale * max(bounds, default=-np.inf)
    if not isinstance(setting.model, MaxReturn):
        bound = max(bound, 0) ** 2
    assert bound <= truth + 1e-7 * (1 + abs(truth))


@pytest.mark.parametrize("seed", range(0, 40, 3))
def test_the_search_takes_over_from_a_solve_that_stops_short(seed, monkeypatch):
    monkeypatch.setattr(solver, "MOST_GUESSES", 0)
    monkeypatch.setattr(solver, "MOST_STEPS", 2)
    market, setting, constraints, truth = case(seed)
    path = open_search(market, constraints, setting).run(only=[setting], threads=1)
    assert path.decides(setting) and path.objective[-1] == pytest.approx(truth, **CLOSE)


@pytest.mark.parametrize("seed", [1, 2, 5, 7, 8, 11, 17, 20])
def test_a_search_that_weighs_every_set_by_newtons_method_matches_enumeration(seed, monkeypatch):
    monkeypatch.setattr(ledger, "solve_leaf", leaf.solve_by_newton)
    market, setting, constraints = desk_problem(seed, 3)
    truth = true_path(market, setting, constraints)
    path = open_search(market, constraints, setting).run(threads=1)
    assert path.proven.all() and path.objective[: len(truth)] == pytest.approx(truth, **CLOSE)


def test_a_cancelled_solve_stops_within_a_step_and_resumes(monkeypatch, no_search):
    monkeypatch.setattr(ledger, "MOST_AWAITED", 50)
    market, setting = random_market(1, 60), Setting(LeastRisk())
    constraints = Constraints(True, mandate=Mandate(fully_invested=True, max_weight=0.1))
    cancel, steps, real = threading.Event(), [], solver.Dual.newton_point

    def cancelling(dual):
        steps.append(dual)
        cancel.set()
        threading.Event().wait(0.002)  # the signal is looked at once in a millisecond
        return real(dual)

    monkeypatch.setattr(solver.Dual, "newton_point", cancelling)
    search = open_search(market, constraints, setting)
    assert not search.run(cancel=cancel, only=[setting], threads=1).decides(setting)
    assert len(steps) == 1
    assert optimise(search.run(only=[setting]), setting).proven
    assert len(steps) > 1 and len(set(steps)) == 1


@pytest.mark.parametrize("seed", range(10))
def test_a_target_just_within_reach_of_a_diagonal_gamma_is_proven(seed):
    """The answer is the best set's own closed form, to first order, and takes great leverage."""
    market = random_market(seed, 7)
    best = np.argsort(-np.abs(market.asset_sharpe))[:5]
    limit = np.linalg.norm(market.asset_sharpe[best])
    hair = 10.0 ** -(4 + seed % 2)
    setting = Setting(MinRisk(hair * limit, (1 - hair) * limit, "diagonal"), max_assets=5)
    found = solve(market, setting)
    weights = np.zeros(7)
    weights[best] = (market.asset_sharpe / market.volatility)[best] / limit
    assert found.proven and worst_breach(found, Constraints()) < 1e-8
    assert 0.8 < found.objective / (weights @ market.covariance @ weights) <= 1 + 1e-6


@pytest.mark.parametrize("shape", ["box", "covariance"])
def test_a_tiny_target_just_within_reach_is_not_called_impossible(shape):
    market = market_from_moments([3, 4, 0], np.diag([100, 100, 100]))
    limit = 0.4 if shape == "box" else 0.5
    setting = Setting(MinRisk(1e-6 * limit, (1 - 1e-6) * limit, shape), max_assets=2)
    best = solve(market, setting, Constraints(mandate=Mandate(max_weight=1)))
    assert best.proven and best.volatility == pytest.approx(1, rel=1e-4)


def test_a_set_on_which_the_cone_solver_fails_is_still_proven(shared):
    moments = pd.read_csv(shared / "failing-files/evidence/near_threshold.csv", index_col=0)
    market = market_from_moments(moments["Mean"], moments.drop(columns="Mean"))
    best = solve(market, Setting(MinRisk(0.292, 1.3537805, "diagonal"), max_assets=6))
    assert best.proven and best.objective == pytest.approx(1770.8, abs=0.05)


@pytest.mark.parametrize("long_only", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_the_papers_model_takes_one_solve(seed, long_only, no_search):
    random = np.random.default_rng(seed)
    common = seed % 2 * random.normal(0, 1, (400, 1))  # without it, long-only holds most assets
    market = estimate_market(random.normal(0.05, 1, (400, 150)) + common)
    factor = np.linalg.cholesky(market.covariance)
    whitened = np.linalg.solve(factor, market.mean)
    direction = nnls(factor.T, whitened)[0] if long_only else np.linalg.solve(factor.T, whitened)
    best = solve(market, Setting(MaxReturn(2, 0.01)), Constraints(long_only))
    assert best.proven and best.support.tolist() == np.flatnonzero(direction).tolist()
    assert best.weights == pytest.approx(2 * direction / np.linalg.norm(factor.T @ direction))


def test_an_asset_whose_weight_is_only_rounding_is_not_held():
    matrix = random_market(0, 6).covariance
    market = market_from_moments(matrix @ [0.3, 0, -0.7, 0, 0.1, 0.9], matrix)
    assert solve(market, Setting(MaxReturn(1))).support.tolist() == [0, 2, 4, 5]


def test_a_gamma_beyond_every_portfolio_names_the_limit():
    market = market_from_moments([3, 4], np.diag([100, 100]))
    with pytest.raises(InfeasibleError) as error:
        solve(market, Setting(MinRisk(1, 0.6)))
    assert error.value.proven and error.value.gamma_limit == pytest.approx(0.5)


def test_the_quick_check_of_a_covariance_passes_just_those_with_nothing_to_say():
    verdicts = []
    for seed in range(60):
        random = np.random.default_rng(seed)
        rows = random.normal(size=(40, 6))
        rows[:, 0] = rows[:, 1:4].sum(axis=1) + random.uniform(0.05, 0.4) * rows[:, 0]
        matrix = np.cov(rows * random.uniform(0.1, 9, 6), rowvar=False)
        unexplained = 1 / np.diag(np.linalg.inv(matrix)) / np.diag(matrix)
        verdicts.append(covariance._plainly_sound(matrix))
        assert verdicts[-1] == (unexplained.min() >= 0.01)
    assert 10 < sum(verdicts) < 50
