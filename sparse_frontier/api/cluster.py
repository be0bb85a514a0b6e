"""Where windows and recipes run: on local threads, or on a Dask cluster."""

import logging
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from sparse_frontier.engine import EngineError
from sparse_frontier.engine.backtest import DEFAULT_WORKERS, WorkersError

CONNECT_SECONDS = 10
# How long a cluster may be without workers. One that crashes is usually restarted sooner.
EMPTY_SECONDS = 5.0
_SAME_VERSION = "Every worker needs this version of Sparse Frontier, installed or as a clone."
_CLOSED = "The connection to the Dask scheduler was lost. Start it again, or run without Dask."
_NO_WORKERS = "Every Dask worker has left. Start some again, or run without Dask."


@contextmanager
def executor_for(
    address: str | None, workers: int | None, usual: int = DEFAULT_WORKERS
) -> Iterator[tuple[Executor | None, int]]:
    """A Dask executor and its number of threads, or None for local threads."""
    if address is None:
        yield None, workers or usual
        return
    try:
        from distributed import Client, LocalCluster
    except ImportError:
        raise EngineError("A cluster needs Dask. Run: pip install 'dask[distributed]'") from None
    with ExitStack() as stack:
        stack.enter_context(_without_dask_logs())
        scheduler = address
        if address == "local":
            with _ignoring_ctrl_c():
                cluster = LocalCluster(
                    n_workers=workers or DEFAULT_WORKERS,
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
        executor, over = PortableExecutor(client.get_executor(pure=False)), threading.Event()
        stack.callback(over.set)
        threading.Thread(target=_watch, args=(client, executor, over), daemon=True).start()
        yield executor, threads


def _watch(client: Any, executor: "PortableExecutor", over: threading.Event) -> None:
    """Dask would wait for ever for new workers."""
    empty, checks = 0, 10
    while empty < checks and not over.wait(EMPTY_SECONDS / checks):
        try:
            empty = 0 if client.nthreads() else empty + 1
        except Exception:  # which one depends on how far the client has got in closing
            executor.abandon(_CLOSED)
            return
    executor.abandon(_NO_WORKERS)


class PortableExecutor(Executor):
    """Runs calls on a cluster, and raises whatever goes wrong with that as a `WorkersError`.

    Calls and outcomes travel as bytes, so the scheduler needs nothing of this project.
    """

    def __init__(self, remote: Executor) -> None:
        self._remote = remote
        self._run = _travelling_function()
        self._awaited: set[Future[Any]] = set()
        self._abandoned: str | None = None

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        call = pickle.dumps((fn, args, kwargs))
        outcome: Future[Any] = Future()
        self._awaited.add(outcome)
        outcome.add_done_callback(self._awaited.discard)
        if self._abandoned:
            self.abandon(self._abandoned)
            return outcome
        try:
            sent = self._remote.submit(self._run, call)
        except Exception:  # a closed client raises a plain one
            self.abandon(_CLOSED)
            return outcome
        outcome.add_done_callback(lambda _: outcome.cancelled() and sent.cancel())
        sent.add_done_callback(lambda _: self._deliver(sent, outcome))
        return outcome

    def abandon(self, reason: str) -> None:
        """Fail the calls that are out, and all later ones."""
        self._abandoned = reason
        for outcome in self._awaited.copy():
            with suppress(InvalidStateError):
                outcome.set_exception(WorkersError(reason))

    def _deliver(self, sent: Future[bytes], outcome: Future[Any]) -> None:
        try:
            result, error = pickle.loads(sent.result())
        except BaseException as failure:  # whoever waits for the outcome must hear of it
            result, error = None, failure
        with suppress(InvalidStateError):  # it was cancelled or abandoned meanwhile
            if error is None:
                outcome.set_result(result)
            else:
                outcome.set_exception(_explained(error))


def _explained(error: BaseException) -> EngineError:
    if isinstance(error, EngineError):
        return error
    if isinstance(error, CancelledError | ConnectionError):
        return WorkersError(_CLOSED)
    if type(error).__name__ == "KilledWorker":
        return WorkersError("Dask workers keep dying on one window. Give them more memory.")
    cause = f"{type(error).__name__}: {str(error).partition(chr(10))[0][:200]}"
    return WorkersError(f"The Dask cluster could not fit a window ({cause}). {_SAME_VERSION}")


def _travelling_function() -> Callable[[bytes], bytes]:
    """Dask sends a nested function whole, and any other by the name of its module."""

    def run(call: bytes) -> bytes:
        function, args, kwargs = pickle.loads(call)
        try:
            return pickle.dumps((function(*args, **kwargs), None))
        except Exception as error:
            return pickle.dumps((None, error))

    return run


@contextmanager
def _without_dask_logs() -> Iterator[None]:
    """They repeat as tracebacks what our own messages say."""
    with ExitStack() as stack:
        for name in ("distributed", "distributed.client", "tornado", "concurrent.futures"):
            logger = logging.getLogger(name)
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL)
        yield


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Processes started meanwhile ignore it for good, and so outlive it to be closed in order."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(
                signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN)
            )
        yield
