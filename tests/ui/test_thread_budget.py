import threading
from concurrent.futures import ThreadPoolExecutor

from sparse_frontier.ui.background.threads import ThreadBudget
from tests.ui.harness import eventually


def hold(budget, holders, name, leave, **options):
    with budget.claim(**options):
        holders.append(name)
        leave.wait(30)


def test_a_claim_gets_only_the_threads_that_are_free():
    budget = ThreadBudget(3)
    with budget.claim(2) as first, budget.claim(2) as second:
        assert (first, second) == (2, 1)
    with budget.claim(5) as everything:
        assert everything == 3


def test_whoever_must_wait_asks_the_background_to_pause():
    budget, holders, pause, leave = ThreadBudget(2), [], threading.Event(), threading.Event()
    leave.set()
    with ThreadPoolExecutor() as pool, budget.claim(2, give_way=pause.set):
        pool.submit(hold, budget, holders, "page", leave)
        assert pause.wait(30)
        assert not holders
    assert holders == ["page"]


def test_lengthy_work_leaves_a_thread_for_short_work():
    budget, holders, leave = ThreadBudget(2), [], threading.Event()
    with ThreadPoolExecutor(4) as pool:
        for _ in range(3):
            pool.submit(hold, budget, holders, "lengthy", leave, lengthy=True)
        eventually(lambda: holders)
        pool.submit(hold, budget, holders, "short", leave)
        eventually(lambda: len(holders) > 1)
        seen = list(holders)
        leave.set()
    assert seen == ["lengthy", "short"]
    assert len(holders) == 4
