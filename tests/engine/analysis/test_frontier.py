import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from engine import MaxReturn, MinRisk, Setting, market_from_moments, sharpe_path, solve
from engine.analysis.frontier import family, hyperbola, market_lines, sparse_frontier
from tests.engine.explained import every_problem, problems
from tests.engine.truth import brute_force_optimum, random_market


@every_problem
def test_frontier_points_equal_direct_solves(model_type, restriction):
    checked = 0
    for path, setting in problems(model_type, restriction):
        market = path.market
        for piece in sparse_frontier(path, setting, max_volatility=500):
            ends = piece.start * (1 + 1e-6) + 1e-4, piece.end * (1 - 1e-6)
            for point in [*map(piece.at, ends), *piece.round_points(300)]:
                there = replace(setting, model=model_type(point.goal, setting.model.gamma))
                assert brute_force_optimum(market, there, path.constraints)[1] == (*piece.assets,)
                weights = solve(market, there, path.constraints).weights
                volatility = math.sqrt(weights @ market.covariance @ weights)
                expected = market.risk_free + weights @ market.excess_mean
                assert point.volatility == pytest.approx(volatility)
                assert point.expected_return == pytest.approx(expected)
                worst = expected - setting.model.gamma * volatility
                assert point.worst_case_return == pytest.approx(worst)
                checked += 1
    assert checked


@pytest.mark.parametrize("model_type", [MinRisk, MaxReturn])
def test_the_pieces_leave_no_goal_out(model_type):
    for path, setting in problems(model_type, "free"):
        pieces = sparse_frontier(path, setting)
        assert all(first.end == second.start for first, second in pairwise(pieces))
        assert pieces[-1].end == math.inf
        assert (pieces[0].start == 0) == (model_type is MinRisk)


def test_free_holdings_give_the_line_of_all_assets():
    path = sharpe_path(random_market(2, 6))
    (piece,) = sparse_frontier(path, Setting(MaxReturn(1.0, 0.05)), 3.0)
    end = piece.at(piece.end)
    assert (piece.start, piece.size) == (0, 6)
    assert market_lines(path, 0.05, 3.0) == pytest.approx(
        (end.expected_return, end.worst_case_return)
    )


@every_problem
def test_a_family_varies_one_parameter(model_type, restriction):
    for path, setting in problems(model_type, restriction, 2):
        for gamma, member in family(path, setting, "gamma").items():
            assert member == replace(setting, model=model_type(0.9, gamma))
        for beta, member in family(path, setting, "beta").items():
            assert member == replace(setting, beta=beta)
        for k, member in family(path, setting, "max_assets").items():
            assert all(piece.size <= k for piece in sparse_frontier(path, member))


def test_the_hyperbola_has_the_least_variance_for_each_return():
    market, assets = random_market(4, 7), np.array([0, 2, 3, 5, 6])
    covariance = market.covariance[np.ix_(assets, assets)]
    rows = np.array([np.ones(5), market.mean[assets]])
    system = np.block([[covariance, rows.T], [rows, np.zeros((2, 2))]])
    volatilities, returns = hyperbola(market, assets).curve(4.0, 9)
    assert volatilities[[0, -1]] == pytest.approx(4.0)
    for volatility, mean in zip(volatilities, returns, strict=True):
        weights = np.linalg.solve(system, [0, 0, 0, 0, 0, 1, mean])[:5]
        assert volatility**2 == pytest.approx(weights @ covariance @ weights)


def test_the_hyperbola_of_one_asset_is_that_asset():
    volatility, mean = hyperbola(market_from_moments([3.0], [[4.0]]), np.array([0])).curve(9.0)
    assert volatility == pytest.approx(2.0)
    assert mean == pytest.approx(3.0)
