import numpy as np
import pytest

from engine import EngineError, MaxReturn, Setting, estimate_market, market_from_moments, solve
from engine.analysis.uncertainty import confidence, gamma_for_confidence, pair_view, worst_case_mean
from engine.market.max_sharpe import tangency
from tests.engine.truth import random_market


def radius(points, centre, covariance):
    offsets = np.atleast_2d(points - centre)
    return np.sqrt((offsets * np.linalg.solve(covariance, offsets.T).T).sum(axis=1))


def test_the_worst_case_mean_is_on_the_ellipsoid_and_gives_the_worst_case_return():
    market = random_market(0, 6)
    portfolio = solve(market, Setting(MaxReturn(1.0, 0.03), 0.005))
    worst = worst_case_mean(market, portfolio.weights, 0.03)
    assert radius(worst, market.mean, market.covariance) == pytest.approx(0.03)
    assert portfolio.return_at(worst) == pytest.approx(portfolio.worst_case_return)


@pytest.mark.parametrize("seed", range(5))
def test_no_point_of_the_ellipse_is_worse_than_the_worst_case(seed):
    market, pair = random_market(seed, 5), [3, 1]
    view = pair_view(market, (3, 1), 0.04)
    covariance = market.covariance[np.ix_(pair, pair)]
    weights = tangency(market, pair)[1][pair]
    assert radius(view.outline, market.mean[pair], covariance) == pytest.approx(0.04)
    assert (view.outline @ weights).min() == pytest.approx(view.worst_case @ weights, abs=1e-5)
    assert view.level_line @ weights == pytest.approx(view.worst_case @ weights)


def test_two_losing_assets_have_no_long_only_worst_case():
    market = market_from_moments([-1.0, -2.0], np.eye(2))
    assert pair_view(market, (0, 1), 0.1, long_only=True).worst_case is None


def test_the_confidence_level_is_the_coverage_in_simulation():
    random, covered = np.random.default_rng(0), []
    for _ in range(600):
        market = estimate_market(random.normal(0.05, 1, (500, 3)), periods_per_unit=252)
        covered.append(radius(np.full(3, 0.05 * 252), market.mean, market.covariance)[0] <= 1.3)
    assert confidence(market, 1.3, 3) == pytest.approx(np.mean(covered), abs=0.05)
    per_day = market.rescaled(1 / 252)
    assert confidence(per_day, gamma_for_confidence(per_day, 0.95, 3), 3) == pytest.approx(0.95)
    assert confidence(per_day, 1.3 / 252**0.5, 3) == pytest.approx(confidence(market, 1.3, 3))


def test_given_moments_have_no_confidence_level():
    with pytest.raises(EngineError, match="number of periods"):
        confidence(random_market(0), 0.1, 8)
