"""The rounding against a general integer solver, and the check against orders that are wrong."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from engine import EngineError, Group, Mandate
from engine.analysis import (
    Account,
    Position,
    ShortfallError,
    Terms,
    Trade,
    faults_in_orders,
    round_orders,
)

NO_LIMITS, FREE = Mandate(), Terms()


def rounded(weights, prices, cash, held=None, terms=FREE, mandate=NO_LIMITS):
    """The shares held afterwards, the cash, and the limits that are missed."""
    names = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"[: len(weights)]
    held = np.zeros(len(weights)) if held is None else np.array(held, float)
    positions = [Position(x, p, n, n * p) for x, p, n in zip(names, prices, held, strict=True)]
    found = round_orders(
        dict(zip(names, weights, strict=True)), Account(positions, cash), terms, mandate
    )
    by_asset = {trade.asset: trade.shares for trade in found.trades}
    traded = np.array([by_asset.get(name, 0.0) for name in names])
    left = cash - traded @ prices - terms.cost_rate * np.abs(traded) @ prices
    return (held + traded).tolist(), left, [str(use.limit) for use in found.crossed]


def test_rounds_to_the_nearest_share_when_there_is_cash_for_it():
    assert rounded([0.5, -0.2, 0.001], [30.0, 70.0, 500.0], 1000)[:2] == ([17, -3, 0], 700)


def test_gives_up_the_closest_call_to_stay_within_the_amount():
    # The ideal is 3.9, 3.55 and 2.55 shares, and the nearest would cost 1,100.
    assert rounded([0.39, 0.3551, 0.2549], [100.0] * 3, 1000)[:2] == ([4, 4, 2], 0)


def test_one_dear_share_is_paid_for_by_all_the_cheap_ones():
    shares, cash, _ = rounded([0.31, 0.23, 0.23, 0.23], [1200.0, 10.0, 10.0, 10.0], 3291)
    assert shares[0] == 1 and sorted(shares[1:]) == [69, 70, 70] and cash == 1


def test_a_weight_that_no_share_fits_is_spread_only_if_the_portfolio_holds_no_cash():
    prices = [5000.0, 10.0, 10.0]
    assert rounded([0.3, 0.4, 0.3], prices, 1000)[:2] == ([0, 55, 45], 0)
    assert rounded([0.2, 0.4, 0.3], prices, 1000)[:2] == ([0, 40, 30], 300)


def least_distance(aim, prices, wealth, lowest, highest):
    """Of positions and cash from their aims, by HiGHS: the variables are shares, and then gaps."""
    n, price, one = len(aim), np.diag(prices), np.eye(len(aim))
    limits = [
        LinearConstraint(np.hstack([price, -one]), ub=aim),
        LinearConstraint(np.hstack([price, one]), lb=aim),
        LinearConstraint([*prices, *np.zeros(n)], ub=wealth),
    ]
    bounds = Bounds([*lowest, *np.zeros(n)], [*highest, *np.full(n, np.inf)])
    costs, whole = [*-prices, *np.ones(n)], [1] * n + [0] * n
    return wealth + milp(costs, constraints=limits, integrality=whole, bounds=bounds).fun


def distances(seed, most_assets=9):
    """Ours and the least possible, as fractions of wealth, for a random small account."""
    random = np.random.default_rng(seed)
    n = random.integers(2, most_assets + 1)
    weights, prices = random.dirichlet(np.ones(n)), 10 ** random.uniform(0.7, 3.2, n)
    held = random.integers(0, 6, n) * (seed % 2)
    cash = 10 ** random.uniform(2.5, 4.5)
    wealth = cash + held @ prices
    shares, left, _ = rounded(weights, prices, cash, held)
    assert left >= -1e-9
    aim = weights * wealth
    buys = aim > held * prices
    least = least_distance(aim, prices, wealth, held * buys, np.where(buys, np.inf, held))
    return (np.abs(shares * prices - aim).sum() + left) / wealth, least / wealth


def test_whole_shares_are_as_close_as_an_integer_solver_gets():
    for seed in range(30):
        ours, least = distances(seed)
        assert ours == pytest.approx(least, abs=0.0025), seed


def test_whole_shares_keep_to_the_limits_or_say_which_they_cross():
    case = [0.2, 0.05, 0.3], [30.0, 21.0, 7.0], 1000
    mandate = Mandate(min_weight=0.05, max_weights={"A": 0.2}, max_gross=0.55)
    assert rounded(*case)[0] == [7, 2, 43]
    assert rounded(*case, mandate=mandate)[::2] == ([6, 3, 43], [])
    assert rounded(*case, mandate=replace(mandate, max_cash=0.45))[2] == ["At most 45% in cash"]
    shares, _, crossed = rounded(*case, mandate=Mandate(groups=[Group("G", "AC", most=0.5)]))
    assert 470 < 30 * shares[0] + 7 * shares[2] <= 500 and not crossed


def test_rounding_leaves_the_least_cash():
    case = [0.45, 0.45], [90.5, 91.0], 1000
    assert rounded(*case)[:2] == ([5, 5], 92.5)
    assert rounded(*case, mandate=Mandate(min_cash=0.1))[1] >= 100


def test_a_cost_is_raised_from_a_kept_holding_only_if_another_trade_is_allowed():
    # Selling all of B pays the withdrawal, and leaves nothing for its cost of 10.
    case = [1.0, 0.0], [10.0, 10.0], -1000, [100, 100], Terms(0.01)
    assert rounded(*case)[0] == [98, 0]
    with pytest.raises(ShortfallError) as refusal:
        rounded(*case, Mandate(max_trades=1))
    assert refusal.value.shortfall == pytest.approx(10)


@pytest.mark.parametrize("terms", [Terms(0.01), Terms(0.01, fractional=True), Terms(1.0)])
@pytest.mark.parametrize("size", [0.01, 1e13])
def test_the_smallest_and_largest_accounts_pass_the_check(size, terms):
    positions = [Position("A", 0.37, size, 0.37 * size), Position("B", 5.0, None, size / 3)]
    account = Account([*positions, Position("C", 7e5, 0.0, 0.0)], size / 7)
    weights = {"A": 0.1, "B": 0.5, "C": 0.4}
    trades = round_orders(weights, account, terms).trades
    assert faults_in_orders(trades, account, weights, terms) == []


def test_no_holdings_is_no_trade():
    assert round_orders({}, Account([], 50)).trades == []


@pytest.mark.parametrize(
    ("price", "amount", "cause"),
    [(0, 1, "price"), (1, 0, "amount"), (1e-9, 1e12, "too many")],
)
def test_refuses_what_cannot_be_bought(price, amount, cause):
    with pytest.raises(EngineError, match=cause):
        rounded([1.0], [price], amount)


ACCOUNT = Account(
    [
        Position("A", 10.0, 50.0, 500.0),
        Position("B", 20.0, 0.0, 0.0),
        Position("M", 5.0, None, 200.0),
        Position("X", None, 3.0, 100.0),
    ],
    cash=200.0,
)
WEIGHTS = {"A": 0.4, "B": 0.5}
SOUND = {"A": (-10, -100), "B": (25, 500), "M": (None, -200), "X": (-3, -100)}


@pytest.mark.parametrize(
    ("changes", "terms", "fault"),
    [
        ({}, FREE, None),
        ({"A": (-51, -510)}, FREE, "A ends short"),
        ({"M": (None, -200.5)}, FREE, "M ends short"),
        ({"M": (None, -199)}, FREE, "M ends long"),
        ({"M": (-40, -200)}, FREE, "not in the unit"),
        ({"B": (31, 620)}, FREE, "overdraw the account by 20.00"),
        ({"B": (30, 600)}, Terms(0.01), "overdraw the account by 10.00"),
        ({"B": (26, 520)}, FREE, "less than the mandate's least"),
        ({"B": (24.5, 490)}, FREE, "not in whole shares"),
        ({"B": (24.5, 490)}, Terms(fractional=True), None),
        ({"B": (25, 400)}, FREE, "not its shares times its price"),
        ({"B": (np.nan, np.nan)}, FREE, "not a number"),
        ({"X": (-3, -150)}, FREE, "not traded at its value"),
        ({"Z": (1, 1)}, FREE, "not in the account"),
        ({}, Terms(only="buy"), "A is sold"),
        ({}, Terms(only="sell"), "B is bought"),
    ],
)
def test_the_check_finds_each_kind_of_fault(changes, terms, fault):
    trades = [Trade(name, *sizes) for name, sizes in (SOUND | changes).items()]
    faults = faults_in_orders(trades, ACCOUNT, WEIGHTS, terms, min_cash=0.1)
    assert fault in " ".join(faults) if fault else faults == []


def test_the_check_finds_a_holding_whose_shares_and_value_disagree():
    account = Account([Position("A", 10.0, 50.0, 400.0)], 0.0)
    assert "not its shares times" in faults_in_orders([], account, {"A": 1.0}, FREE)[0]


def test_the_check_allows_the_portfolios_own_loan_and_no_more():
    def faults(shares):
        trades = [Trade(x, *sizes) for x, sizes in (SOUND | {"B": (shares, 20 * shares)}).items()]
        return faults_in_orders(trades, ACCOUNT, {"A": 0.4, "B": 0.8}, FREE)

    assert faults(40) == [] and "borrow 220.00" in faults(41)[0]
