"""Mandates that need whole holdings to be counted, tiny weights, and swaps."""

import threading
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from engine import (
    Constraints,
    Group,
    InfeasibleError,
    LeastRisk,
    Mandate,
    MaxReturn,
    MinRisk,
    Setting,
    market_from_moments,
    solve,
)
from engine.problem import restrictions_of
from engine.search import MandateSearch
from engine.search.mandate import swaps
from engine.search.mandate.ledger import Ledger
from engine.search.mandate.problem import Problem
from engine.search.mandate.swapping import search_swaps
from tests.engine.mandate_truth import worst_breach
from tests.engine.truth import random_market

MARKET = random_market(5, 88)
SECTORS = [Group(f"S{g}", MARKET.names[g::11]) for g in range(11)]
FLOORS = Mandate(fully_invested=True, groups=[replace(each, least=0.05) for each in SECTORS])
EXACT = Mandate(fully_invested=True, min_weight=0.05, max_weight=0.05, groups=SECTORS)


@pytest.mark.parametrize("long_only", [False, True])
@pytest.mark.parametrize(("mandate", "size"), [(FLOORS, 10), (replace(EXACT, max_group=0.095), 20)])
def test_too_few_whole_holdings_are_proven_impossible_with_no_search(mandate, size, long_only):
    setting = Setting(LeastRisk(), max_assets=size)
    search = MandateSearch(MARKET, Constraints(long_only, mandate=mandate), setting)
    assert search.run(20, only=[setting]).is_impossible(setting)


def test_just_enough_holdings_give_one_from_each_sector():
    best = solve(
        MARKET,
        Setting(LeastRisk(), max_assets=11),
        Constraints(True, mandate=FLOORS),
        time_limit=0.5,
    )
    assert sorted(best.support % 11) == list(range(11))


@pytest.mark.parametrize("shrink", [1e-4, 1e-9])
@pytest.mark.parametrize(
    "model", [MaxReturn(0.6, 0.02), MinRisk(0.03, 0.02, "diagonal"), LeastRisk()]
)
def test_a_problem_in_tiny_weights_has_the_same_answer_in_them(model, shrink):
    market = random_market(2, 14)

    def best(unit):
        goal = {
            name: unit * getattr(model, name)
            for name in ("risk_budget", "excess_target")
            if hasattr(model, name)
        }
        floor = [Group("All", market.names, least=0.4 * unit)]
        limits = Mandate(min_weight=0.05 * unit, max_weight=0.3 * unit, groups=floor)
        setting = Setting(replace(model, **goal), max_assets=4)
        return solve(market, setting, Constraints(mandate=limits), time_limit=20)

    tiny = best(shrink)
    assert tiny.proven and tiny.weights / shrink == pytest.approx(best(1).weights, abs=1e-4)


def test_a_target_below_cash_is_solved_where_cash_is_forbidden():
    market = market_from_moments([-4, 2], [[100, 0], [0, 400]], "AB", risk_free=1)
    invested = Constraints(True, mandate=Mandate(fully_invested=True))
    assert solve(market, Setting(MinRisk(-2)), invested).weights == pytest.approx([0.5, 0.5])


def test_being_invested_is_no_restriction_against_a_benchmark():
    tracking = Constraints(True, mandate=Mandate(fully_invested=True, relative=True))
    assert [each.label for each in restrictions_of(MARKET, tracking, Setting(LeastRisk()))] == [
        "Long only"
    ]


@pytest.mark.parametrize(("shape", "limit"), [("diagonal", 0.5), ("box", 0.4)])
def test_a_gamma_that_is_too_large_says_what_would_work(shape, limit):
    market = market_from_moments([3, -8, 1], np.diag([100, 400, 100]) + 20 - 20 * np.eye(3))
    with pytest.raises(InfeasibleError) as error:
        solve(market, Setting(MinRisk(1, limit * 1.001, shape), max_assets=2))
    assert error.value.gamma_limit == pytest.approx(limit)
    assert solve(market, Setting(MinRisk(1, limit * 0.999, shape), max_assets=2)).proven
    cash = solve(market, Setting(MaxReturn(9, limit * 1.001, shape), max_assets=2))
    assert cash.proven and f"below {limit}" in cash.notes[0]


def test_the_published_four_asset_example():
    """Yin, Perchet and Soupé (2021), at a volatility of 10%."""
    upper = [366.0, 394.57, 49.19, 84.30, 562.0, 35.17, 70.45, 97.8, 94.24, 105.0]
    covariance = np.zeros((4, 4))
    covariance[np.triu_indices(4)] = upper
    market = market_from_moments([8.8, 10.905, 4.549, 4.714], np.maximum(covariance, covariance.T))
    published = {"diagonal": [14.9, 15.5, 37.7, 25.2], "covariance": [10.1, 23.8, 110.1, -49.9]}
    for shape, weights in published.items():
        best = solve(market, Setting(MaxReturn(10, 0.23, shape)))
        assert 100 * best.weights == pytest.approx(weights, abs=0.11)


@pytest.mark.parametrize("seed", range(4))
def test_the_tabu_search_finds_the_best_subset_and_its_value(seed):
    random = np.random.default_rng(seed)
    rows, linear, charge = (
        random.normal(size=(20, 14)),
        random.normal(size=14),
        random.random(14) / 50,
    )
    matrix, start, free = rows.T @ rows, np.arange(4), np.full(14, np.inf)

    def value(held):
        held = list(held)
        return charge[held].sum() - linear[held] @ np.linalg.solve(
            matrix[np.ix_(held, held)], linear[held]
        )

    walk = swaps.start_walk(matrix, linear, charge, start)
    swaps.tabu_search(matrix, -free, free, walk, random.integers(2, 6, 300))
    best, kept = min(combinations(range(14), 4), key=value), walk.best_values.argmin()
    assert sorted(walk.best_sets[kept]) == list(best)
    assert walk.best_values[kept] == pytest.approx(value(best) - value(start))


@pytest.mark.parametrize(
    ("model", "long_only", "limits"),
    [
        (LeastRisk(), True, {}),
        (MaxReturn(1.2, 0.02), True, {"max_weight": 0.25, "min_weight": 0.05}),
        (MaxReturn(1.2, 0.05, "diagonal"), False, {"max_gross": 1.6}),
        (MinRisk(0.01, 0.01, "box"), True, {"groups": SECTORS, "max_group": 0.3}),
        (MaxReturn(1.2), True, {"current": {MARKET.names[0]: 0.2}, "trade_cost": 1.0}),
    ],
)
def test_swaps_alone_bring_a_poor_portfolio_most_of_the_way(model, long_only, limits):
    constraints = Constraints(long_only, mandate=Mandate(fully_invested=True, **limits))
    best = solve(MARKET, Setting(model, max_assets=6), constraints, time_limit=1)
    problem, random = Problem(MARKET, constraints), np.random.default_rng(0)
    ledger = Ledger(problem, model, 0)
    while ledger.value[6] == np.inf:
        ledger.offer(np.sort(random.choice(88, 6, replace=False)), np.ones(6))
    poor = ledger.value[6]
    for _ in range(8):
        search_swaps(ledger, 6, problem.root((0, 6), 0.0), random, threading.Event())
    assert ledger.value[6] - best.objective < 0.25 * (poor - best.objective)
    weights = ledger.path(0).direction(6)
    assert worst_breach(replace(best, weights=weights), constraints) < 1e-8
