"""The mandate search against enumeration with a general cone solver."""

import re
import threading
from dataclasses import replace
from functools import cache
from itertools import count

import numpy as np
import pytest

from data import load_sample
from engine import (
    Constraints,
    EngineError,
    Group,
    InfeasibleError,
    LeastRisk,
    Mandate,
    MaxReturn,
    MinRisk,
    Setting,
    estimate_market,
    market_from_moments,
    optimise,
    sharpe_path,
    solve,
)
from engine.search import open_search, tree
from engine.search.mandate import explorer, leaf, ledger, strategy, workspace
from engine.search.mandate.leaf import Leaf
from tests.engine.mandate_truth import (
    desk_problem,
    random_problem,
    shaped_problem,
    true_path,
    wary_problem,
    worst_breach,
)
from tests.engine.truth import random_market

CLOSE = {"rel": 1e-6, "abs": 1e-7}
SMALL = [(seed, None) for seed in range(90)]
LARGE = [(1003, 10), (1011, 10), (1024, 9), (1030, 10)]
SHAPED = [(seed, None, shape) for shape in ("diagonal", "box") for seed in range(200, 235)]
SHAPED += [
    (1003, 8, "diagonal"),
    (1024, 8, "box"),
    *((s, None, "covariance") for s in range(200, 210)),
    *((seed, None, "desk") for seed in range(45)),
]
WARY = [(seed, None, "wary") for seed in (*range(10, 30), 809)]


@cache
def case(seed, n_assets=None, shape=None):
    if shape == "desk":
        problem = desk_problem(seed, n_assets)
    elif shape == "wary":
        problem = wary_problem(seed)
    else:
        problem = shaped_problem(seed, shape, n_assets) if shape else random_problem(seed, n_assets)
    return *problem, true_path(*problem)


def best_of(truth, setting):
    return (truth + setting.beta * np.arange(len(truth))).min()


@pytest.fixture
def trees_alone(monkeypatch):
    """No scouting and very short dives, so that small problems reach every part of the proof."""
    monkeypatch.setattr(explorer.Explorer, "scout", lambda self: [self.node()])
    monkeypatch.setattr(explorer, "PROBE_STEPS", 0.001)
    monkeypatch.setattr(explorer, "DIVE_STEPS", 0.02)
    monkeypatch.setattr(strategy, "NEIGHBOURHOODS_AFTER", 1e7)
    monkeypatch.setattr(strategy, "SWAPS_AFTER", 1e6)
    monkeypatch.setattr(ledger, "MOST_AWAITED", 3)
    monkeypatch.setattr(tree, "MOST_SORTED", 2)


@pytest.mark.parametrize("which", SMALL + LARGE + SHAPED, ids=str)
def test_solve_matches_enumeration_and_keeps_to_every_limit(which):
    market, setting, constraints, truth = case(*which)
    if (want := best_of(truth, setting)) == np.inf:
        with pytest.raises(InfeasibleError) as error:
            solve(market, setting, constraints)
        assert error.value.proven
        return
    best = solve(market, setting, constraints)
    assert best.proven and best.objective == pytest.approx(want, **CLOSE)
    assert worst_breach(best, constraints) < 1e-8
    own = (
        market.risk_free - best.worst_case_return
        if isinstance(setting.model, MaxReturn)
        else best.volatility**2
    )
    assert own + setting.beta * len({*best.support, *constraints.always}) == pytest.approx(
        want, **CLOSE
    )


def test_the_random_problems_cover_the_hard_kinds():
    impossible = below_budget = ties = 0
    for seed, _ in SMALL:
        market, setting, constraints, truth = case(seed, None)
        if best_of(truth, setting) == np.inf:
            impossible += 1
            continue
        ties += np.ptp(np.diag(market.covariance)) == 0
        if isinstance(setting.model, MaxReturn):
            volatility = solve(market, setting, constraints).volatility
            below_budget += 0 < volatility < 0.99 * setting.model.risk_budget
    assert min(impossible, below_budget, ties) >= 8


@pytest.mark.parametrize("which", SMALL[:45] + SHAPED[:70:2] + WARY, ids=str)
def test_a_stopped_search_brackets_the_truth_and_resumes_to_it(which, trees_alone):
    market, setting, constraints, truth = case(*which)
    search, slack = open_search(market, constraints, setting), 1e-6 * np.abs(truth).clip(0.1, 1e9)
    for run in range(5_000):
        path = search.run(0.001 * bool(run), threads=1 + run % 3)
        assert (path.objective_bound[: len(truth)] <= truth + slack).all()
        assert (path.objective[: len(truth)] >= truth - slack).all()
        if search.done:
            break
    assert path.proven.all() and path.objective[: len(truth)] == pytest.approx(truth, **CLOSE)


