from dataclasses import replace

import numpy as np
import pytest

from engine import InfeasibleError, MaxReturn, MinRisk, optimise
from engine.analysis.certificate import objective_by_size
from engine.analysis.drop_or_add import drop_add
from engine.analysis.sparsity import beta_intervals
from engine.paper.bound_curves import smallest_weights
from tests.engine.explained import every_problem, problems, unfinished
from tests.engine.truth import all_supports, brute_force_optimum


@every_problem
def test_costs_and_gains_equal_brute_force_and_straddle_beta(model_type, restriction):
    checked = 0
    for path, base in problems(model_type, restriction):
        sharpe = all_supports(path.market, path.constraints)
        value = {frozenset(support): base.model.value(h) for support, h in sharpe.items()}
        for beta in base.beta * np.array([0.01, 1, 10, 1000]):
            try:
                portfolio = optimise(path, replace(base, beta=beta))
            except InfeasibleError:
                continue
            test = drop_add(portfolio, path.constraints)
            held = frozenset(portfolio.support) | path.constraints.always
            assert set(test.held) == held - path.constraints.always
            assert set(test.others) == set(range(6)) - held - path.constraints.never
            costs = [value[held - {i}] - value[held] for i in test.held]
            gains = [value[held] - value[held | {j}] for j in test.others]
            assert test.drop_costs == pytest.approx(costs, rel=1e-8, abs=1e-9)
            assert test.add_gains == pytest.approx(gains, rel=1e-8, abs=1e-9)
            assert not test.may_drop or (test.drop_costs >= beta).all()
            assert not test.may_add or (test.add_gains <= beta).all()
            checked += 1
    assert checked


@pytest.mark.parametrize("model_type", [MinRisk, MaxReturn])
def test_the_smallest_weight_stays_above_its_bound_at_every_beta(model_type):
    checked = 0
    for path, setting in problems(model_type, "free"):
        for each in smallest_weights(path, setting, beta_intervals(path, setting), 1e-6, 1e6):
            weights = optimise(path, replace(setting, beta=each.betas[4])).weights
            assert each.weight == pytest.approx(abs(weights[each.asset]))
            assert (each.bounds <= each.weight * (1 + 1e-9)).all()
            assert (np.diff(each.bounds) >= 0).all()
            checked += 1
    assert checked > 10


@pytest.mark.parametrize("model_type", [MinRisk, MaxReturn])
def test_the_objectives_by_size_bracket_the_optimum(model_type):
    for path, setting in problems(model_type, "free"):
        _, found, floor = objective_by_size(unfinished(path, 3), setting)
        best = brute_force_optimum(path.market, setting)[0]
        assert floor.min() - 1e-9 <= best <= found.min() + 1e-9
