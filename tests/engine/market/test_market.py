import numpy as np
import pytest
from sklearn.covariance import OAS, LedoitWolf

from engine import (
    EngineError,
    InfeasibleError,
    MinRisk,
    Setting,
    estimate_market,
    market_from_moments,
    solve,
)

RETURNS = np.random.default_rng(0).normal(0.05, 1, (60, 4)) @ np.triu(np.ones((4, 4)))
NAMES = ["A", "B", "C", "D"]


def test_sample_moments_per_year():
    market = estimate_market(RETURNS, NAMES, risk_free=2, periods_per_unit=252)
    centred = RETURNS - RETURNS.mean(axis=0)
    assert market.excess_mean == pytest.approx(252 * RETURNS.mean(axis=0) - 2)
    assert market.covariance == pytest.approx(252 * centred.T @ centred / 59)
    assert market.notes == ()


@pytest.mark.parametrize(("method", "estimator"), [("ledoit-wolf", LedoitWolf), ("oas", OAS)])
def test_shrinkage_is_the_library_s(method, estimator):
    market = estimate_market(RETURNS, covariance=method)
    assert market.covariance == pytest.approx(estimator().fit(RETURNS).covariance_)


def test_exponential_weights_favour_recent_rows():
    calm_then_wild = np.tile([1.0, -1.0], 200) * np.repeat([1, 3], 200)
    market = estimate_market(calm_then_wild[:, None], covariance="exponential")
    # Two half-lives apart, the halves weigh 1 to 4.
    assert market.covariance[0, 0] == pytest.approx((1 + 4 * 9) / 5, rel=0.01)


def test_more_assets_than_rows_are_shrunk_with_a_note():
    market = estimate_market(RETURNS[:4], NAMES)
    assert "Ledoit–Wolf" in market.notes[0]
    assert "4 assets need more than 4 periods" in market.notes[0]
    assert market.covariance == pytest.approx(LedoitWolf().fit(RETURNS[:4]).covariance_)


def test_a_dependent_asset_is_shrunk_and_named():
    returns = np.column_stack([RETURNS, RETURNS[:, 0] - RETURNS[:, 2]])
    note = estimate_market(returns, [*NAMES, "Spread"]).notes[0]
    assert "Ledoit–Wolf" in note
    assert set(note.split("combination of ")[1].split(" has")[0].split(", ")) == {
        "A",
        "C",
        "Spread",
    }


def test_a_near_copy_is_kept_with_a_warning():
    noise = np.random.default_rng(1).normal(0, 0.01, 60)
    returns = np.column_stack([RETURNS, RETURNS[:, 1] + noise])
    market = estimate_market(returns, [*NAMES, "Twin"])
    assert "badly conditioned" in market.notes[0]
    assert "Twin" in market.notes[0]
    assert market.covariance == pytest.approx(np.cov(returns.T))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: estimate_market(RETURNS * [1, 0, 1, 1] + 0.1, NAMES), "B never change"),
        (lambda: estimate_market(RETURNS[:2]), "at least 3 periods"),
        (lambda: estimate_market(RETURNS * np.nan), "missing"),
        (lambda: estimate_market(RETURNS[:, 0]), "column per asset"),
        (lambda: estimate_market(RETURNS, list("AABC")), "different names"),
        (lambda: estimate_market(RETURNS, covariance="magic"), "Unknown covariance"),
        (lambda: estimate_market(RETURNS, risk_free=np.nan), "risk-free"),
        (lambda: market_from_moments([1, 2], np.ones((2, 2))), "has no risk"),
        (lambda: market_from_moments([1, 2], [[1, 2], [2, 1]]), "has no risk"),
        (lambda: market_from_moments([1, 2], [[1, 0.5], [0, 1]]), "not symmetric"),
        (lambda: market_from_moments([1, 2], np.diag([1, 0])), "not positive"),
    ],
)
def test_unusable_input_names_its_cause(build, cause):
    with pytest.raises(EngineError, match=cause):
        build()


def test_the_digest_sees_every_number():
    changed = RETURNS.copy()
    changed[30, 2] += 1e-9
    markets = [
        estimate_market(RETURNS),
        estimate_market(changed),
        estimate_market(RETURNS, risk_free=1),
    ]
    assert len({market.digest for market in markets}) == 3
    assert estimate_market(RETURNS.copy()).digest == markets[0].digest


def test_means_that_are_only_rounding_cannot_reach_a_target():
    returns = np.random.default_rng(0).normal(0, 1, (200, 4))
    market = estimate_market(returns - returns.mean(axis=0), periods_per_unit=252)
    assert market.mean.any() and not market.excess_mean.any()
    with pytest.raises(InfeasibleError):
        solve(market, Setting(MinRisk(8)))
