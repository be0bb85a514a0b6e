"""Pages wait for each other, but never for a slow or failing one."""

import threading

import pytest

from sparse_frontier.ui.background.page_queue import PageQueue
from tests.ui.harness import eventually


def ask(queue, log, name):
    def page():
        with queue.join():
            log.append(name)

    before, thread = queue._latest, threading.Thread(target=page, daemon=True)
    thread.start()
    eventually(lambda: queue._latest is not before)
    return thread


def test_pages_run_in_the_order_asked():
    queue, log = PageQueue(longest=60), []
    with queue.join():
        waiting = [ask(queue, log, name) for name in range(5)]
        assert log == []
    waiting[-1].join(30)
    assert log == [0, 1, 2, 3, 4]


def test_a_slow_page_holds_nobody_up():
    queue, log = PageQueue(longest=0.01), []
    with queue.join():
        ask(queue, log, "next").join(30)
        assert log == ["next"]


def test_nor_does_one_that_gives_way_or_fails():
    queue, log = PageQueue(longest=60), []
    with queue.join():
        queue.give_way()
        ask(queue, log, "second").join(30)
        assert log == ["second"]
    with pytest.raises(RuntimeError), queue.join():
        raise RuntimeError
    ask(queue, log, "third").join(30)
    assert log == ["second", "third"]
