"""Calls and their outcomes on the way to a worker and back. `.ci/check-wheel` tries a real one."""

from concurrent.futures import Executor, Future, ThreadPoolExecutor

import pytest

from sparse_frontier import engine
from sparse_frontier.api.cluster import PortableExecutor
from sparse_frontier.engine.backtest import WorkersError


class Waiting(Executor):
    def submit(self, *_):
        self.sent = Future()
        return self.sent


def test_results_and_errors_come_back_as_the_clients_own_types():
    with ThreadPoolExecutor(1) as threads:
        executor = PortableExecutor(threads)
        assert executor.submit(engine.MinRisk, 8, gamma=0.2).result(60) == engine.MinRisk(8, 0.2)
        with pytest.raises(engine.EngineError):
            executor.submit(engine.Setting, engine.MinRisk(8), beta=-1).result(60)


def test_cancelling_reaches_the_cluster():
    remote = Waiting()
    assert PortableExecutor(remote).submit(abs, 1).cancel()
    assert remote.sent.cancelled()


def test_a_failure_of_the_cluster_reaches_the_caller():
    remote = Waiting()
    outcome = PortableExecutor(remote).submit(abs, 1)
    remote.sent.set_exception(ModuleNotFoundError("sparse_frontier"))
    with pytest.raises(WorkersError, match=r"sparse_frontier.*needs this version"):
        outcome.result(60)


def test_a_call_that_the_cluster_drops_is_not_awaited_for_ever():
    remote = Waiting()
    outcome = PortableExecutor(remote).submit(abs, 1)
    remote.sent.cancel()
    with pytest.raises(WorkersError, match="scheduler was lost"):
        outcome.result(0)
