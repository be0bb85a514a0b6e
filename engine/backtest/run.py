"""Walking forward, with the windows spread over an executor, a time limit and cancelling."""

import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, ExitStack, nullcontext
from functools import partial
from itertools import islice, takewhile
from typing import Any

from ..common import EngineError, Floats
from ..search import SERIAL_BLAS
from .history import History
from .holdings import carried_forward
from .plan import Plan, Strategy
from .result import Backtest, Fitted, assemble
from .window import WindowFit, fit_window

# Between its compiled steps a search holds Python's lock, so many threads only queue for it.
DEFAULT_WORKERS = min(os.cpu_count() or 1, 4)
POLL_SECONDS = 0.1
# How long remote workers may stay silent beyond their windows' time. They may be compiling.
PATIENCE_SECONDS = 180.0

Progress = Callable[[int, int], None]
Claim = Callable[[], AbstractContextManager[object]]


class WorkersError(EngineError):
    """An executor can fit no more windows. A backtest keeps those that are done."""


class Walk:
    """The windows of a plan, and the fits made so far. The caller decides when and where each runs.

    A `sequential` plan must have each window recorded before the next one's task is made.
    """

    def __init__(self, history: History, plan: Plan) -> None:
        self.starts = plan.rules.starts(len(history))
        self.fits: dict[int, WindowFit] = {}
        self._history = history
        self._plan = plan
        self._allowed = plan.allowed_assets(history.names)
        self._held: dict[Strategy, Floats] = {}

    def task(
        self, start: int, seconds: float, halt: threading.Event | None = None
    ) -> Callable[[], WindowFit]:
        """The call that fits the window before row `start`. It carries no later row."""
        past = self._history.before(start, self._plan.rules.window)
        return partial(fit_window, past, self._history.names, self._plan, seconds, halt, self._held)

    def record(self, start: int, fit: WindowFit) -> None:
        self.fits[start] = fit
        if self._plan.sequential:
            self._held = carried_forward(self._held, fit, self._history, start, self._plan)

    def backtest(self, seconds: float = 0.0, failure: str | None = None) -> Backtest:
        """The accounts up to the first window that has no fit."""
        done = takewhile(lambda start: start in self.fits, self.starts)
        fits = {start: self.fits[start] for start in done}
        if not fits:
            raise EngineError(
                failure or "The backtest was cancelled before its first window was done."
            )
        return assemble(Fitted(self._history, self._allowed, fits, seconds, failure), self._plan)


def run_backtest(
    history: History,
    plan: Plan,
    *,
    executor: Executor | None = None,
    workers: int = DEFAULT_WORKERS,
    cancel: threading.Event | None = None,
    progress: Progress | None = None,
    claim: Claim = nullcontext,
) -> Backtest:
    """Walk `plan` forward through `history`.

    Windows run on `workers` local threads, or on `executor`, which should have as many. `progress`
    gets the windows done and their total, several times a second. After `cancel` is set, the result
    covers the windows finished so far. A local thread fits each window inside `claim()`, through
    which a server can ration its threads.
    """
    if workers < 1:
        raise EngineError("A backtest needs at least 1 worker.")
    walk = Walk(history, plan)
    for warm_up in plan.kernels:
        warm_up()

    began, failure = time.perf_counter(), None
    with ExitStack() as stack:
        stack.enter_context(SERIAL_BLAS)
        halt = None
        if executor is None:
            executor = stack.enter_context(_LocalThreads(workers, claim))
            halt = threading.Event()  # it cannot be sent to another process
            stack.callback(halt.set)
        windows = _Windows(walk, executor, workers, halt, cancel, progress)
        try:
            if plan.sequential:
                windows.fit_in_order(plan.time_limit)
            else:
                windows.fit_within(plan.time_limit)
        except WorkersError as error:
            failure = str(error)
    return walk.backtest(time.perf_counter() - began, failure)


class _LocalThreads(ThreadPoolExecutor):
    def __init__(self, workers: int, claim: Claim) -> None:
        super().__init__(workers, "backtest")
        self._claim = claim

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        def on_a_thread() -> Any:
            with self._claim():
                return fn(*args, **kwargs)

        return super().submit(on_a_thread)


class _Windows:
    def __init__(
        self,
        walk: Walk,
        executor: Executor,
        workers: int,
        halt: threading.Event | None,
        cancel: threading.Event | None,
        progress: Progress | None,
    ) -> None:
        self._walk = walk
        self._executor = executor
        self._workers = workers
        self._halt = halt
        self._cancel = cancel or threading.Event()
        self._progress = progress

    def fit_within(self, time_limit: float) -> None:
        """Give every window an equal share, then what is left over to those that ran out."""
        deadline = time.perf_counter() + time_limit
        last_share = -1.0
        pending = list(self._walk.starts)
        while pending and not self._cancel.is_set():
            left = max(deadline - time.perf_counter(), 0)
            share = left * min(self._workers / len(pending), 1)
            if share <= 2 * last_share:  # a window starts afresh, so a little more is no use
                return
            self._fit(pending, share)
            pending = [start for start, fit in self._walk.fits.items() if fit.cut_short]
            last_share = share

    def fit_in_order(self, time_limit: float) -> None:
        """Each window trades from the last one's holdings, on an equal share of the time left."""
        deadline = time.perf_counter() + time_limit
        starts = self._walk.starts
        for done, start in enumerate(starts):
            share = max(deadline - time.perf_counter(), 0) / (len(starts) - done)
            self._fit([start], share, done, len(starts))
            if self._cancel.is_set():
                return

    def _fit(
        self, starts: list[int], seconds: float, earlier: int = 0, total: int | None = None
    ) -> None:
        """Progress counts on from `earlier` windows, out of `total`."""
        waiting, done, heard = iter(starts), 0, time.perf_counter()
        running: dict[Future[WindowFit], int] = {}
        try:
            while done < len(starts) and not self._cancel.is_set():
                # A short queue keeps the workers busy without copying every window at once.
                for start in islice(waiting, 2 * self._workers - len(running)):
                    task = self._executor.submit(self._walk.task(start, seconds, self._halt))
                    running[task] = start
                finished = wait(running, POLL_SECONDS, FIRST_COMPLETED).done
                # Failures come last, so that the windows done beside them are kept.
                for task in sorted(finished, key=lambda task: task.exception() is not None):
                    self._walk.record(running.pop(task), task.result())
                    done, heard = done + 1, time.perf_counter()
                self._require_answer(time.perf_counter() - heard, seconds)
                if self._progress is not None:
                    self._progress(earlier + done, total or len(starts))
        finally:
            for task in running:
                task.cancel()

    def _require_answer(self, silence: float, seconds: float) -> None:
        remote = self._halt is None
        if remote and silence > seconds + PATIENCE_SECONDS:
            raise WorkersError(
                f"No worker has answered for {silence:.0f} s. Check that they are running and free."
            )