@pytest.mark.parametrize(("gamma", "size"), [(1.8, 4), (1.9, 7), (1.9, 8), (2.1, 5), (2.1, 6)])
def test_a_high_diagonal_gamma_is_proven_with_few_portfolios_tried(gamma, size, monkeypatch):
    offers, offer = count(), ledger.Ledger.offer

    def counted(*arguments):
        assert next(offers) < 25
        return offer(*arguments)

    monkeypatch.setattr(ledger.Ledger, "offer", counted)
    market = estimate_market(load_sample().returns, periods_per_unit=252)
    setting = Setting(MaxReturn(15, gamma, "diagonal"), max_assets=size)
    path = open_search(market, Constraints(), setting).run(only=[setting], threads=1)
    assert optimise(path, setting).proven


def test_a_dive_branches_after_each_portfolio_that_is_no_better(monkeypatch, trees_alone):
    """Or else a relaxation that alternates between two portfolios would never be left."""
    seen, offer = [], explorer.Explorer._offer

    def forgetful(self, is_leaf):
        levels, before = self._levels, self._cutoff()
        level = levels.counters[workspace.TOP]
        node = levels.choices[level].tobytes(), levels.count_range[level].tobytes()
        assert is_leaf or not any(each is levels and node == known for each, known in seen)
        offer(self, is_leaf)
        levels.offered[level] = 0
        seen.extend([(levels, node)] if self._cutoff() >= before else [])

    monkeypatch.setattr(explorer.Explorer, "_offer", forgetful)
    for seed in range(20):
        market, setting, constraints, _ = case(seed, None)
        open_search(market, constraints, setting).run(threads=1)
    assert len(seen) > 10


@pytest.mark.parametrize("long_only", [False, True])
@pytest.mark.parametrize("model", [MaxReturn(1.0, 0.02), MinRisk(0.05, 0.02)])
def test_a_mandate_that_never_binds_gives_the_sharpe_paths_objectives(model, long_only):
    market = random_market(3, 24)
    loose = Constraints(long_only, mandate=Mandate(max_weight=50))
    path = open_search(market, loose, Setting(model)).run()
    free = sharpe_path(market, Constraints(long_only))
    assert path.proven.all() and path.objective == pytest.approx(free.values(model), **CLOSE)


@pytest.mark.parametrize("covariance", ["sample", "factor"])
def test_a_larger_market_is_solved_alike_with_and_without_help(covariance, request):
    random = np.random.default_rng(4)
    returns = random.normal(0.05, 1, (90, 30)) + random.normal(0, 1, (90, 1))
    market = estimate_market(returns, covariance=covariance)
    mandate = Mandate(fully_invested=True, min_weight=0.05, max_weight=0.4, max_gross=1.6)
    problem = market, Setting(MaxReturn(1.1, 0.02), max_assets=6), Constraints(mandate=mandate)
    helped = solve(*problem)
    request.getfixturevalue("trees_alone")
    plain = solve(replace(market, factors=None), *problem[1:])
    assert helped.proven and plain.proven and helped.objective == pytest.approx(plain.objective)


@pytest.mark.parametrize("seed", range(20))
def test_a_change_of_units_changes_no_answer(seed):
    market, setting, constraints, truth = case(seed)
    search = open_search(market.rescaled(252), constraints.rescaled(252), setting.rescaled(252))
    assert search.run().objective[: len(truth)] / 252 == pytest.approx(truth, **CLOSE)


MARKET = market_from_moments(
    np.linspace(4, 13, 10), np.diag(np.linspace(100, 400, 10)), "ABCDEFGHIJ"
)
INVESTED = Mandate(fully_invested=True)


def reason(setting, mandate, **constraints):
    with pytest.raises(InfeasibleError) as error:
        solve(MARKET, setting, Constraints(mandate=mandate, **constraints))
    assert error.value.proven
    return str(error.value)


def test_too_few_holdings_to_be_invested_get_the_nearest_values():
    text = reason(
        Setting(LeastRisk(), max_assets=8), replace(INVESTED, max_weight=0.1, max_gross=3)
    )
    assert "8 holdings of at most 10% cannot be fully invested" in text
    assert "at most 12.5%" in text and "at most 10 held" in text and "gross" not in text


