"""Portfolios against enumeration, and the closed forms against a general convex solver."""

from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest

from engine import (
    Constraints,
    EngineError,
    InfeasibleError,
    MaxReturn,
    MinRisk,
    Setting,
    market_from_moments,
    optimise,
    sharpe_path,
    solve,
)
from engine.analysis.envelope import beta_steps, fully_invested_budget
from engine.analysis.restrictions import reliefs
from engine.market.max_sharpe import tangency
from engine.problem.portfolio import portfolio_on
from engine.search import PathSearch, solve_with
from engine.search.sharpe import incumbents
from tests.engine.truth import KINDS, brute_force_optimum, brute_force_path, random_market


def random_setting(random, best_sharpe, n_assets):
    gamma = random.choice([0, 0.3, 0.7, 0.95, 1.1]) * best_sharpe
    if random.random() < 0.5:
        model, scale = MinRisk(0.05, gamma), (0.05 / best_sharpe) ** 2
    else:
        model, scale = MaxReturn(1.5, gamma), 1.5 * best_sharpe
    beta = scale * 10 ** random.uniform(-4, 0) * (random.random() < 0.85)
    return Setting(
        model, beta, int(random.integers(1, n_assets + 1)) if random.random() < 0.3 else None
    )


def objective_of(portfolio):
    """From the weights alone, after checking that they are feasible."""
    market, setting, x = portfolio.market, portfolio.setting, portfolio.weights
    volatility = np.sqrt(x @ market.covariance @ x)
    worst_excess = market.excess_mean @ x - setting.model.gamma * volatility
    assert portfolio.volatility == pytest.approx(volatility, rel=1e-6)
    assert portfolio.worst_case_return == pytest.approx(worst_excess + market.risk_free, rel=1e-5)
    if isinstance(setting.model, MinRisk):
        assert worst_excess >= setting.model.excess_target * (1 - 1e-5)
        return volatility**2 + setting.beta * np.count_nonzero(x)
    assert volatility <= setting.model.risk_budget * (1 + 1e-6)
    return -worst_excess + setting.beta * np.count_nonzero(x)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(8))
def test_every_setting_matches_enumeration(seed, kind, monkeypatch):
    if seed % 2:  # leave the finding to the trees
        monkeypatch.setattr(incumbents.Walker, "_improve", lambda self: False)
    n_assets = 12 if seed == 0 else 8
    random, market = np.random.default_rng(seed), random_market(seed, n_assets, kind)
    best_sharpe = brute_force_path(market)[-1]
    for case in range(4 if seed == 0 else 8):
        setting = random_setting(random, best_sharpe, n_assets)
        constraints = Constraints(long_only=case % 4 == 3)
        if case % 4 == 2:
            constraints = constraints.screened(market, setting.model.gamma)
        truth, _ = brute_force_optimum(market, setting, constraints)
        if np.isinf(truth):
            with pytest.raises(InfeasibleError):
                solve(market, setting, constraints)
            continue
        from_path = optimise(sharpe_path(market, constraints), setting)
        for portfolio in (from_path, solve(market, setting, constraints)):
            assert portfolio.proven
            assert portfolio.lower_bound == portfolio.objective == pytest.approx(truth, rel=1e-6)
            assert objective_of(portfolio) == pytest.approx(truth, rel=1e-5)
            assert not constraints.long_only or portfolio.weights.min() >= 0


@pytest.mark.parametrize("seed", range(10))
def test_an_unfinished_search_bounds_the_objective_from_below(seed):
    random, market = np.random.default_rng(seed), random_market(seed, 9, "few rows")
    path, unproven = sharpe_path(market, time_limit=0), 0
    for _ in range(12):
        setting = random_setting(random, 0.3 * path.sharpe[-1], 9)
        try:
            portfolio = optimise(path, setting)
        except InfeasibleError:
            continue
        truth, _ = brute_force_optimum(market, setting)
        slack = 1e-9 * abs(truth)
        assert portfolio.lower_bound - slack <= truth <= portfolio.objective + slack
        assert portfolio.proven == (portfolio.gap == 0)
        unproven += not portfolio.proven
    assert unproven


