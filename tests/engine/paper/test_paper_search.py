import threading
from itertools import combinations

import numpy as np
import pytest

from engine import Constraints, EngineError, InfeasibleError, MaxReturn, MinRisk, Setting, solve
from engine.market.max_sharpe import tangency
from engine.paper import paper_search, run
from tests.engine.truth import KINDS, all_supports, brute_force_optimum, random_market


def settings_for(market):
    """From γ = 0 to a γ that every single asset fails, and from dense to all cash."""
    best = tangency(market, np.arange(market.n_assets))[0]
    for gamma in (0.0, 0.3 * best, 0.9 * best):
        for share in (0.0, 0.003, 0.05, 2.0):
            yield Setting(MaxReturn(2.0, gamma), share * 2 * (best - gamma))
            yield Setting(MinRisk(0.01, gamma), share * (0.01 / (best - gamma)) ** 2)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(2))
def test_equals_brute_force_and_the_engine_with_the_rule_on_and_off(kind, seed):
    market = random_market(seed, 7, kind)
    for setting in settings_for(market):
        truth = brute_force_optimum(market, setting)[0]
        on, off = (paper_search(market, setting, pruning=rule) for rule in (True, False))
        for result in (on, off):
            assert result.portfolio.proven
            assert result.portfolio.objective == pytest.approx(truth, rel=1e-6, abs=0)
        assert on.portfolio.objective == pytest.approx(solve(market, setting).objective, rel=1e-6)
        assert on.nodes <= off.nodes


def test_the_rule_saves_nodes():
    market, setting = random_market(1, 12), Setting(MaxReturn(1.0), 0.01)
    assert paper_search(market, setting).nodes < paper_search(market, setting, pruning=False).nodes


@pytest.mark.parametrize("factor", [1e-8, 252.0, 1e8])
def test_units_change_neither_the_answer_nor_the_tree(factor):
    market = random_market(3, 9)
    for setting in settings_for(market):
        base = paper_search(market, setting)
        scaled = paper_search(market.rescaled(factor), setting.rescaled(factor))
        assert scaled.portfolio.weights == pytest.approx(base.portfolio.weights)
        assert scaled.nodes == base.nodes


@pytest.mark.parametrize("seed", range(3))
def test_a_stopped_or_warm_started_search_brackets_the_optimum(seed):
    market, lost = random_market(seed, 8), 0
    for setting in settings_for(market):
        truth = brute_force_optimum(market, setting)[0]
        slack = 1e-9 * abs(truth)
        for drop_rate, node_limit in [(0, 0), (0, 1), (0, 7), (0.3, 4), (0.3, None), (0.7, None)]:
            try:
                result = paper_search(market, setting, drop_rate=drop_rate, node_limit=node_limit)
            except InfeasibleError as error:
                assert drop_rate > 0 and "drop rate" in str(error)
                continue
            found = result.portfolio
            assert found.lower_bound - slack <= truth <= found.objective + slack
            assert np.isfinite(found.gap)
            assert not set(found.support) & set(result.removed)
            if found.objective > truth + slack:
                lost += 1
                assert not found.proven
    assert lost > 0


def test_a_warm_start_is_exact_on_what_it_keeps_but_proves_nothing():
    market, setting = random_market(2, 10), Setting(MaxReturn(1.0), 0.005)
    result = paper_search(market, setting, drop_rate=0.3)
    kept = Constraints(never=frozenset(result.removed.tolist()))
    assert len(result.removed) == 3
    assert result.portfolio.objective == pytest.approx(
        brute_force_optimum(market, setting, kept)[0]
    )
    assert not result.portfolio.proven
    assert "warm start" in result.portfolio.notes[-1]


def test_each_limit_is_named(monkeypatch):
    market, setting = random_market(1, 14), Setting(MaxReturn(1.0), 0.005)
    cancel = threading.Event()
    cancel.set()
    assert paper_search(market, setting, cancel=cancel).stop == "cancelled"
    assert paper_search(market, setting, time_limit=0).stop == "time limit"
    limited = paper_search(market, setting, node_limit=5)
    assert (limited.stop, limited.nodes, limited.portfolio.proven) == ("node limit", 5, False)
    monkeypatch.setattr(run, "MOST_QUEUED", 3)
    assert paper_search(market, setting).stop == "memory limit"