def test_only_the_limits_that_conflict_are_named():
    groups = [
        Group("Low", "ABC", least=0.6),
        Group("High", "HIJ", least=0.55),
        Group("Mid", "DE", most=0.5),
    ]
    text = reason(
        Setting(MaxReturn(20)), replace(INVESTED, groups=groups, max_weight=0.5), long_only=True
    )
    assert "conflict: fully invested; at least 60% in Low; at least 55% in High; long only." in text
    assert "at least 45% in Low" in text and "at least 40% in High" in text


def test_a_goal_out_of_reach_gets_the_best_possible():
    least = (1 / np.diag(MARKET.covariance)).sum() ** -0.5
    figure = float(
        re.search(r"possible here is ([\d.]+)%", reason(Setting(MaxReturn(3)), INVESTED))[1]
    )
    assert least <= figure < least + 0.01
    assert solve(MARKET, Setting(MaxReturn(figure)), Constraints(mandate=INVESTED)).proven
    capped = replace(INVESTED, max_weight=0.5)
    assert "possible here is 12.5%" in reason(Setting(MinRisk(13)), capped, long_only=True)


def test_a_mandate_that_is_impossible_by_a_hair_is_proven_so():
    market = random_market(0, 60)
    tight = Constraints(True, mandate=replace(INVESTED, max_weight=0.01666))
    with pytest.raises(InfeasibleError, match="Proven impossible"):
        solve(market, Setting(LeastRisk()), tight, time_limit=60)


def test_none_found_yet_is_not_called_impossible():
    stopped = threading.Event()
    stopped.set()
    for stop in ({"time_limit": 0}, {"cancel": stopped}):
        with pytest.raises(InfeasibleError, match="found yet") as error:
            solve(MARKET, Setting(LeastRisk()), Constraints(mandate=INVESTED), **stop)
        assert not error.value.proven


def test_weights_that_cross_a_limit_are_refused_and_nothing_is_claimed(monkeypatch):
    def sloppy(weights, bound):
        return Leaf(None if weights is None else weights * (1 + 1e-6), bound)

    monkeypatch.setattr(leaf, "Leaf", sloppy)
    setting = Setting(LeastRisk(), max_assets=2)
    search = open_search(MARKET, Constraints(True, mandate=INVESTED), setting)
    with pytest.raises(InfeasibleError) as error:
        optimise(search.run(only=[setting]), setting)
    assert not error.value.proven


def test_a_least_number_of_holdings_needs_a_least_weight():
    setting = Setting(MaxReturn(30), min_assets=4)
    with pytest.raises(InfeasibleError, match="minimum weight"):
        solve(MARKET, setting, Constraints(True, mandate=INVESTED))
    best = solve(MARKET, setting, Constraints(True, mandate=replace(INVESTED, min_weight=0.1)))
    assert best.holdings == pytest.approx({"J": 0.7, "I": 0.1, "H": 0.1, "G": 0.1})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Mandate(min_weight=0.3, max_weight=0.2), "above the maximum"),
        (lambda: Mandate(max_gross=float("nan")), "gross exposure must be"),
        (lambda: Mandate(max_weights={"A": -1}), "maximum weight of A"),
        (lambda: Mandate(trade_cost=-1), "trading cost"),
        (lambda: sharpe_path(MARKET, Constraints(mandate=INVESTED)), "depend on the goal"),
        (lambda: optimise(sharpe_path(MARKET), Setting(LeastRisk())), "no target"),
        (
            lambda: solve(
                MARKET, Setting(LeastRisk()), Constraints(mandate=Mandate(current={"Z": 1}))
            ),
            "lacks: Z",
        ),
    ],
)
def test_bad_input_says_why(call, words):
    with pytest.raises(EngineError, match=words):
        call()


def test_a_panic_in_the_cone_solver_is_only_a_failed_attempt(monkeypatch):
    real, calls = leaf.clarabel.DefaultSolver, count()

    def panicking(*problem):
        if next(calls) % 2 == 0:
            raise type("PanicException", (BaseException,), {})
        return real(*problem)

    monkeypatch.setattr(leaf.clarabel, "DefaultSolver", panicking)
    setting = Setting(LeastRisk(), max_assets=3)
    search = open_search(MARKET, Constraints(mandate=INVESTED), setting)
    best = optimise(search.run(only=[setting], threads=1), setting)
    assert best.proven and next(calls) > 1
    assert best.volatility**-2 == pytest.approx((1 / np.diag(MARKET.covariance)[:3]).sum())
