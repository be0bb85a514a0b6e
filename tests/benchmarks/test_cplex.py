"""The models that CPLEX is timed on are the problems that we solve."""

import pytest

from benchmarks.peer_solvers.cplex_mandate import solve_by_cplex
from sparse_frontier.engine import (
    Constraints,
    Group,
    LeastRisk,
    Mandate,
    MaxReturn,
    MinRisk,
    Setting,
    solve,
)
from sparse_frontier.engine.market import Estimator
from sparse_frontier.study.posing.problems import Problem
from tests.engine.truth import random_market


@pytest.mark.parametrize("perspective", [False, True])
@pytest.mark.parametrize(
    "model",
    [
        MaxReturn(1.0, 0.01),
        MinRisk(0.02, 0.01),
        LeastRisk(),
        MaxReturn(1.0, 0.02, "diagonal"),
        MinRisk(0.02, 0.01, "box"),
    ],
)
def test_cplex_reaches_our_objective(model, perspective):
    pytest.importorskip("cplex", reason="CPLEX is an optional peer")
    market = random_market(2, 8)
    mandate = Mandate(
        fully_invested=True,
        min_weight=0.1,
        max_weight=0.6,
        max_gross=1.4,
        max_turnover=1.8,
        trade_cost=0.5,
        max_trades=3,
        min_trade=0.15,
        current={market.names[0]: 1.0},
        groups=[Group("G", market.names[:4], 0.2, 0.7)],
    )
    problem = Problem(
        Estimator(), market, Setting(model, 0.001, 4), Constraints(mandate=mandate), None
    )
    theirs = solve_by_cplex(problem, 60, perspective)
    assert theirs.proven
    assert theirs.objective == pytest.approx(
        solve(market, problem.setting, problem.given).objective, rel=1e-4
    )
