"""The registry, with a search that the test finishes and a clock that the test moves."""

import threading
from typing import ClassVar

import pytest

from sparse_frontier.data import simulate_market
from sparse_frontier.engine import Constraints, MaxReturn, Setting, sharpe_path
from sparse_frontier.engine.search import PathSearch
from sparse_frontier.engine.search.sharpe.strategy import Strategy
from sparse_frontier.ui.background import searches, worker
from sparse_frontier.ui.background.searches import SearchWatch, search_job
from sparse_frontier.ui.background.worker import WORKER, Worker
from tests.engine.truth import brute_force_path, random_market
from tests.ui.harness import eventually, messages, open_page

SETTING = Setting(MaxReturn(1.0), 0.01)
FREE = Constraints()


class SlowSearch:
    """Runs until it is cancelled, out of time or told that it is done."""

    running: ClassVar[list] = []
    most_at_once = 0

    def __init__(self, market, constraints, setting):
        self.answer = sharpe_path(market, constraints)
        self.done, self.turns, self.priorities = False, 0, []

    def path(self):
        return self.answer

    def prioritise(self, settings):
        self.priorities = settings

    def run(self, time_limit, cancel, **options):
        self.running.append(self)
        SlowSearch.most_at_once = max(SlowSearch.most_at_once, len(self.running))
        self.turns += 1
        cancel.wait(min(time_limit, 0.02))
        self.running.remove(self)
        return self.answer


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def registry(monkeypatch, clock):
    monkeypatch.setattr(searches, "open_search", SlowSearch)
    registry = Worker(clock)
    monkeypatch.setattr(searches, "WORKER", registry)
    yield registry
    registry.close()


def look(registry, viewer, seed, setting=SETTING):
    job = search_job(random_market(seed, 4), FREE, SETTING)
    registry.watch(viewer, [SearchWatch(job, setting)])
    return job


def test_viewers_of_one_market_share_a_search_that_serves_both(registry):
    other = Setting(MaxReturn(2.0))
    job = look(registry, "a", 0)
    assert look(registry, "b", 0, other) is job
    eventually(lambda: job.search.priorities == [SETTING, other])
    assert search_job(random_market(0, 4), Constraints(long_only=True), SETTING) is not job


def test_many_markets_take_turns_and_never_stack_up(registry):
    many = [look(registry, f"viewer {seed}", seed) for seed in range(6)]
    eventually(lambda: all(job.search.turns >= 2 for job in many))
    assert SlowSearch.most_at_once == 1


def test_a_change_of_data_ends_the_old_search(registry):
    old = look(registry, "a", 0)
    eventually(lambda: old.search.turns)
    new = look(registry, "a", 1)
    eventually(lambda: new.search.turns)
    turns = old.search.turns
    eventually(lambda: new.search.turns > 3)
    assert old.search.turns == turns


def test_work_goes_on_until_the_last_viewer_falls_silent(registry, clock):
    job = look(registry, "a", 0)
    look(registry, "b", 0)
    registry.leave("a")
    turns = job.search.turns
    eventually(lambda: job.search.turns > turns + 2)
    clock.now += worker.LEASE_SECONDS + 1
    eventually(lambda: registry.idle)
    assert job.can_run


def test_work_ends_with_the_budget_and_resumes_on_request(registry, monkeypatch):
    monkeypatch.setattr(searches, "BUDGET_SECONDS", 0.05)
    job = look(registry, "a", 0)
    eventually(lambda: registry.idle)
    turns = job.search.turns
    assert turns and not job.can_run
    job.extend()
    look(registry, "a", 0)
    eventually(lambda: job.search.turns > turns)


def test_the_oldest_unwatched_searches_are_forgotten(registry, monkeypatch):
    monkeypatch.setattr(worker, "MOST_JOBS", 3)
    watched = look(registry, "a", 0)
    others = [search_job(random_market(seed, 4), FREE, SETTING) for seed in range(1, 6)]
    assert search_job(random_market(0, 4), FREE, SETTING) is watched
    assert search_job(random_market(5, 4), FREE, SETTING) is others[-1]
    assert search_job(random_market(1, 4), FREE, SETTING) is not others[0]


