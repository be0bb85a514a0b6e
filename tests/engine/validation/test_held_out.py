"""Held-out Sharpe ratios, against enumeration, reference figures and markets with known truth."""

import threading
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from data import load_files, load_sample, simulate_market
from engine import (
    Constraints,
    EngineError,
    LeastRisk,
    Mandate,
    MaxReturn,
    MinRisk,
    Setting,
    market_from_moments,
)
from engine.market import Estimator
from engine.validation import FoldSearch, Procedure, weigh_evidence
from tests.engine.truth import all_supports

P2 = Setting(MaxReturn(10))
RETURNS = simulate_market(5, 203, seed=4).returns + 0.1
RUNS = [(0, 41), (41, 81), (81, 122), (122, 162), (162, 203)]
PLAIN = Procedure(tuple("ABCDE"), Estimator(5.04, 252))


def evidence(returns, procedure, setting=P2, sizes=None, **limits):
    fits = FoldSearch(returns, procedure, setting).run(setting, sizes or (), **limits)
    sizes = sizes or range(1, returns.shape[1] + 1)
    return weigh_evidence(returns, procedure, fits, setting, sizes)


def enumerated(size, model, constraints, screen):
    """The fitted and held-out ratios of `RETURNS`, and the runs held, from every support."""
    earned, fitted = [], []
    for start, stop in RUNS:
        rest = np.vstack([RETURNS[:start], RETURNS[stop:]])
        mean, matrix = 252 * rest.mean(axis=0) - 5.04, 252 * np.cov(rest.T)
        weak = set(np.flatnonzero(np.abs(mean) / np.sqrt(np.diag(matrix)) <= (screen or -1)))
        allowed = replace(constraints, never=constraints.never | weak)
        supports = all_supports(market_from_moments(mean, matrix), allowed)
        sharpe, held = max((h, list(s)) for s, h in supports.items() if len(s) <= size)
        weights = np.zeros(5)
        if sharpe > model.gamma:
            risk = 10 if isinstance(model, MaxReturn) else 8 / (sharpe - model.gamma)
            weights[held] = risk / sharpe * np.linalg.solve(matrix[np.ix_(held, held)], mean[held])
            fitted.append(sharpe)
        earned += list((RETURNS[start:stop] - 0.02) @ weights)
    return np.mean(fitted), np.sqrt(252) * np.mean(earned) / np.std(earned, ddof=1), len(fitted)


@pytest.mark.parametrize(
    ("model", "constraints", "screen"),
    [
        (MaxReturn(10), Constraints(), None),
        (MinRisk(8, 0.3), Constraints(always=frozenset({3}), never=frozenset({0})), None),
        (MaxReturn(10, 1.0), Constraints(), 1.0),
        (MaxReturn(10, 1.5), Constraints(), None),
    ],
)
def test_the_figures_are_those_of_enumeration(model, constraints, screen):
    procedure = replace(PLAIN, constraints=constraints, screen_gamma=screen)
    found = evidence(RETURNS, procedure, Setting(model))
    assert found.proven and found.sizes
    for each in found.sizes:
        expected = enumerated(each.size, model, constraints, screen)
        assert (each.fitted, each.held_out, each.runs_held) == pytest.approx(expected)
    equal = np.delete(RETURNS, list(constraints.never), axis=1).mean(axis=1) - 0.02
    assert found.equal_weights == pytest.approx(np.sqrt(252) * equal.mean() / equal.std(ddof=1))
    assert model.gamma < 1.5 or any(each.runs_held < 5 for each in found.sizes)


@pytest.mark.parametrize("size", [1, 3])
def test_a_mandate_and_its_trading_cost_apply_to_every_fit(size):
    earned = []
    for start, stop in RUNS:
        matrix = np.cov(np.vstack([RETURNS[:start], RETURNS[stop:]]).T)
        options = [
            (np.linalg.solve(matrix[np.ix_(held, held)], np.ones(size)), list(held))
            for held in combinations(range(5), size)
        ]
        direction, held = max(options, key=lambda option: option[0].sum())  # the least variance
        weights = direction / direction.sum()
        earned += list((RETURNS[start:stop, held] - 0.02) @ weights - 3 * abs(weights).sum() / 252)
    invested = Constraints(mandate=Mandate(fully_invested=True, trade_cost=300))
    procedure = replace(PLAIN, constraints=invested)
    (found,) = evidence(RETURNS, procedure, Setting(LeastRisk()), [size]).sizes
    risk = np.sqrt(252) * np.std(earned, ddof=1)
    assert found.proven and found.volatility == pytest.approx(risk, rel=1e-4)
    assert found.held_out == pytest.approx(252 * np.mean(earned) / risk, rel=1e-3)


