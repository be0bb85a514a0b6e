"""A Dask cluster on loopback that fails in the middle of a backtest."""

import pytest

from sparse_frontier.api import cluster
from tests.engine.backtest.plain import run_backtest
from tests.engine.backtest.test_backtest import NAMES, PLAN, history, holdings

distributed = pytest.importorskip("distributed", reason="Dask is an optional extra")


@pytest.fixture
def local():
    import dask

    # Closing a cluster whose scheduler is gone waits this long for it.
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "2s"}),
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as started,
    ):
        yield started


@pytest.mark.parametrize(
    ("fail", "words"),
    [
        (lambda local: local.sync(local.workers[0].close), "Every Dask worker has left"),
        (lambda local: local.sync(local.scheduler.close), "scheduler was lost"),
    ],
    ids=["workers leave", "scheduler closes"],
)
def test_the_windows_done_are_kept_with_the_cause(local, monkeypatch, fail, words):
    monkeypatch.setattr(cluster, "EMPTY_SECONDS", 1.0)
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    returns, failed = history(n_rows=400), []

    def progress(done, total):
        if done >= 3 and not failed:
            failed.append(fail(local))

    with cluster.executor_for(local.scheduler_address, 1) as (executor, workers):
        partial = run_backtest(
            returns, NAMES, PLAN, executor=executor, workers=workers, progress=progress
        )
    assert words in partial.notes[0]
    assert 2 <= partial.rebalances < 10
    whole = holdings(run_backtest(returns[:140], NAMES, PLAN).tracks["robust"])
    assert holdings(partial.tracks["robust"]) == whole[: partial.rebalances]
