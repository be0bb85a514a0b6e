import numpy as np
import pytest

from engine import EngineError
from engine.analysis.orders import whole_shares


def test_rounds_to_the_nearest_share_when_there_is_cash_for_it():
    orders = whole_shares([0.5, -0.2, 0.001], [30.0, 70.0, 500.0], 1000)
    assert orders.shares.tolist() == [17, -3, 0]
    assert orders.values.tolist() == [510, -210, 0]
    assert orders.cash == 700


def test_gives_up_the_closest_call_to_stay_within_the_amount():
    # The ideal is 3.9, 3.55 and 2.55 shares, and the nearest would cost 1,100.
    orders = whole_shares([0.39, 0.3551, 0.2549], [100.0] * 3, 1000)
    assert orders.shares.tolist() == [4, 4, 2]
    assert orders.cash == 0


@pytest.mark.parametrize("seed", range(100))
def test_stays_within_a_share_and_borrows_no_more_than_the_weights(seed):
    random = np.random.default_rng(seed)
    n = random.integers(1, 15)
    weights = random.dirichlet(np.ones(n)) if seed % 2 else random.normal(0.1, 0.3, n)
    prices, amount = 10 ** random.uniform(0, 3.5, n), 10 ** random.uniform(2, 7)
    orders = whole_shares(weights, prices, amount)
    assert (np.abs(orders.shares - weights * amount / prices) < 1).all()
    assert orders.shares @ prices + orders.cash == pytest.approx(amount)
    assert orders.cash >= min(0, 1 - weights.sum()) * amount - 1e-6


def test_no_holdings_is_all_cash():
    assert whole_shares([], [], 50).cash == 50


@pytest.mark.parametrize(
    ("price", "amount", "cause"),
    [(np.nan, 1, "price"), (0, 1, "price"), (1, 0, "amount"), (1e-9, 1e12, "too many")],
)
def test_refuses_what_cannot_be_bought(price, amount, cause):
    with pytest.raises(EngineError, match=cause):
        whole_shares([1.0], [price], amount)
