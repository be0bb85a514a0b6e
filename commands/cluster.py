"""Where a backtest's windows run: on local threads, or on a Dask cluster."""

import io
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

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
            yield PortableExecutor(client.get_executor(pure=False)), threads
        except ModuleNotFoundError as error:
            raise EngineError(
                f"A Dask worker lacks a module ({error}). Install this project on every worker."
            ) from None


class PortableExecutor(Executor):
    """Runs calls into `engine` on workers that may know it as `sparse_frontier.engine`.

    Calls and outcomes travel as bytes, and each side reads them under its own module names. No
    module is loaded twice, and the scheduler needs nothing of this project.
    """

    def __init__(self, remote: Executor) -> None:
        self._remote = remote
        self._load, self._run = _travelling_functions()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        sent = self._remote.submit(self._run, pickle.dumps((fn, args, kwargs)))
        outcome: Future[Any] = Future()
        outcome.add_done_callback(lambda _: outcome.cancelled() and sent.cancel())
        sent.add_done_callback(lambda _: self._deliver(sent, outcome))
        return outcome

    def _deliver(self, sent: Future[bytes], outcome: Future[Any]) -> None:
        if not outcome.set_running_or_notify_cancel():
            return
        try:
            result, error = self._load(sent.result(), "")
        except BaseException as failure:  # whoever waits for the outcome must hear of it
            result, error = None, failure
        if error is None:
            outcome.set_result(result)
        else:
            outcome.set_exception(error)


def _travelling_functions() -> tuple[Callable[[bytes, str], Any], Callable[[bytes], bytes]]:
    """Dask sends nested functions whole, so they may use each other and the standard library."""
    installed = "sparse_frontier."

    def load(content: bytes, prefix: str) -> Any:
        class Renaming(pickle.Unpickler):
            def find_class(self, module: str, name: str) -> object:
                bare = module.removeprefix(installed)
                ours = bare.partition(".")[0] in ("data", "engine")
                return super().find_class(prefix + bare if ours else module, name)

        return Renaming(io.BytesIO(content)).load()

    def run(call: bytes) -> bytes:
        # A worker can have somebody else's `engine`. Ours stands beside `cli.py`.
        found = find_spec("engine")
        in_tree = found and found.origin and (Path(found.origin).parents[1] / "cli.py").is_file()
        function, args, kwargs = load(call, "" if in_tree else installed)
        try:
            return pickle.dumps((function(*args, **kwargs), None))
        except Exception as error:
            return pickle.dumps((None, error))

    return load, run


@contextmanager
def _ignoring_ctrl_c() -> Iterator[None]:
    """Processes started meanwhile ignore it for good, and so outlive it to be closed in order."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(
                signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN)
            )
        yield
