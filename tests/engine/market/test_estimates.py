"""Shrunk and given means, and the factor covariance."""

from dataclasses import replace

import numpy as np
import pytest

from data import simulate_market
from engine import EngineError, estimate_market

RETURNS = simulate_market(12, 400, seed=3).returns + np.linspace(-0.3, 0.3, 12)


def test_shrunk_means_follow_james_and_stein():
    excess, matrix = RETURNS.mean(axis=0) - 0.01, np.cov(RETURNS.T)
    prior = excess.mean() * 12 * (matrix @ np.ones(12)) / matrix.sum()
    weight = 9 / (400 * (excess - prior) @ np.linalg.inv(matrix) @ (excess - prior))
    market = estimate_market(RETURNS, risk_free=2.52, periods_per_unit=252, mean="shrunk")
    assert 0 < weight < 1
    assert market.mean_shrinkage == pytest.approx(weight)
    assert market.excess_mean == pytest.approx(252 * (weight * prior + (1 - weight) * excess))
    assert f"{weight:.0%}" in market.notes[-1]


def test_means_that_differ_by_less_than_noise_make_equal_weights_optimal():
    market = estimate_market(RETURNS - 0.99 * RETURNS.mean(axis=0) + 0.01, mean="shrunk")
    weights = np.linalg.solve(market.covariance, market.excess_mean)
    assert market.mean_shrinkage == 1
    assert weights / weights.sum() == pytest.approx(np.full(12, 1 / 12))


def test_three_assets_are_not_shrunk():
    market = estimate_market(RETURNS[:, :3], mean="shrunk")
    assert market.mean_shrinkage == 0
    assert market.mean == pytest.approx(RETURNS[:, :3].mean(axis=0))


def test_given_means_are_paired_by_name_and_not_rescaled():
    market = estimate_market(RETURNS[:, :2], "AB", periods_per_unit=252, mean={"B": 7, "A": 5})
    assert market.mean.tolist() == [5, 7]
    assert market.covariance == pytest.approx(252 * np.cov(RETURNS[:, :2].T))


@pytest.mark.parametrize(
    ("mean", "cause"), [("magic", "Unknown mean"), ([1], "2 expected"), ({"A": 1}, "lack B")]
)
def test_unusable_means_name_their_cause(mean, cause):
    with pytest.raises(EngineError, match=cause):
        estimate_market(RETURNS[:, :2], "AB", mean=mean)


@pytest.mark.parametrize(("n_assets", "n_periods"), [(60, 2000), (150, 100), (2, 5)])
def test_the_factor_covariance_keeps_the_components_above_the_noise(n_assets, n_periods):
    returns = simulate_market(n_assets, n_periods, seed=1).returns
    values, vectors = np.linalg.eigh(np.corrcoef(returns.T))
    kept = max((values > (1 + np.sqrt(n_assets / n_periods)) ** 2).sum(), 1)
    correlation = vectors[:, -kept:] * values[-kept:] @ vectors[:, -kept:].T
    np.fill_diagonal(correlation, 1)
    volatility = np.sqrt(12) * returns.std(axis=0, ddof=1)

    market = estimate_market(returns, covariance="factor", periods_per_unit=12)
    loadings, specific = market.factors.loadings, market.factors.specific
    assert loadings.shape == (n_assets, kept)
    assert np.allclose(market.covariance, correlation * np.outer(volatility, volatility))
    assert np.allclose(loadings @ loadings.T + np.diag(specific), market.covariance)


@pytest.mark.parametrize("columns", [[0], [0, 0]])
def test_assets_that_the_factors_explain_keep_some_risk_of_their_own(columns):
    market = estimate_market(RETURNS[:, columns], covariance="factor")
    assert (market.factors.specific > 0).all()
    assert market.volatility == pytest.approx(RETURNS[:, 0].std(ddof=1))
    assert bool(market.notes) == (len(columns) > 1)


def test_the_structure_never_outlives_its_covariance():
    market = estimate_market(RETURNS, covariance="factor")
    assert market.rescaled(252).factors is not None
    assert replace(market, covariance=np.cov(RETURNS.T)).factors is None
    assert replace(market, covariance=market.covariance[:3, :3]).factors is None