def test_memory_bounds_the_unwatched_searches(registry, monkeypatch):
    first = search_job(random_market(0, 4), FREE, SETTING)
    monkeypatch.setattr(worker, "MOST_SPARE_BYTES", 1.5 * first.rough_bytes)
    second, _ = (search_job(random_market(seed, 4), FREE, SETTING) for seed in (1, 2))
    assert search_job(random_market(1, 4), FREE, SETTING) is second
    assert search_job(random_market(0, 4), FREE, SETTING) is not first


def test_one_failure_does_not_end_the_others(registry):
    broken = search_job(random_market(0, 4), FREE, SETTING)
    broken.search.run = lambda *_, **__: 1 / 0
    look(registry, "a", 0)
    sound = look(registry, "b", 1)
    eventually(lambda: broken.failure and sound.search.turns > 1)


class Panic(BaseException):
    """As a panic in Clarabel arrives."""


def panic(*_, **__):
    raise Panic("index out of bounds")


def test_a_panic_ends_only_its_own_job(registry):
    broken = search_job(random_market(0, 4), FREE, SETTING)
    broken.search.run = panic
    look(registry, "a", 0)
    sound = look(registry, "b", 1)
    eventually(lambda: broken.failure == "index out of bounds" and sound.search.turns > 1)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_a_worker_that_has_died_is_restarted_by_the_next_viewer(registry, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Worker, "_run", panic)
        job = look(registry, "a", 0)
        eventually(lambda: registry.idle)
    look(registry, "a", 0)
    eventually(lambda: job.search.turns)


def test_a_real_search_finishes_once_and_is_right(monkeypatch):
    market, registry = random_market(0, 10), WORKER
    job = search_job(market, FREE, SETTING)
    registry.watch("a", [SearchWatch(job, SETTING)])
    eventually(lambda: job.done and registry.idle)
    assert job.path().sharpe == pytest.approx(brute_force_path(market))

    monkeypatch.delattr(PathSearch, "__init__")
    monkeypatch.delattr(threading.Thread, "start")
    registry.watch("b", [SearchWatch(search_job(market, FREE, SETTING), Setting(MaxReturn(3.0)))])
    assert registry.idle


@pytest.mark.parametrize("broken", ["needs_search", "prioritise", "path"])
def test_a_fault_between_turns_reaches_only_its_own_job(registry, broken):
    job = search_job(random_market(0, 4), FREE, SETTING)
    setattr(job if broken == "needs_search" else job.search, broken, lambda *_: 1 / 0)
    sound = look(registry, "b", 1)
    registry.watch("a", [SearchWatch(job, SETTING, side=broken != "prioritise")])
    eventually(lambda: job.failure)
    assert "division" in job.failure and not job.done
    turns = sound.search.turns
    eventually(lambda: sound.search.turns > turns + 1)
    assert sound.failure is None


def failing_walk(self):
    yield None
    raise ArithmeticError("a bad step")


def test_a_search_whose_step_failed_starts_afresh_and_finishes(monkeypatch):
    market, registry = random_market(1, 10), WORKER
    with monkeypatch.context() as patch:
        patch.setattr(Strategy, "_walk", failing_walk)
        job = search_job(market, FREE, SETTING)
    registry.watch("a", [SearchWatch(job, SETTING)])
    eventually(lambda: job.failure == "a bad step" and registry.idle)
    assert (job.path().sharpe_bound >= brute_force_path(market) - 1e-9).all()

    job.extend()
    registry.watch("a", [SearchWatch(job, SETTING)])
    eventually(lambda: job.done and registry.idle)
    assert job.path().sharpe == pytest.approx(brute_force_path(market))


def test_the_page_reports_a_failed_search_and_can_start_it_again(monkeypatch):
    table = simulate_market(12, 300, seed=77)
    with monkeypatch.context() as patch:
        patch.setattr(Strategy, "_walk", failing_walk)
        app = open_page(table=table)
        eventually(lambda: "a bad step" in messages(app.run()))
    next(button for button in app.button if button.label == "Start again").click().run()
    eventually(lambda: any("Proven optimal" in each.value for each in app.run().markdown))
    assert not app.error
