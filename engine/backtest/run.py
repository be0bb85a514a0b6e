"""Spreading the windows over an executor, with a time limit, progress and cancelling."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from itertools import islice, takewhile

import numpy as np
from numpy.typing import ArrayLike

from ..common import EngineError, Floats
from ..search import SERIAL_BLAS, compile_kernels
from .plan import Plan
from .result import Backtest, assemble
from .window import WindowFit, fit_window

# Between its compiled steps a search holds Python's lock, so many threads only queue for it.
DEFAULT_WORKERS = min(os.cpu_count() or 1, 4)
POLL_SECONDS = 0.1

Progress = Callable[[int, int], None]


def run_backtest(
    returns: ArrayLike,
    names: Sequence[str],
    plan: Plan,
    *,
    executor: Executor | None = None,
    workers: int = DEFAULT_WORKERS,
    cancel: threading.Event | None = None,
    progress: Progress | None = None,
) -> Backtest:
    """Backtest `plan` on simple returns in percent, one row per period.

    Windows run on `workers` local threads, or on `executor`, which should have as many. `progress`
    gets the windows done and their total, several times a second. After `cancel` is set, the result
    covers the windows finished so far.
    """
    table = np.asarray(returns, dtype=np.float64)
    if table.ndim != 2 or table.shape[1] != len(names) or not np.isfinite(table).all():
        raise EngineError("Returns must be finite, with a column for each asset name.")
    if workers < 1:
        raise EngineError("A backtest needs at least 1 worker.")
    starts = plan.rules.starts(len(table))
    allowed = plan.allowed_assets(names)
    compile_kernels(plan.constraints)

    began = time.perf_counter()
    with ExitStack() as stack:
        stack.enter_context(SERIAL_BLAS)
        halt = None
        if executor is None:
            executor = stack.enter_context(ThreadPoolExecutor(workers, "backtest"))
            halt = threading.Event()  # it cannot be sent to another process
            stack.callback(halt.set)
        windows = _Windows(table, tuple(names), plan, executor, workers, halt, cancel, progress)
        windows.fit_within(plan.time_limit)
    fits = {start: windows.fits[start] for start in takewhile(windows.fits.__contains__, starts)}
    if not fits:
        raise EngineError("The backtest was cancelled before its first window was done.")
    return assemble(table, tuple(names), plan, allowed, fits, time.perf_counter() - began)


class _Windows:
    def __init__(
        self,
        returns: Floats,
        names: tuple[str, ...],
        plan: Plan,
        executor: Executor,
        workers: int,
        halt: threading.Event | None,
        cancel: threading.Event | None,
        progress: Progress | None,
    ) -> None:
        self._returns, self._names, self._plan = returns, names, plan
        self._executor, self._workers = executor, workers
        self._halt, self._cancel, self._progress = halt, cancel or threading.Event(), progress
        self.fits: dict[int, WindowFit] = {}

    def fit_within(self, time_limit: float) -> None:
        """Give every window an equal share, then what is left over to those that ran out."""
        deadline, last_share = time.perf_counter() + time_limit, -1.0
        pending = list(self._plan.rules.starts(len(self._returns)))
        while pending and not self._cancel.is_set():
            left = max(deadline - time.perf_counter(), 0)
            share = left * min(self._workers / len(pending), 1)
            if share <= 2 * last_share:  # a window starts afresh, so a little more is no use
                return
            self._fit(pending, share)
            pending, last_share = (
                [start for start, fit in self.fits.items() if fit.cut_short],
                share,
            )

    def _fit(self, starts: list[int], seconds: float) -> None:
        waiting, done = iter(starts), 0
        running: dict[Future[WindowFit], int] = {}
        try:
            while done < len(starts) and not self._cancel.is_set():
                # A short queue keeps the workers busy without copying every window at once.
                for start in islice(waiting, 2 * self._workers - len(running)):
                    past = self._returns[start - self._plan.rules.window : start]
                    task = self._executor.submit(
                        fit_window, past, self._names, self._plan, seconds, self._halt
                    )
                    running[task] = start
                for task in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                    self.fits[running.pop(task)] = task.result()
                    done += 1
                if self._progress is not None:
                    self._progress(done, len(starts))
        finally:
            for task in running:
                task.cancel()
