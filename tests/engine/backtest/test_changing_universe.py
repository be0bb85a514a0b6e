"""Assets that list, leave and fail, against accounts worked by hand."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Constraints, LeastRisk, Mandate, MaxReturn, Setting, estimate_market, solve
from engine.backtest import History, Plan, Rules, run_backtest
from engine.backtest.track import follow
from engine.backtest.window import Decision
from engine.market import Estimator
from engine.problem import Exposure
from tests.engine.backtest.test_backtest import NAMES, history, holdings
from tests.engine.backtest.test_mandates import FUND, SETTING, bought, plan_for

GAP = np.nan
# B fails after row 5, and C lists in row 1.
SMALL = History(
    np.array(
        [
            [1, 2, 1, 3, 1, 10, 0, 5, 0],
            [2, 1, 3, 1, 2, -20, GAP, GAP, GAP],
            [GAP, 1, 2, 3, 2, 4, 1, 10, -10],
        ]
    ).T,
    ("A", "B", "C"),
)


def small_plan(**rules):
    return Plan(Setting(MaxReturn(10.0)), Rules(5, 2, **rules), Estimator(0.0, 100))


@pytest.mark.parametrize(
    ("delisting", "wealth"),
    [(0, [0.95, 0.95, 1.02125, 0.969]), (-50, [0.95, 0.75, 0.80625, 0.765])],
)
def test_equal_weights_worked_by_hand(delisting, wealth):
    result = run_backtest(SMALL, small_plan(delisting_return=delisting))
    track = result.tracks["equal_weights"]
    assert holdings(track) == [{0: 0.5, 1: 0.5}, {0: 0.5, 2: 0.5}]
    assert track.wealth == pytest.approx(wealth)
    assert track.exits == ((6, 1, pytest.approx(0.40 / 0.95)),)
    assert result.n_eligible.tolist() == [2, 2]


def test_a_forced_sale_pays_the_trading_cost():
    track = run_backtest(SMALL, small_plan(cost=100)).tracks["equal_weights"]
    assert track.wealth[1] == pytest.approx(0.99 * (0.95 - 0.01 * 0.40))


def test_a_short_sale_pays_the_borrow_fee_until_it_is_closed():
    short = {5: Decision(np.array([1]), np.array([-0.5]))}
    track = follow(SMALL, small_plan(borrow_fee=200), short)  # 2% a row
    assert track.excess == pytest.approx([10 - 0.5 * 2, 0])


def ragged(seed):
    returns = history(seed) + 0.2
    returns[:30, 0], returns[90:, 1], returns[65:68, 2] = GAP, GAP, GAP
    return returns


@pytest.mark.parametrize("limits", [None, {}, {"max_turnover": 0.4}, {"max_trades": 2}])
@pytest.mark.parametrize("later", ["returns", "exit", "gap"])
def test_no_later_row_changes_an_earlier_portfolio(limits, later):
    plan = plan_for(Mandate() if limits is None else replace(FUND, **limits))
    before = run_backtest(History(ragged(3), NAMES), plan).tracks["robust"]
    other, held = ragged(3), before.decisions[2].assets[0]  # which is bought before row 80
    if later == "returns":
        other[80:] *= -2
    else:
        other[80 : None if later == "exit" else 81, held] = GAP
    after = run_backtest(History(other, NAMES), plan).tracks["robust"]
    assert holdings(after)[:3] == holdings(before)[:3]
    assert after.excess[:40].tolist() == before.excess[:40].tolist()
    assert after.excess[40] != before.excess[40]


def test_a_price_carried_to_the_end_of_a_window_is_not_known_to_resume():
    carried = np.zeros((125, 6), dtype=bool)
    carried[39, 3] = carried[50, 4] = True
    result = run_backtest(History(history(), NAMES, carried=carried), plan_for(FUND))
    assert result.n_eligible.tolist() == [5, 6, 6, 6]


def test_each_window_is_a_direct_solve_among_those_listed_throughout():
    returns = ragged(1)
    track = run_backtest(History(returns, NAMES), plan_for(FUND)).tracks["robust"]
    for start, weights in zip(range(40, 101, 20), bought(track), strict=True):
        past = returns[start - 40 : start]
        listed = np.isfinite(past).all(axis=0)
        market = estimate_market(past[:, listed], periods_per_unit=252)
        best = solve(market, SETTING, Constraints(True, mandate=FUND))
        assert weights[listed] == pytest.approx(best.weights, abs=1e-5)
        assert not weights[~listed].any()


@pytest.mark.parametrize("limit", [{"max_turnover": 0.0}, {"max_trades": 0}])
def test_a_forced_sale_uses_up_no_limit_on_trading(limit):
    plan = plan_for(Mandate(min_cash=0.0, max_weight=0.5, **limit), Setting(MaxReturn(99.0)))
    returns = history(1) + 0.5
    first = run_backtest(History(returns, NAMES), plan).tracks["robust"].decisions[0].assets
    returns[50:, first[0]] = GAP
    returns[40:, first[1:]] = -0.01 * np.abs(returns[40:, first[1:]])  # they stay under their cap
    returns[40:50, first[0]] = returns[40:50, first[1]]
    track = run_backtest(History(returns, NAMES), plan).tracks["robust"]
    assert [each.asset for each in track.exits] == [first[0]]
    assert track.decisions[1].feasible
    assert track.decisions[1].assets.tolist() == first[1:].tolist()


def test_a_limit_on_trades_holds_at_every_rebalance_after_the_first():
    def trades(**limit):
        returns = history(1)
        track = run_backtest(History(returns, NAMES), plan_for(replace(FUND, **limit)))
        weights = bought(track.tracks["robust"])
        money = weights[:-1] * [np.prod(1 + returns[s : s + 20] / 100, 0) for s in (40, 60, 80)]
        return np.abs(weights[1:] - money / money.sum(axis=1, keepdims=True))

    assert (trades() > 1e-6).sum(axis=1).max() > 2
    assert (trades(max_trades=2) > 1e-6).sum(axis=1).max() == 2
    assert 0 < trades()[trades() > 1e-6].min() < 0.3
    assert (sizes := trades(min_trade=0.3))[sizes > 1e-6].min() > 0.3 - 1e-6


def test_betas_are_estimated_again_in_each_window():
    returns, index = history(2), history(2)[:, :3].mean(axis=1)
    mandate = replace(FUND, exposures=[Exposure("beta", {}, 0.9, 0.9, of_index=True)])
    plan = plan_for(mandate, Setting(LeastRisk()))
    track = run_backtest(History(returns, NAMES, index=index), plan).tracks["robust"]
    for start, weights in zip(range(40, 101, 20), bought(track), strict=True):
        rows = slice(start - 40, start)
        assert np.polyfit(index[rows], returns[rows] @ weights, 1)[0] == pytest.approx(0.9)
