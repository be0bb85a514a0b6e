"""Labels pair the inputs, and moments come as textbooks give them."""

import numpy as np
import pandas as pd
import pytest

from engine import EngineError, estimate_market, market_from_moments

MEAN = pd.Series({"A": 6.0, "B": 9.0, "C": 4.0})
VOLATILITY = pd.Series({"A": 10.0, "B": 20.0, "C": 5.0})
CORRELATION = pd.DataFrame([[1, 0.3, 0], [0.3, 1, -0.2], [0, -0.2, 1]], list("ABC"), list("ABC"))
COVARIANCE = CORRELATION * np.outer(VOLATILITY, VOLATILITY)
RETURNS = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 3)), columns=list("ABC"))


@pytest.mark.parametrize(
    "build",
    [
        lambda: market_from_moments(MEAN, COVARIANCE.loc[list("CAB"), list("BCA")]),
        lambda: market_from_moments(dict(MEAN[::-1]), COVARIANCE, list("ABC")),
        lambda: market_from_moments(MEAN.tolist(), COVARIANCE),
        lambda: market_from_moments(MEAN, COVARIANCE.iloc[::-1, ::-1].reset_index(drop=True)),
        lambda: market_from_moments(MEAN, CORRELATION, volatility=VOLATILITY[::-1]),
        lambda: market_from_moments(MEAN / 100, COVARIANCE / 1e4, unit="fraction"),
    ],
)
def test_every_way_to_state_a_market_gives_the_same_one(build):
    market = build()
    assert market.names == ("A", "B", "C")
    assert market.mean == pytest.approx([6, 9, 4])
    assert np.allclose(market.covariance, [[100, 60, 0], [60, 400, -20], [0, -20, 25]])


def test_the_rate_is_in_the_stated_unit_too():
    market = market_from_moments([0.06], [[1]], volatility=[0.1], risk_free=0.01, unit="fraction")
    assert market.asset_sharpe == pytest.approx([0.5])


@pytest.mark.parametrize(
    ("names", "expected", "columns"),
    [(None, "ABC", "ABC"), ("CAB", "CAB", "CAB"), ("XBZ", "XBZ", "ABC")],
)
def test_columns_name_the_assets_unless_names_reorder_or_replace_them(names, expected, columns):
    market = estimate_market(RETURNS, names)
    assert market.names == tuple(expected)
    assert market.mean == pytest.approx(RETURNS[list(columns)].mean().to_numpy())


def test_the_numbering_of_pandas_is_no_name():
    assert estimate_market(pd.DataFrame(RETURNS.to_numpy())).names[0] == "Asset 1"


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: market_from_moments(MEAN.rename({"C": "D"}), COVARIANCE), "lack D .* unknown C"),
        (lambda: market_from_moments(MEAN.rename({"C": "A"}), COVARIANCE), "name A twice"),
        (lambda: market_from_moments(MEAN, COVARIANCE, volatility=VOLATILITY), "correlations"),
        (lambda: market_from_moments(MEAN, CORRELATION, volatility=[1, 0, 1]), "positive"),
        (lambda: market_from_moments(MEAN, COVARIANCE, unit="bp"), "Unknown unit"),
        (lambda: estimate_market(RETURNS, ["B", "A", "Z"]), "lack Z"),
        (lambda: estimate_market(RETURNS.assign(Date="Monday")), "not all numbers"),
    ],
)
def test_inputs_that_disagree_are_refused(build, cause):
    with pytest.raises(EngineError, match=cause):
        build()
