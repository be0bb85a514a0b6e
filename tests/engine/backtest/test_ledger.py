"""Halts, exits and the borrow fee, against a ledger of shares and cash."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine import Mandate, MaxReturn, Setting
from engine.backtest import History, Plan, Rules, follow, run_backtest
from engine.backtest.window import Decision
from engine.market import Estimator
from tests.engine.backtest.test_backtest import NAMES, history, holdings
from tests.engine.backtest.test_mandates import FUND, bought, plan_for

PER_YEAR, LONGEST_HALT = 52, 13


def history_from(prices):
    """Row t of the returns leads from price t to price t + 1."""
    frame = pd.DataFrame(prices)
    returns = 100 * (frame / frame.shift() - 1).to_numpy()[1:]
    moves = 100 * (frame / frame.ffill().shift() - 1).to_numpy()[1:]
    cells = np.argwhere(np.isnan(returns) & np.isfinite(moves)).tolist()
    resumptions = {(row, asset): moves[row, asset] for row, asset in cells}
    return History(returns, NAMES[: frame.shape[1]], resumptions=resumptions)


def ledger(prices, targets, plan):
    """Wealth after each row. `targets` has the weights to buy at each of its prices."""
    rules, n_assets = plan.rules, prices.shape[1]
    marks = pd.DataFrame(prices).ffill().fillna(1.0).to_numpy()
    shares, cash, wealth = np.zeros(n_assets), 1.0, []
    for day in range(min(targets), max(targets) + rules.hold):
        price, quoted = marks[day], np.isfinite(prices[day])
        worth = cash + shares @ price
        if day in targets:
            target, waiting = targets[day].copy(), ~quoted & (shares != 0)
        wanted = shares.copy()
        if day in targets or not rules.drift:
            tied_up = (shares * price)[waiting & ~quoted].clip(min=0).sum()
            wanted[quoted] = (target * max(worth - tied_up, 0) / price)[quoted]
        wanted[waiting & quoted] = target[waiting & quoted] = 0
        traded = np.abs(wanted - shares) @ price
        cash -= (wanted - shares) @ price
        shares = wanted

        for asset in np.flatnonzero(quoted & np.isnan(prices[day + 1])):
            later = np.flatnonzero(np.isfinite(prices[day + 1 :, asset]))
            if later.size == 0 or later[0] > LONGEST_HALT:
                paid = price[asset] * (1 if later.size else 1 + rules.delisting_return / 100)
                traded += abs(shares[asset]) * paid
                cash += shares[asset] * paid
                shares[asset] = target[asset] = 0

        after_costs = 1 - rules.cost / 1e4 * traded / worth
        shares, cash = shares * after_costs, cash * after_costs
        cash *= 1 + plan.risk_free / 100 / PER_YEAR
        cash -= rules.borrow_fee / 100 / PER_YEAR * (-shares.clip(max=0) @ price)
        wealth.append(cash + shares @ marks[day + 1])
    return wealth


def followed(prices, targets, plan):
    decisions = {day: Decision(np.flatnonzero(x), x[x != 0]) for day, x in targets.items()}
    return follow(history_from(prices), plan, decisions)


def plan_with(**rules):
    return Plan(Setting(MaxReturn(10.0)), Rules(3, 5, **rules), Estimator(3.0, PER_YEAR))


@pytest.mark.parametrize("drift", [True, False])
@pytest.mark.parametrize("seed", range(25))
def test_the_accounts_agree_with_a_ledger_of_shares_and_cash(seed, drift):
    random = np.random.default_rng(seed)
    prices = 50 * np.cumprod(1 + random.normal(0, 0.03, (64, 6)), axis=0)
    for asset, length in enumerate([1, 4, LONGEST_HALT, LONGEST_HALT + 1, 99]):
        if seed:  # the first market has no gap
            first = random.integers(4, 55)
            prices[first : first + length, asset] = np.nan
            prices[first:, asset] *= random.uniform(0.3, 1.4)
    targets = {
        day: random.normal(0.1, 0.2, 6) * np.isfinite(prices[day - 1 : day + 1]).all(axis=0)
        for day in range(3, 59, 5)
    }
    plan = plan_with(drift=drift, cost=80, borrow_fee=30, delisting_return=-40)
    track = followed(prices, targets, plan)
    assert track.wealth == pytest.approx(ledger(prices, targets, plan), rel=1e-10)


def test_a_halted_holding_is_not_sold_at_a_rebalance_and_bears_the_move():
    prices = np.full((14, 2), 10.0)
    prices[6:10, 0], prices[10:, 0] = np.nan, [2, 4, 4, 4]
    plan = replace(plan_with(delisting_return=-100), estimator=Estimator(0.0, PER_YEAR))
    track = followed(prices, {3: np.array([0.5, 0.5]), 8: np.array([0.0, 1.0])}, plan)
    assert track.wealth == pytest.approx([1] * 6 + [0.6] * 4)
    assert track.traded == pytest.approx([1, 0, 0, 0, 0, 0, 0, 0.1 / 0.6, 0, 0])
    assert (track.halts, track.exits) == (1, ())


def test_a_price_carried_over_a_rebalance_is_no_price_to_sell_at():
    returns, carried = np.zeros((13, 2)), np.zeros((13, 2), dtype=bool)
    carried[6:9, 0], returns[9, 0] = True, -80
    one, other = (Decision(np.array([asset]), np.ones(1)) for asset in range(2))
    plan = replace(plan_with(), estimator=Estimator(0.0, PER_YEAR))
    track = follow(History(returns, ("A", "B"), carried=carried), plan, {3: one, 8: other})
    assert track.wealth[-1] == pytest.approx(0.2)


@pytest.mark.parametrize("limits", [{}, {"max_turnover": 0.5}, {"max_trades": 2}])
def test_no_choice_knows_whether_a_halt_will_end(limits):
    plan = plan_for(replace(FUND, **limits))
    plan = replace(plan, rules=replace(plan.rules, delisting_return=-60))
    prices = np.cumprod(np.vstack([np.ones(6), 1 + (history(3) + 0.2) / 100]), axis=0)
    asset = run_backtest(history_from(prices), plan).tracks["robust"].decisions[1].assets[0]
    results = []
    for resumes in (85, 999):
        gapped = prices.copy()
        gapped[75:resumes, asset] = np.nan
        results.append(run_backtest(history_from(gapped), plan))
    halted, delisted = (each.tracks["robust"] for each in results)
    assert halted.decisions[2].feasible
    assert holdings(halted)[:3] == holdings(delisted)[:3]
    assert (halted.halts, len(halted.exits), len(delisted.exits)) == (1, 0, 1)
    notes = " ".join(results[0].notes)
    assert "last price. That happened 0 times" in notes
    assert "bears the move. That happened 1 time" in notes


def test_a_limit_on_turnover_counts_from_the_weights_that_the_fee_left():
    plan = plan_for(Mandate(fully_invested=True, max_turnover=0.1), Setting(MaxReturn(60.0)))
    plan = replace(plan, constraints=replace(plan.constraints, long_only=False))
    charged = plan.with_charges(borrow_fee=20)
    track = run_backtest(History(history(1), NAMES), charged).tracks["robust"]
    assert bought(track).min() < -0.1
    assert track.traded[1:].max() == pytest.approx(0.1, abs=1e-6)
    assert charged.as_searched() != plan.as_searched()
