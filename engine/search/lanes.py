"""Time sharing between the parts of a search on a few threads, with pause and resume.

Each part is a generator that yields after a short step, so pausing it loses nothing.
"""

import contextlib
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from threadpoolctl import ThreadpoolController

# A job yields this when it has nothing to do until another job makes progress. After a step it
# yields None, or how many times over it should be charged for it, to give way to other jobs.
IDLE = -1.0
Job = Iterator[float | None]


POLL_SECONDS = 0.01


class Stopping(threading.Event):
    """The signal to stop. With no other thread to set it, a look at it can `poll` for a reason."""

    poll: Callable[[], bool] | None = None
    _polled = 0.0

    def is_set(self) -> bool:
        if self.poll is not None and time.perf_counter() > self._polled + POLL_SECONDS / 10:
            if self.poll():
                self.set()
            self._polled = time.perf_counter()
        return super().is_set()


@dataclass(eq=False)
class Lane:
    job: Job
    share: float = 1.0
    charged: float = 0.0  # seconds used, over its share; the lane charged least goes next


class Crew:
    """One run of the lanes. It ends when all are idle, `finished()` holds or `stopping` is set."""

    def __init__(
        self, lanes: Sequence[Lane], finished: Callable[[], bool], stopping: Stopping
    ) -> None:
        self._lanes, self._finished, self._stopping = lanes, finished, stopping
        self._changed = threading.Condition()
        self._busy: set[Lane] = set()
        self._idle: set[Lane] = set()
        self._steps = 0
        self._error: BaseException | None = None

    def run(self, threads: int, background: bool, should_stop: Callable[[], bool]) -> None:
        self._stopping.clear()
        with SERIAL_BLAS:
            if threads <= 1 and not background:  # a thread would cost more than a small search
                self._stopping.poll = should_stop
                self._work(background)
                self._stopping.poll = None
            else:
                self._run_aside(threads, background, should_stop)
        if self._error is not None:
            raise self._error

    def _run_aside(self, threads: int, background: bool, should_stop: Callable[[], bool]) -> None:
        workers = [
            threading.Thread(target=self._work, args=(background,), name="search", daemon=True)
            for _ in range(max(threads, 1))
        ]
        for worker in workers:
            worker.start()
        try:
            while not (self._stopping.wait(POLL_SECONDS) or should_stop()):
                pass
        finally:
            self._stop()
            for worker in workers:
                worker.join()

    def _stop(self) -> None:
        with self._changed:
            self._stopping.set()
            self._changed.notify_all()

    def _work(self, background: bool) -> None:
        if background and sys.platform == "linux":  # elsewhere priority is per process
            with contextlib.suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 15)
        try:
            rate = 1.0
            while lane := self._claim(after_step=rate != IDLE):
                seen, start = self._steps, time.thread_time()
                rate = next(lane.job) or 1.0
                self._release(lane, rate == IDLE, seen, rate * (time.thread_time() - start))
        except BaseException as error:
            self._error = error
        finally:
            self._stop()

    def _claim(self, after_step: bool) -> Lane | None:
        """Only a step can finish the work, and whoever took it then stops the others."""
        with self._changed:
            if after_step and self._finished():
                return None
            while not self._stopping.is_set():
                ready = [x for x in self._lanes if x not in self._busy and x not in self._idle]
                if ready:
                    lane = min(ready, key=lambda lane: lane.charged)
                    self._busy.add(lane)
                    return lane
                if not self._busy:
                    break
                self._changed.wait()
            return None

    def _release(self, lane: Lane, idle: bool, seen: int, seconds: float) -> None:
        with self._changed:
            self._busy.remove(lane)
            if not idle:
                # Lanes save up no time while they are idle.
                now = min(x.charged for x in self._lanes if x not in self._idle)
                for waiting in self._idle:
                    waiting.charged = max(waiting.charged, now)
                self._idle.clear()
                lane.charged += seconds / lane.share
                self._steps += 1
                self._changed.notify_all()
            elif seen == self._steps:
                self._idle.add(lane)


class _SerialBlas:
    """BLAS threads would fight ours. The limit is global, so the last search to end lifts it."""

    def __init__(self) -> None:
        self._lock, self._searches = threading.Lock(), 0
        self._restore = contextlib.ExitStack()

    def __enter__(self) -> None:
        with self._lock:
            if self._searches == 0:
                self._restore.enter_context(_controller().limit(limits=1, user_api="blas"))
            self._searches += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._searches -= 1
            if self._searches == 0:
                self._restore.close()


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


SERIAL_BLAS = _SerialBlas()
