"""The search against enumeration."""

import threading

import numpy as np
import pytest

from engine import Constraints, EngineError, market_from_moments, sharpe_path
from engine.search import PathSearch, tree
from engine.search.lanes import IDLE
from engine.search.sharpe import explorer, incumbents, strategy
from tests.engine.truth import KINDS, all_supports, brute_force_path, random_market

# Rounding alone moves a Sharpe ratio by about the condition number times 1e-16.
ACCURACY = {"near duplicates": 1e-7, "ill conditioned": 1e-7}


def random_constraints(seed, n_assets):
    order = np.random.default_rng(seed).permutation(n_assets).tolist()
    n_always, n_never = [(0, 0), (0, 0), (1, 0), (2, 1), (0, 2)][seed % 5]
    always, never = order[:n_always], order[n_always:][:n_never]
    return Constraints(seed % 3 == 0, frozenset(always), frozenset(never))


def assert_brackets(path, truth, kind):
    slack = 1 + ACCURACY.get(kind, 2e-9)
    assert (path.sharpe <= truth * slack).all()
    assert (path.sharpe_bound * slack >= truth).all()
    assert np.isfinite(path.sharpe_bound).all()


@pytest.fixture
def no_local_search(monkeypatch):
    """Swaps find nearly every optimum of a small market, which would hide a wrong bound."""
    monkeypatch.setattr(incumbents.Walker, "_improve", lambda self: False)


@pytest.fixture
def tiny_dives(monkeypatch, no_local_search):
    """Makes a small market go through everything that a large one does."""
    monkeypatch.setattr(explorer, "PROBE_STEPS", 0.001)
    monkeypatch.setattr(explorer, "DIVE_STEPS", 0.005)
    monkeypatch.setattr(strategy, "HEAD_START", 0.0)
    monkeypatch.setattr(tree, "MOST_SORTED", 2)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(15))
def test_path_and_supports_match_enumeration(seed, kind):
    n_assets = 1 + (5 * seed) % 12
    market, constraints = random_market(seed, n_assets, kind), random_constraints(seed, n_assets)
    path = sharpe_path(market, constraints)
    assert path.proven.all()
    assert_brackets(path, brute_force_path(market, constraints), kind)
    sharpe_of = all_supports(market, constraints)
    for k in range(path.min_size, path.max_size + 1):
        assert len(path.supports[k]) <= k
        assert sharpe_of[tuple(path.supports[k])] == pytest.approx(path.sharpe[k], rel=1e-7)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(15))
def test_trees_alone_find_every_optimum(seed, kind, no_local_search):
    market, constraints = random_market(100 + seed, 11, kind), random_constraints(seed, 11)
    path = sharpe_path(market, constraints)
    assert path.proven.all()
    assert_brackets(path, brute_force_path(market, constraints), kind)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(10))
def test_bounds_hold_after_every_step(seed, kind, tiny_dives):
    market, constraints = random_market(200 + seed, 11, kind), random_constraints(seed, 11)
    truth, search = brute_force_path(market, constraints), PathSearch(market, constraints)
    random, previous = np.random.default_rng(seed), search.path()
    assert_brackets(previous, truth, kind)
    while not search.done:
        if next(random.choice(search._lanes).job) != IDLE:
            path = search.path()
            assert_brackets(path, truth, kind)
            assert (path.sharpe_bound <= previous.sharpe_bound * (1 + 1e-7)).all()
            previous = path


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_threads_paused_and_resumed_reach_the_truth(seed, kind, tiny_dives):
    market, constraints = random_market(300 + seed, 12, kind), random_constraints(seed, 12)
    truth, search = brute_force_path(market, constraints), PathSearch(market, constraints)
    for run in range(5_000):
        assert_brackets(search.run(0.002, threads=1 + run % 3), truth, kind)
        if search.done:
            break
    assert search.done


def test_a_dive_that_runs_out_of_room_is_split(monkeypatch, no_local_search):
    allocate = explorer.allocate
    monkeypatch.setattr(
        explorer, "allocate", lambda n, long: allocate(n, long)._replace(rows=np.empty(2 * n * n))
    )
    market = random_market(1, 12, "few rows")
    path = sharpe_path(market)
    assert path.sharpe == pytest.approx(brute_force_path(market), rel=1e-9)
    assert path.proven.all()


def test_no_time_and_a_cancel_still_give_incumbents_and_bounds():
    market, cancel = random_market(3, 12, "few rows"), threading.Event()
    cancel.set()
    for path in (sharpe_path(market, time_limit=0), sharpe_path(market, cancel=cancel)):
        assert not path.proven.all()
        assert (path.sharpe[1:] > 0).all()
        assert_brackets(path, brute_force_path(market), "few rows")


def test_a_cancel_ends_a_search_that_could_not_finish():
    search, cancel = PathSearch(random_market(0, 150, "few rows")), threading.Event()
    path = search.run(cancel=cancel, progress=lambda now: now.proven[2] and cancel.set())
    assert path.proven[2]
    assert not path.proven.all()
    assert not [thread for thread in threading.enumerate() if thread.name == "search"]


def test_assets_that_add_nothing_are_left_out():
    path = sharpe_path(market_from_moments([0.1, 0.0, -0.2, 0.0], np.eye(4)))
    assert [support.tolist() for support in path.supports] == [[], [2], [0, 2], [0, 2], [0, 2]]
    assert path.sizes == range(1, 3)


@pytest.mark.parametrize("limit", [-1, float("nan")])
def test_a_senseless_time_limit_is_refused(limit):
    with pytest.raises(EngineError, match="time limit"):
        sharpe_path(random_market(0), time_limit=limit)
