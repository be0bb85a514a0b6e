"""Pages wait for each other, but never for a slow or failing one."""

import threading

import pytest

from tests.ui.harness import eventually
from ui.session.turns import Turns


def ask(turns, log, name):
    def page():
        with turns.take():
            log.append(name)

    before, thread = turns._latest, threading.Thread(target=page, daemon=True)
    thread.start()
    eventually(lambda: turns._latest is not before)
    return thread


def test_pages_run_in_the_order_asked():
    turns, log = Turns(longest=60), []
    with turns.take():
        waiting = [ask(turns, log, name) for name in range(5)]
        assert log == []
    waiting[-1].join(30)
    assert log == [0, 1, 2, 3, 4]


def test_a_slow_page_holds_nobody_up():
    turns, log = Turns(longest=0.01), []
    with turns.take():
        ask(turns, log, "next").join(30)
        assert log == ["next"]


def test_nor_does_one_that_gives_way_or_fails():
    turns, log = Turns(longest=60), []
    with turns.take():
        turns.give_way()
        ask(turns, log, "second").join(30)
        assert log == ["second"]
    with pytest.raises(RuntimeError), turns.take():
        raise RuntimeError
    ask(turns, log, "third").join(30)
    assert log == ["second", "third"]
