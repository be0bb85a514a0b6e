"""Frontiers and "drop or add" under a mandate, against direct solves and a general solver."""

from dataclasses import replace

import numpy as np
import pytest

from engine import Constraints, LeastRisk, Mandate, MaxReturn, MinRisk, Setting, solve
from engine.analysis import FrontierSearch, drop_add
from tests.engine.mandate_truth import best_between
from tests.engine.truth import all_supports, random_market

MARKET = random_market(2, 12)
FUND = Constraints(True, mandate=Mandate(fully_invested=True, min_weight=0.05, max_weight=0.6))


@pytest.mark.parametrize(
    "setting",
    [
        Setting(MaxReturn(1.0, 0.01), beta=0.002),
        Setting(MinRisk(0.02, 0.01), max_assets=3),
        Setting(LeastRisk(0.01), max_assets=4),
    ],
)
def test_frontier_points_equal_direct_solves_even_when_paused(setting):
    search = FrontierSearch(MARKET, FUND, setting, edge=3.0, n_points=12)
    while not search.done:
        frontier = search.run(0.001)
    assert len(frontier.points) >= 10
    for point in frontier.points:
        assert (point.setting.beta, point.setting.max_assets) == (setting.beta, setting.max_assets)
        direct = solve(MARKET, point.setting, FUND)
        assert point.proven and point.objective == pytest.approx(direct.objective, rel=2e-6)
    held = [[tuple(point.support) for point in piece] for piece in frontier.pieces]
    assert len(held) > 1 and all(len(set(piece)) == 1 for piece in held)
    calmest = solve(MARKET, replace(setting, model=LeastRisk(), beta=0), FUND)
    assert frontier.least_risk.volatility == pytest.approx(calmest.volatility)


def test_the_best_sharpe_ratio_is_found_between_the_points():
    invested = Constraints(True, mandate=Mandate(fully_invested=True))
    frontier = FrontierSearch(MARKET, invested, Setting(MaxReturn(1.0), max_assets=3), 5.0, 4).run()
    supports = all_supports(MARKET, Constraints(long_only=True))
    best = max(sharpe for support, sharpe in supports.items() if len(support) <= 3)
    assert frontier.best_sharpe.sharpe == pytest.approx(best, rel=2e-5)
    assert max(point.sharpe for point in frontier.points) < best * (1 - 1e-4)


def test_an_impossible_mandate_has_an_empty_frontier():
    search = FrontierSearch(MARKET, FUND, Setting(MaxReturn(1.0), max_assets=1), 3.0)
    assert search.run().points == () and search.done


def test_drop_or_add_keeps_to_the_mandate():
    setting = Setting(MaxReturn(0.9, 0.01), beta=0.004)
    best = solve(MARKET, setting, FUND)
    test, held = drop_add(best, FUND), best.weights != 0

    def objective(flipped=None):
        inside = held ^ (np.arange(12) == flipped)
        return best_between(MARKET, setting.model, FUND.mandate, 0.05 * inside, 0.6 * inside)

    assert test.drop_costs == pytest.approx(
        [objective(i) - objective() for i in test.held], abs=1e-7
    )
    gains = [max(objective() - objective(i), 0) for i in test.others]
    assert test.add_gains == pytest.approx(gains, abs=1e-7)
    assert test.add_gains.max() <= setting.beta <= test.drop_costs.min()
