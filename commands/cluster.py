"""Where a backtest's windows run: on local threads, or on a Dask cluster."""

import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager

from engine import EngineError

CONNECT_SECONDS = 10


@contextmanager
def executor_for(address: str | None, workers: int) -> Iterator[tuple[Executor | None, int]]:
    """A Dask executor and its number of threads, or None for local threads."""
    if address is None:
        yield None, workers
        return
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise EngineError("--dask needs Dask. Run: pip install 'dask[distributed]'") from None
    with ExitStack() as stack:
        scheduler = address
        if address == "local":
            with _ignoring_ctrl_c():
                cluster = LocalCluster(
                    n_workers=workers,
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address=None,
                    scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                )
            scheduler = stack.enter_context(cluster).scheduler_address
        try:
            client = stack.enter_context(Client(scheduler, timeout=CONNECT_SECONDS))
        except (OSError, ValueError) as error:
            raise EngineError(
                f"Could not reach a Dask scheduler at {address} ({error}). Give its address as "
                "tcp://HOST:PORT, or `local` to start one here."
            ) from None
        threads = sum(client.nthreads().values())
        if threads == 0:
            raise EngineError(f"The Dask cluster at {address} has no workers. Start some first.")
        try:
            yield client.get_executor(pure=False), threads
        except ModuleNotFoundError as error:
            raise EngineError(
                f"A Dask worker lacks a module ({error}). Install this project on every worker."
            ) from None


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Processes started meanwhile ignore it for good, and so outlive it to be closed in order."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(
                signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN)
            )
        yield
