import math
from dataclasses import replace

import numpy as np
import pytest

from engine import (
    Constraints,
    InfeasibleError,
    MaxReturn,
    MinRisk,
    Setting,
    market_from_moments,
    optimise,
    sharpe_path,
)
from engine.analysis.sparsity import (
    beta_intervals,
    holdings_map,
    size_map,
    skipped_sizes,
    threshold_map,
    thresholds,
)
from engine.common.rounding import round_within
from tests.engine.explained import every_problem, problems, unfinished
from tests.engine.truth import brute_force_optimum, random_market


def true_support(path, setting, beta):
    return brute_force_optimum(path.market, replace(setting, beta=beta), path.constraints)[1]


def just_inside(interval):
    return interval.low * (1 + 1e-6) + 1e-12, min(interval.high * (1 - 1e-6), 1e6)


@every_problem
def test_brute_force_holds_each_interval_s_assets_up_to_both_ends(model_type, restriction):
    checked = 0
    for path, setting in problems(model_type, restriction):
        held = set()
        for interval in beta_intervals(path, setting):
            assert interval.proven
            held = (held | set(interval.enters)) - set(interval.leaves)
            for beta in (*just_inside(interval), interval.typical_beta or 1e-12):
                assert set(true_support(path, setting, beta)) == set(interval.assets) == held
                checked += 1
    assert checked


@every_problem
def test_thresholds_are_exact_and_the_sufficient_ones_never_lower(model_type, restriction):
    for path, setting in problems(model_type, restriction):
        found = thresholds(path, setting)
        assert (found.sufficient >= found.least * (1 - 1e-12)).all()
        for k, least in zip(found.sizes, found.least, strict=True):
            if math.isfinite(least):
                assert len(true_support(path, setting, least * (1 + 1e-6))) <= k
            assert len(true_support(path, setting, min(least * (1 - 1e-6), 1e6))) > k


@every_problem
def test_the_map_over_beta_and_gamma_equals_direct_solves(model_type, restriction):
    for path, setting in problems(model_type, restriction, 3):
        gammas = path.sharpe[-1] * np.array([0, 0.5, 0.9, 1.1])
        betas = setting.beta * np.geomspace(0.01, 1000, 7)
        sizes = size_map(path, setting, gammas, betas, threshold_map(path, setting, gammas))
        for (g, b), size in np.ndenumerate(sizes):
            there = replace(setting, model=model_type(0.9, gammas[g]), beta=betas[b])
            if size < 0:
                with pytest.raises(InfeasibleError):
                    optimise(path, there)
            else:
                optimise(path, there)
                assert len(true_support(path, there, betas[b])) == size


@pytest.mark.parametrize("model_type", [MinRisk, MaxReturn])
def test_an_unfinished_path_claims_only_what_is_true(model_type):
    claims = []
    for path, setting in problems(model_type, "free", 12):
        rough = unfinished(path, 3)
        for interval in beta_intervals(rough, setting):
            claims.append(interval.proven)
            for beta in just_inside(interval) if interval.proven else ():
                assert set(true_support(path, setting, beta)) == set(interval.assets)
        found = thresholds(rough, setting)
        for k, beta in zip(found.sizes, found.sufficient, strict=True):
            assert math.isinf(beta) or len(true_support(path, setting, beta * (1 + 1e-9))) <= k
    assert set(claims) == {True, False}


def test_no_beta_selects_half_of_a_hedge():
    path = sharpe_path(market_from_moments([1.0, 1.1], [[1, -0.9], [-0.9, 1]]))
    assert skipped_sizes(path, Setting(MaxReturn(1.0))) == [1]
    assert skipped_sizes(path, Setting(MaxReturn(1.0), max_assets=1)) == []


def test_an_impossible_setting_has_no_intervals():
    path = sharpe_path(random_market(0, 5), Constraints(always=frozenset([0, 1])))
    for setting in Setting(MinRisk(1.0, 9.0)), Setting(MaxReturn(1.0), max_assets=1):
        assert beta_intervals(path, setting) == ()
        assert thresholds(path, setting).sizes.size == 0


def test_the_holdings_map_has_the_signed_weights_of_each_size():
    path = sharpe_path(random_market(1, 7))
    assets, shares = holdings_map(path, range(1, 6))
    assert assets[0] == path.supports[1][0]
    for k in range(1, 6):
        weights = optimise(path, Setting(MaxReturn(2.0), max_assets=k)).weights
        assert shares[:, k - 1] == pytest.approx(weights[assets] / np.abs(weights).sum())
        assert np.count_nonzero(shares[:, k - 1]) == k


def test_rounding_takes_more_digits_only_to_stay_inside():
    assert round_within(0.2345, 0.1, 0.4) == 0.23
    assert round_within(0.2345, 0.23, 0.24) == 0.234