def test_one_search_serves_changing_settings():
    market, random = random_market(4, 10, "few rows"), np.random.default_rng(0)
    search = PathSearch(market)
    for beta in random.permutation(np.geomspace(1e-4, 0.1, 12)):
        setting = Setting(MaxReturn(1.0, 0.02), beta)
        portfolio = solve_with(search, setting)
        assert portfolio.proven
        assert portfolio.objective == pytest.approx(brute_force_optimum(market, setting)[0])
    assert search.run().sharpe == pytest.approx(brute_force_path(market))


def test_solve_leaves_sizes_that_cannot_win_unproven():
    search = PathSearch(random_market(0, 120, "few rows"))
    assert solve_with(search, Setting(MaxReturn(1.0), max_assets=3)).proven
    assert not search.path().proven[20:100].any()


@pytest.mark.parametrize("long_only", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_closed_forms_and_multipliers_match_a_convex_solver(seed, long_only):
    market, support = random_market(seed, 7).rescaled(252), [0, 2, 3, 5, 6]
    sharpe, direction = tangency(market, support, long_only)
    x, gamma = cp.Variable(5, nonneg=long_only), seed / 6 * sharpe
    root = np.linalg.cholesky(market.covariance[np.ix_(support, support)]).T
    worst = market.excess_mean[support] @ x - gamma * cp.norm(root @ x)
    for model, goal, constraint in (
        (MinRisk(4.0, gamma), cp.sum_squares(root @ x), worst >= 4.0),
        (MaxReturn(12.0, gamma), -worst, cp.norm(root @ x) <= 12.0),
    ):
        value = cp.Problem(cp.Minimize(goal), [constraint]).solve("SCS", eps=1e-9)
        assert model.value(sharpe) == pytest.approx(value, rel=1e-6)
        assert model.volatility(sharpe) * direction[support] == pytest.approx(x.value, abs=2e-4)
        assert model.multiplier(sharpe) == pytest.approx(constraint.dual_value, rel=1e-3)
        if not long_only:
            portfolio = portfolio_on(market, Setting(model), support, -np.inf, False)
            assert portfolio.weights[support] == pytest.approx(x.value, abs=2e-4)


@pytest.mark.parametrize("factor", [252, 1e-6])
@pytest.mark.parametrize(
    "setting", [Setting(MinRisk(0.05, 0.03), 4e-3), Setting(MaxReturn(1, 0.03), 5e-3)]
)
def test_weights_do_not_depend_on_the_unit_of_time(setting, factor):
    market = random_market(2, 10)
    before = solve(market, setting)
    assert 1 < len(before.support) < 10
    for path in (sharpe_path(market.rescaled(factor)), sharpe_path(market).rescaled(factor)):
        after = optimise(path, setting.rescaled(factor))
        assert after.weights == pytest.approx(before.weights)
        assert after.objective == pytest.approx(before.objective * factor)


def test_fractions_give_the_same_weights_as_percent():
    percent = random_market(2, 10, risk_free=0)
    fractions = market_from_moments(percent.mean / 100, percent.covariance / 1e4)
    expected = solve(percent, Setting(MinRisk(0.001, 0.03), 1e-6)).weights
    assert solve(fractions, Setting(MinRisk(1e-5, 0.03), 1e-10)).weights == pytest.approx(expected)


def test_a_tie_goes_to_the_smaller_portfolio():
    path = sharpe_path(market_from_moments([0.4, 0.3], np.eye(2)))  # Sharpe ratios 0.4 and 0.5
    sizes = [len(optimise(path, Setting(MaxReturn(1), beta)).support) for beta in (0.099, 0.1, 0.4)]
    assert sizes == [2, 1, 0]


def test_all_cash():
    portfolio = solve(random_market(0), Setting(MaxReturn(1, gamma=5)))
    assert (portfolio.holdings, portfolio.cash, portfolio.objective) == ({}, 1, 0)
    assert portfolio.proven
    assert portfolio.worst_case_return == portfolio.expected_return == 0.01
    assert not portfolio.risk_shares.any()


@pytest.mark.parametrize("cap", [None, 4])
def test_an_infeasible_target_says_how_large_gamma_may_be(cap):
    market = random_market(3, 10, "few rows")
    with pytest.raises(InfeasibleError, match="must stay below") as caught:
        solve(market, Setting(MinRisk(0.05, gamma=9), max_assets=cap))
    assert caught.value.gamma_limit == pytest.approx(brute_force_path(market)[cap or 10])
    printed = float(str(caught.value).split("below ")[1].split(",")[0])
    assert (
        solve(market, Setting(MinRisk(0.05, printed), max_assets=cap)).notes[0].startswith("Heavy")
    )


@pytest.mark.parametrize("seed", range(6))
def test_pins_and_a_least_number_match_enumeration(seed):
    market = random_market(seed, 9)
    constraints = Constraints(always=frozenset({seed}), never=frozenset({7}))
    for model in (MinRisk(0.05, 0.01), MaxReturn(1, 0.01)):
        setting = Setting(model, 0.02, max_assets=6, min_assets=seed)
        portfolio = solve(market, setting, constraints)
        objective, support = brute_force_optimum(market, setting, constraints)
        assert portfolio.objective == pytest.approx(objective)
        assert tuple(portfolio.support) == support


MARKET = market_from_moments([0.4, 0.3, -0.2], np.eye(3), ["A", "B", "C"])
BUDGET = MaxReturn(1.0)


def test_a_pinned_asset_that_is_not_worth_buying_is_reported():
    portfolio = solve(MARKET, Setting(BUDGET, max_assets=2), Constraints(True, frozenset({2})))
    assert portfolio.holdings == {"A": pytest.approx(1)}
    assert "best weight of C is zero" in portfolio.notes[0]


@pytest.mark.parametrize(
    ("setting", "constraints", "cause"),
    [
        (Setting(BUDGET, min_assets=3), Constraints(long_only=True), "no optimum"),
        (Setting(BUDGET, min_assets=4), Constraints(), "only 3 assets"),
        (Setting(BUDGET, max_assets=1), Constraints(always=frozenset({0, 1})), "Raise the cap"),
        (Setting(MaxReturn(1, 9)), Constraints(always=frozenset({0})), "shrink to zero"),
        (Setting(MinRisk(1)), Constraints(never=frozenset({0, 1, 2})), "No asset is left"),
        (Setting(MinRisk(1)), Constraints(True, never=frozenset({0, 1})), "beat the risk-free"),
        (Setting(BUDGET), Constraints(False, frozenset({1}), frozenset({1})), "B cannot be both"),
        (Setting(BUDGET), Constraints(always=frozenset({3})), "positions from 0 to 2"),
    ],
)
def test_impossible_requests_name_their_cause(setting, constraints, cause):
    with pytest.raises(EngineError, match=cause):
        solve(MARKET, setting, constraints)


@pytest.mark.parametrize(
    "build",
    [
        lambda: solve(MARKET, Setting(MinRisk(0))),
        lambda: MinRisk(np.nan),
        lambda: MinRisk(1, -1),
        lambda: MaxReturn(0),
        lambda: MaxReturn(np.inf),
        lambda: Setting(BUDGET, np.nan),
        lambda: Setting(BUDGET, max_assets=0),
        lambda: Setting(BUDGET, max_assets=2, min_assets=3),
    ],
)
def test_senseless_settings_are_refused(build):
    with pytest.raises(EngineError):
        build()


def test_exposures_and_risk_shares():
    portfolio = solve(MARKET, Setting(MaxReturn(np.sqrt(0.29))))
    assert portfolio.holdings == pytest.approx({"A": 0.4, "B": 0.3, "C": -0.2})
    assert (portfolio.gross_exposure, portfolio.cash) == pytest.approx((0.9, 0.5))
    assert portfolio.risk_shares == pytest.approx(np.array([16, 9, 4]) / 29)


@pytest.mark.parametrize("model", [MinRisk(0.05, 0.1), MaxReturn(1, 0.05)])
@pytest.mark.parametrize("seed", range(3))
def test_holdings_change_exactly_at_each_step(seed, model):
    market = random_market(seed)
    steps = beta_steps(sharpe_path(market), Setting(model))
    assert len(steps) > 2
    for step in steps:
        for beta in (step.low * (1 + 1e-6), min(step.high * (1 - 1e-6), 1e3)):
            assert len(brute_force_optimum(market, Setting(model, beta))[1]) == step.size


def test_the_fully_invested_budget_leaves_no_cash():
    found = 0
    for seed in range(12):
        path = sharpe_path(random_market(seed)).rescaled(252)
        setting = Setting(MaxReturn(10, 0.2), beta=1.0)
        if budget := fully_invested_budget(path, setting):
            found += 1
            invested = optimise(path, replace(setting, model=MaxReturn(budget, 0.2)))
            assert invested.cash == pytest.approx(0, abs=1e-9)
    assert found >= 6
    short = sharpe_path(market_from_moments([-0.1], [[1.0]]))
    assert fully_invested_budget(short, Setting(BUDGET)) is None


def test_each_restriction_is_lifted_with_the_others_kept():
    given = Constraints(long_only=True, always=frozenset({2}))
    each = reliefs(sharpe_path(MARKET, given), Setting(BUDGET), given, screen_gamma=0.35)
    assert {relief.restriction.label: relief.constraints for relief in each} == {
        "Long only": Constraints(False, frozenset({2}), frozenset({1})),
        "Always hold C": Constraints(True, never=frozenset({1, 2})),
        "Screen out weak assets": given,
    }
    path = sharpe_path(MARKET)
    capped = Setting(BUDGET, max_assets=1)
    (relief,) = reliefs(path, capped, Constraints(), None)
    lifted = relief.priced(optimise(path, relief.setting), optimise(path, capped))
    assert (lifted.n_held, lifted.sharpe) == (3, pytest.approx(np.sqrt(0.29)))


@pytest.mark.parametrize("long_only", [False, True])
def test_free_holdings_need_no_search(long_only):
    for seed in range(20):
        path = sharpe_path(random_market(seed, 30), Constraints(long_only), time_limit=0)
        assert optimise(path, Setting(MaxReturn(1.3, 0.01))).proven
        assert optimise(path, Setting(MinRisk(0.07, 0.01))).proven


def test_infeasibility_is_proven_only_when_no_support_could_be_feasible():
    market = random_market(3, 12, "few rows")
    crude, truth = sharpe_path(market, time_limit=0), brute_force_path(market)
    size = int(np.argmax(truth - crude.sharpe))
    for gamma, proven in (((crude.sharpe[size] + truth[size]) / 2, False), (2 * truth[-1], True)):
        with pytest.raises(InfeasibleError) as caught:
            optimise(crude, Setting(MinRisk(0.05, gamma), max_assets=size))
        assert caught.value.proven == proven
        assert ("as far as the search has gone" in str(caught.value)) != proven


def test_figures_come_from_the_weights_and_not_from_the_setting():
    market = market_from_moments([3, 4], [[100, 0], [0, 100]])
    moved = replace(solve(market, Setting(MaxReturn(20, 0.1))), weights=np.array([0.5, 0.0]))
    assert (moved.volatility, moved.sharpe, moved.worst_case_return) == pytest.approx((5, 0.3, 1))