def test_screening_and_an_empty_universe():
    market, setting = random_market(4, 8), Setting(MaxReturn(1.0, 0.04), 0.002)
    screened = Constraints().screened(market, 0.04)
    assert screened.never
    found = paper_search(market, setting, screened).portfolio
    assert found.objective == pytest.approx(brute_force_optimum(market, setting, screened)[0])
    nothing = Constraints(never=frozenset(range(8)))
    assert paper_search(market, setting, nothing, drop_rate=0.5).portfolio.cash == 1
    with pytest.raises(InfeasibleError, match="No asset is left"):
        paper_search(market, Setting(MinRisk(0.01)), nothing)


def test_an_infeasible_gamma_names_its_limit():
    market = random_market(0, 6)
    with pytest.raises(InfeasibleError) as caught:
        paper_search(market, Setting(MinRisk(0.01, 5.0), 1e-4))
    assert caught.value.gamma_limit == pytest.approx(max(all_supports(market).values()))


@pytest.mark.parametrize(
    ("limits", "constraints", "words"),
    [
        ({"max_assets": 2}, Constraints(), "cap on holdings"),
        ({"min_assets": 2}, Constraints(), "minimum number"),
        ({}, Constraints(long_only=True), "short sales"),
        ({}, Constraints(always=frozenset({1})), "always held"),
    ],
)
def test_refuses_what_the_paper_does_not_cover(limits, constraints, words):
    with pytest.raises(EngineError, match=words):
        paper_search(random_market(0, 5), Setting(MaxReturn(1.0), **limits), constraints)


@pytest.mark.parametrize("model", [MinRisk(0.01, 0.001), MaxReturn(2.0, 0.001)])
def test_branches_on_the_steepest_slope_of_the_lagrangian(model):
    market = random_market(5, 8)
    mean, covariance = market.excess_mean, market.covariance
    trace = paper_search(market, Setting(model, 1e-3), trace=True).trace
    assert trace.steps[0].branching.asset == np.argmin(np.diag(covariance) / mean)

    def lagrangian(x, multiplier):
        risk = np.sqrt(x @ covariance @ x)
        worst = mean @ x - model.gamma * risk
        if isinstance(model, MinRisk):
            return risk**2 + multiplier * (model.excess_target - worst)
        return -worst + multiplier * (risk - model.risk_budget)

    branchings = [s.branching for s in trace.steps if s.branching.asset is not None]
    branchings = [branching for branching in branchings if branching.node.held.size]
    assert len(branchings) > 5
    for node, asset, *_ in branchings:
        sharpe, unit = tangency(market, node.held)
        x, multiplier = unit * model.volatility(sharpe), model.multiplier(sharpe)
        slopes = [
            abs(lagrangian(x + nudge, multiplier) - lagrangian(x - nudge, multiplier))
            for nudge in 1e-6 * np.eye(8)[node.candidates]
        ]
        assert asset == node.candidates[np.argmax(slopes)]


def test_every_node_of_a_trace_bounds_its_subtree():
    market, setting = random_market(6, 7), Setting(MaxReturn(1.0, 0.01), 0.01)
    result = paper_search(market, setting, trace=True)
    score = {s: setting.model.value(h) + 0.01 * len(s) for s, h in all_supports(market).items()}
    tree = result.trace.tree(result.nodes)
    for entry in tree.values():
        held, free = entry.node.held.tolist(), entry.node.candidates.tolist()
        extras = [extra for k in range(len(free) + 1) for extra in combinations(free, k)]
        below = [score[tuple(sorted([*held, *extra]))] for extra in extras]
        assert entry.node.upper == pytest.approx(below[0])
        assert entry.node.lower <= min(below) + 1e-12
        if entry.state in ("pruning rule", "bound"):
            assert min(below) >= result.portfolio.objective - 1e-12
    assert {entry.state for entry in tree.values()} >= {"branched", "pruning rule", "bound"}
    assert [entry.state for entry in result.trace.tree(0).values()] == ["queued"]
    lows = [step.lower_bound for step in result.trace.steps]
    assert (np.diff(lows) >= -1e-12).all()
    assert lows[-1] == pytest.approx(result.portfolio.objective)
