import math

import numpy as np
import pytest

from engine import Constraints, EngineError, MaxReturn, MinRisk, Setting, market_from_moments, solve
from engine.paper.asset_ranking import warm_start
from engine.paper.theorems import (
    box_bound,
    check_assumptions,
    covered,
    restriction,
    weight_bounds,
    why_no_bound,
)
from engine.problem.portfolio import portfolio_on
from tests.engine.truth import ANYTHING, KINDS, brute_force_optimum, random_market

THREE = market_from_moments([3.0, -2.0, 0.1], [[4, 1, 0.5], [1, 9, -1], [0.5, -1, 1]])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("model_type", [MinRisk, MaxReturn])
def test_the_bounds_hold_at_brute_force_optima(kind, model_type):
    checked = 0
    for seed in range(40):
        random, market = np.random.default_rng(seed), random_market(seed, 6, kind)
        constraints = Constraints(never=frozenset([seed % 6] if seed % 2 else []))
        best = np.abs(market.asset_sharpe).max()
        model = model_type(1.0, best * random.choice([0, 0.3, 0.8, 1.05]))
        scale = best if model_type is MaxReturn else best**-2
        setting = Setting(model, scale * 10 ** random.uniform(-3, 0.5))
        support = brute_force_optimum(market, setting, constraints)[1]
        if not support:
            continue
        portfolio = portfolio_on(market, setting, support, 0.0, True)
        size, spoken_of = np.abs(portfolio.weights), covered(portfolio)
        lower = weight_bounds(market, model, constraints).lower(setting.beta)
        assert (size[spoken_of] >= lower[spoken_of] * (1 - 1e-9)).all()
        assert size.max() <= box_bound(market, model, constraints) * (1 + 1e-9)
        checked += spoken_of.sum()
    assert checked > 30


def test_theorem_1_is_the_formula_of_the_paper():
    gamma, target, beta = 0.05, 2.0, 0.7
    r, d, e = np.abs(THREE.excess_mean), THREE.covariance, np.eye(3)
    margin, reach = r - gamma * THREE.volatility, r + gamma * THREE.volatility
    eta = min(target**2 * np.diag(d) / margin**2)
    expected = []
    for i in range(3):
        moves = [e[i] + s * reach[i] / margin[j] * e[j] for s in (-1, 1) for j in {0, 1, 2} - {i}]
        rho = max(math.sqrt(move @ d @ move) for move in moves)
        expected.append(min((math.sqrt(eta + beta) - math.sqrt(eta)) / rho, target / margin[i]))
    model = MinRisk(target, gamma)
    assert weight_bounds(THREE, model).lower(beta) == pytest.approx(expected)
    assert box_bound(THREE, model) == pytest.approx(math.sqrt(eta / np.linalg.eigvalsh(d)[0]))


@pytest.mark.parametrize("beta", [0.7, 30.0])
def test_theorem_2_is_the_formula_of_the_paper(beta):
    r, sigma = THREE.excess_mean, THREE.volatility
    sharpe = math.sqrt(r @ np.linalg.solve(THREE.covariance, r))
    expected = np.minimum(beta / (np.abs(r) + sharpe * sigma), 5 / sigma)
    assert weight_bounds(THREE, MaxReturn(5.0, 0.05)).lower(beta) == pytest.approx(expected)


@pytest.mark.parametrize("model", [MinRisk(1.0, 0.5), MaxReturn(1.0, 0.5)])
def test_one_asset_meets_the_box(model):
    market = market_from_moments([3.0], [[4.0]])
    weight = solve(market, Setting(model, 0.1)).weights[0]
    assert box_bound(market, model) == pytest.approx(weight)
    assert weight_bounds(market, model).lower(100.0) == pytest.approx([weight])


def test_assets_that_beat_gamma_only_together_are_not_covered():
    market = market_from_moments([1.0, 1.0], [[1, -0.9], [-0.9, 1]])
    setting = Setting(MinRisk(1.0, 2.0), 0.1)
    assert "only together" in why_no_bound(solve(market, setting), ANYTHING)
    assert (weight_bounds(market, setting.model).lower(0.1) == 0).all()
    assert box_bound(market, setting.model) == math.inf


@pytest.mark.parametrize(
    ("changes", "constraints", "reason"),
    [
        ({}, Constraints(long_only=True), "short sales"),
        ({}, Constraints(always=frozenset([1])), "always held"),
        ({"max_assets": 2}, ANYTHING, "a cap"),
        ({"min_assets": 2}, ANYTHING, "minimum number"),
        ({"beta": 0.0}, ANYTHING, "β above zero"),
        ({"beta": 99.0}, ANYTHING, "all cash"),
    ],
)
def test_the_reason_is_given_where_no_theorem_applies(changes, constraints, reason):
    setting = Setting(MaxReturn(1.0), **{"beta": 0.01, **changes})
    assert reason in why_no_bound(solve(THREE, setting, constraints), constraints)


def test_exclusions_and_a_cap_of_everything_restrict_nothing():
    setting = Setting(MaxReturn(1.0), 0.01, max_assets=2)
    assert restriction(THREE, setting, Constraints(never=frozenset([0]))) is None


def test_assumption_2_lists_the_allowed_assets_that_fail_weakest_first():
    setting = Setting(MinRisk(1.0, 1.0))
    assert check_assumptions(THREE, setting).failing_screen.tolist() == [2, 1]
    assert check_assumptions(THREE, setting, ANYTHING.screened(THREE, 1.0)).failing_screen.size == 0


@pytest.mark.parametrize("budget", [1.9, 2.1])
def test_assumption_3_holds_when_one_asset_beats_cash(budget):
    setting = Setting(MaxReturn(budget, 0.5), 2.0, max_assets=1)
    checked = check_assumptions(THREE, setting)
    assert checked.least_budget == pytest.approx(2.0)
    assert checked.budget_suffices == bool(brute_force_optimum(THREE, setting)[1])


@pytest.mark.parametrize("model", [MinRisk(0.05, 0.02), MaxReturn(1.0, 0.02)])
def test_the_warm_start_removes_the_largest_deficits(model):
    market, setting = random_market(3, 10), Setting(model, 0.01)
    everything = solve(market, Setting(model)).weights
    deficits = weight_bounds(market, model).lower(0.01) - np.abs(everything)
    start = warm_start(market, setting)
    assert start.deficits == pytest.approx(np.sort(deficits)[::-1])
    assert start.removed(0.3).tolist() == np.argsort(-deficits)[:3].tolist()
    assert sorted([*start.removed(0.3), *start.kept(0.3)]) == list(range(10))
    assert start.removed(0).size == 0
    assert start.kept(1 - 1e-12).size == 1

    support = start.assets[[4, 7]]
    rate = start.harmful_rate(support)
    assert set(start.removed(rate)) & set(support)
    assert not set(start.removed(rate - 0.01)) & set(support)


@pytest.mark.parametrize("rate", [-0.1, 1.0, 30, math.nan])
def test_a_drop_rate_must_be_a_fraction(rate):
    with pytest.raises(EngineError, match="fraction"):
        warm_start(THREE, Setting(MaxReturn(1.0))).removed(rate)