def test_sizes_that_a_mandate_rules_out_are_not_listed():
    capped = Constraints(True, mandate=Mandate(fully_invested=True, max_weight=0.4))
    found = evidence(RETURNS, replace(PLAIN, constraints=capped), Setting(MaxReturn(50)))
    assert found.proven and [each.size for each in found.sizes] == [3, 4, 5]


@pytest.mark.parametrize(
    ("panel", "mean", "expected"),
    [
        (None, "sample", [1.1476, 0.6312, 1.6389, 0.5544, 1.7229, 0.4149, 1.0349]),
        (None, "shrunk", [0.8056, 0.5826, 1.0326, 0.8863, 1.0739, 0.7789, 1.0349]),
        ("sp500_28", "sample", [0.8601, 0.5134, 1.2779, 0.7150, 1.4570, 0.5805, 0.6745]),
        ("sp500_28", "shrunk", [0.5672, 0.2526, 0.6613, 0.4613, 0.6863, 0.5912, 0.6745]),
    ],
)
def test_reference_figures(panel, mean, expected, request):
    if panel is None:
        table = load_sample()
    else:
        table = load_files(request.getfixturevalue("shared") / f"data/{panel}_daily_prices.csv.gz")
    found = evidence(
        table.returns, Procedure(table.names, Estimator(0, 252, mean=mean)), sizes=[1, 6, 20]
    )
    figures = [figure for each in found.sizes for figure in (each.fitted, each.held_out)]
    assert [*figures, found.equal_weights] == pytest.approx(expected, abs=5.1e-5)


@pytest.mark.parametrize(
    ("panel", "expected"),
    [(None, [1.4308, 0.8690, 1.6017, 0.7389]), ("sp500_28", [1.0481, 0.8234, 1.1392, 0.8370])],
)
def test_reference_figures_with_diagonal_uncertainty(panel, expected, request):
    table = load_sample()
    if panel:
        table = load_files(request.getfixturevalue("shared") / f"data/{panel}_daily_prices.csv.gz")
    procedure = Procedure(table.names, Estimator(0, 252))
    found = evidence(table.returns, procedure, Setting(MaxReturn(15, 0.6, "diagonal")), [3, 6])
    figures = [figure for each in found.sizes for figure in (each.fitted, each.held_out)]
    assert figures == pytest.approx(expected, abs=6e-5)


@pytest.mark.parametrize(
    "estimates",
    [{}, {"estimator": Estimator(5.04, 252, "factor", "shrunk")}, {"screen_gamma": 0.8}],
)
def test_a_run_s_own_rows_never_affect_the_portfolio_held_through_it(estimates):
    def portfolios(returns):
        fits = FoldSearch(returns, replace(PLAIN, **estimates), P2).run(P2)
        return [fit.fold.run for fit in fits], [[f.weights(P2, k) for k in (1, 3, 5)] for f in fits]

    runs, before = portfolios(RETURNS)
    assert [row for run in runs for row in range(203)[run]] == list(range(203))
    for changed, run in enumerate(runs):
        other = RETURNS.copy()
        other[run] = np.random.default_rng(changed).normal(0.6, 3, other[run].shape)
        same = list(map(np.allclose, before, portfolios(other)[1]))
        assert same == [fold == changed for fold in range(5)]


def test_with_true_means_of_zero_only_the_fitted_ratio_is_far_from_zero():
    found = []
    for seed in range(16):
        table = simulate_market(12, 1000, seed)
        procedure = Procedure(table.names, Estimator(0, 252))
        found += evidence(table.returns - table.true_mean, procedure, sizes=[5]).sizes
    error = np.sqrt(252 / 1000)
    assert abs(np.mean([each.held_out for each in found])) < 0.6 * error
    assert np.mean([each.fitted for each in found]) > 3 * error


