"""With a factor covariance, the search takes its own route to the same answers."""

from dataclasses import replace

import numpy as np
import pytest

from data import simulate_market
from engine import Constraints, Market, MaxReturn, Setting, estimate_market, sharpe_path, solve
from engine.market import Factors, tangency
from engine.search.sharpe.factor_bound import FactorRelaxation
from engine.search.sharpe.problem import Problem
from tests.engine.truth import all_supports, brute_force_path

RESTRICTIONS = [
    Constraints(),
    Constraints(long_only=True),
    Constraints(always=frozenset({1, 4}), never=frozenset({0})),
    Constraints(long_only=True, always=frozenset({2})),
]


def factor_market(seed, n_assets=9):
    """Every fourth has exact ties, and means of zero."""
    random = np.random.default_rng(seed)
    loadings = random.normal(0.4, 0.8, (n_assets, 1 + seed % 3))
    specific, mean = 10 ** random.uniform(-1.5, 0.3, n_assets), random.normal(0.03, 0.08, n_assets)
    if seed % 4 == 3:
        loadings, specific = np.ones((n_assets, 1)), np.ones(n_assets)
        mean = random.choice([-0.0625, 0.0, 0.0625, 0.125], n_assets)
    factors = Factors(loadings, specific)
    covariance = loadings @ loadings.T + np.diag(specific)
    return Market(tuple(map(str, range(n_assets))), mean, covariance, factors=factors)


@pytest.mark.parametrize("constraints", RESTRICTIONS)
@pytest.mark.parametrize("seed", range(8))
def test_the_path_is_that_of_brute_force(seed, constraints):
    market = factor_market(seed)
    truth = brute_force_path(market, constraints)
    opening = sharpe_path(market, constraints, time_limit=0)
    assert (opening.sharpe_bound >= truth - 1e-9).all()
    path = sharpe_path(market, constraints)
    assert path.proven.all()
    assert path.sharpe == pytest.approx(truth, rel=1e-8)


@pytest.mark.parametrize("long_only", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_scores_never_rule_out_a_support_above_the_cutoff(seed, long_only):
    market, constraints = factor_market(seed), Constraints(long_only)
    problem, decided = Problem(market, constraints), 0
    supports = all_supports(market, constraints)
    for size in range(1, 9):
        bound = FactorRelaxation(problem, problem.factors).solve(size, None)
        squared = {frozenset(s): h**2 for s, h in supports.items() if len(s) == size}
        cutoff = 0.9 * max(squared.values())
        needed, undecided = map(set, bound.decide(size, cutoff))
        assert bound.bounds[size] >= max(squared.values()) * (1 - 1e-12)
        assert all(needed <= s <= needed | undecided for s, h in squared.items() if h > cutoff)
        decided += 9 - len(undecided)
    assert decided


@pytest.mark.parametrize("constraints", RESTRICTIONS)
def test_a_larger_market_agrees_with_the_search_that_ignores_the_structure(constraints):
    market = estimate_market(simulate_market(45, 3000, seed=2).returns, covariance="factor")
    plain = replace(market, factors=None)
    expected = sharpe_path(plain, constraints)
    assert sharpe_path(market, constraints).sharpe == pytest.approx(expected.sharpe, rel=1e-8)
    setting = Setting(MaxReturn(1, 0.01), beta=3e-4)
    found = solve(market, setting, constraints)
    assert found.proven
    assert found.weights == pytest.approx(solve(plain, setting, constraints).weights, abs=1e-9)


def test_an_asset_with_almost_no_risk_of_its_own_is_solved_without_the_structure():
    returns = simulate_market(1, 200).returns
    market = estimate_market(returns, covariance="factor")
    assert Problem(market, Constraints()).factors is None
    assert tangency(market, [0])[0] == pytest.approx(abs(returns.mean()) / returns.std(ddof=1))
