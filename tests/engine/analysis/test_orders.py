from dataclasses import replace

import numpy as np
import pytest

from engine import EngineError, Mandate
from engine.analysis import Account, whole_shares


def named(weights):
    return {f"A{i}": weight for i, weight in enumerate(weights)}


def test_rounds_to_the_nearest_share_when_there_is_cash_for_it():
    orders = whole_shares(named([0.5, -0.2, 0.001]), [30.0, 70.0, 500.0], 1000)
    assert orders.shares.tolist() == [17, -3, 0]
    assert orders.values.tolist() == [510, -210, 0]
    assert orders.cash == 700


def test_gives_up_the_closest_call_to_stay_within_the_amount():
    # The ideal is 3.9, 3.55 and 2.55 shares, and the nearest would cost 1,100.
    orders = whole_shares(named([0.39, 0.3551, 0.2549]), [100.0] * 3, 1000)
    assert orders.shares.tolist() == [4, 4, 2]
    assert orders.cash == 0


@pytest.mark.parametrize("seed", range(100))
def test_stays_within_a_share_and_borrows_no_more_than_the_weights(seed):
    random = np.random.default_rng(seed)
    n = random.integers(1, 15)
    weights = random.dirichlet(np.ones(n)) if seed % 2 else random.normal(0.1, 0.3, n)
    prices, amount = 10 ** random.uniform(0, 3.5, n), 10 ** random.uniform(2, 7)
    orders = whole_shares(named(weights), prices, amount)
    assert (np.abs(orders.shares - weights * amount / prices) < 1).all()
    assert orders.shares @ prices + orders.cash == pytest.approx(amount)
    assert orders.cash >= min(0, 1 - weights.sum()) * amount - 1e-6


def test_trades_are_whole_leave_kept_holdings_alone_and_pay_their_cost():
    for seed in range(150):
        random = np.random.default_rng(seed)
        n = random.integers(3, 9)
        prices, owned = 10 ** random.uniform(0, 3, n), (10 ** random.uniform(1, 4, n)).round(2)
        cash = random.uniform(-0.3, 0.3) * (owned @ prices)  # below zero, it is withdrawn
        amount = owned @ prices + cash
        now, target = owned * prices / amount, np.zeros(n)
        target[0] = now[0] if now[0] < 0.5 else 0.2
        target[2:] = (1 - target[0]) * random.dirichlet(np.ones(n - 2))
        mandate = Mandate(fully_invested=True, max_weight=float(target.max()), min_weight=0.001)
        orders = whole_shares(
            named(target), prices, amount, Account(owned, now, cash, 0.01), mandate
        )
        traded = orders.shares - owned
        assert orders.cost == pytest.approx(0.01 * np.abs(traded) @ prices)
        assert orders.cash == pytest.approx(cash - traded @ prices - orders.cost)
        assert -1e-6 <= orders.cash < prices.sum() + 0.001 * amount, seed
        assert orders.shares[1] == 0 and (traded[0] == 0 or target[0] != now[0])
        assert ((np.abs(traded - traded.round()) < 1e-8) | (orders.shares == 0)).all()


def test_whole_shares_keep_to_the_limits_or_say_which_they_cross():
    target, prices = {"A": 0.2, "B": 0.05, "C": 0.3}, [30.0, 21.0, 7.0]
    mandate = Mandate(min_weight=0.05, max_weights={"A": 0.2}, max_gross=0.55)
    assert whole_shares(target, prices, 1000).shares.tolist() == [7, 2, 43]
    orders = whole_shares(target, prices, 1000, mandate=mandate)
    assert orders.shares.tolist() == [6, 3, 43] and not orders.crossed
    crossed = whole_shares(target, prices, 1000, mandate=replace(mandate, max_cash=0.45)).crossed
    assert [str(use.limit) for use in crossed] == ["At most 45% in cash"]


def test_no_holdings_is_all_cash():
    assert whole_shares({}, [], 50).cash == 50


@pytest.mark.parametrize(
    ("price", "amount", "cause"),
    [(np.nan, 1, "price"), (0, 1, "price"), (1, 0, "amount"), (1e-9, 1e12, "too many")],
)
def test_refuses_what_cannot_be_bought(price, amount, cause):
    with pytest.raises(EngineError, match=cause):
        whole_shares({"A": 1.0}, [price], amount)