@pytest.mark.parametrize("mean", ["sample", "implied"])
@pytest.mark.slow
def test_the_error_is_the_spread_of_the_held_out_ratio_over_histories(mean):
    """With sample means the spread is 1.4 times that of fixed weights. Implied ones add nothing."""
    procedure = Procedure(tuple("ABCDE"), Estimator(mean=mean, premium=0.1))
    scores = []
    for seed in range(120):
        returns = np.random.default_rng(seed).normal(size=(200, 5))
        [found] = evidence(returns, procedure, sizes=[5]).sizes
        scores.append(found.held_out / found.error)
    assert np.std(scores) == pytest.approx(1, abs=0.17)


def test_sizes_that_are_equally_good_are_seldom_told_apart():
    procedure = Procedure(tuple("ABCDE"), Estimator())
    told_from_equal_weights = told_apart = 0
    for seed in range(100):
        returns = np.random.default_rng(seed).normal(size=(200, 5))
        found = evidence(returns, procedure, sizes=[1, 4])
        told_apart += not all(each.like_best for each in found.sizes)
        told_from_equal_weights += not found.like_equal_weights
    assert max(told_apart, told_from_equal_weights) <= 6


@pytest.mark.parametrize(
    "limit", [{"max_turnover": 0.1}, {"max_trades": 1}, {"min_trade": 0.4}, {"trade_cost": 500}]
)
def test_todays_holdings_change_no_held_out_figure(limit):
    def found(**trading):
        constraints = Constraints(True, mandate=Mandate(fully_invested=True, **trading))
        procedure = replace(PLAIN, constraints=constraints)
        return evidence(RETURNS, procedure, Setting(MaxReturn(50)), [2])

    from_cash = found(trade_cost=limit.get("trade_cost", 0))
    assert from_cash.sizes
    assert found(current={"A": 0.5, "B": 0.5}, **limit) == from_cash
    assert found(current={"E": 1.0}, **limit) == from_cash


def test_half_in_cash_is_set_against_half_of_equal_weights():
    def found(max_cash):
        procedure = replace(PLAIN, constraints=Constraints(mandate=Mandate(max_cash=max_cash)))
        return evidence(RETURNS, procedure, Setting(LeastRisk()), [3])

    half, whole = found(0.5), found(0.0)
    assert (half.best.net_exposure, whole.best.net_exposure) == (0.5, 1.0)
    assert half.best.volatility == pytest.approx(whole.best.volatility / 2, rel=1e-4)
    assert half.volatility_to_beat(half.best) == pytest.approx(
        np.sqrt(252) * RETURNS.mean(axis=1).std(ddof=1) / 2
    )


def test_sizes_are_told_apart_where_the_truth_differs():
    returns = np.random.default_rng(0).normal([0.3, 0.3, 0.3, 0, 0], 1, (3000, 5))
    found = evidence(returns, Procedure(tuple("ABCDE"), Estimator()))
    assert [each.like_best for each in found.sizes[:4]] == [False, False, True, True]
    assert found.beats_luck and not found.like_equal_weights


def test_a_stopped_search_marks_its_fits_and_can_go_on():
    table = load_sample()
    procedure, stopped = Procedure(table.names, Estimator()), threading.Event()
    stopped.set()
    assert not evidence(table.returns, procedure, cancel=stopped).proven
    search = FoldSearch(table.returns, procedure, P2)
    assert not all(fit.proven(P2, 6) for fit in search.run(P2, time_limit=0))
    assert not search.settled(P2)
    assert all(fit.proven(P2, 6) for fit in search.run(P2))


def test_an_asset_that_moves_only_in_one_run_is_not_held_through_it():
    returns = RETURNS.copy()
    returns[41:, 0] = 0
    fits = FoldSearch(returns, PLAIN, P2).run(P2)
    assert ["A" in fit.fold.market.names for fit in fits] == [False, True, True, True, True]
    assert weigh_evidence(returns, PLAIN, fits, P2, [5]).sizes[0].runs_held == 5


def test_too_few_rows_are_refused():
    with pytest.raises(EngineError, match="at least 10"):
        FoldSearch(RETURNS[:9], PLAIN, P2)
