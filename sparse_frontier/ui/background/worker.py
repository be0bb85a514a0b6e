"""The one thread that runs every background job of the server, a time slice each, round robin.

Pages never search. They say which jobs they are watching, and read snapshots. Jobs that nobody
watches rest, and are forgotten when memory is needed.
"""

import atexit
import logging
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar, cast

from sparse_frontier.engine.search import SERIAL_BLAS
from sparse_frontier.ui.background.threads import THREAD_BUDGET, THREADS_PER_SEARCH

SLICE_SECONDS = 2.0
LEASE_SECONDS = 10.0  # a viewer who is silent for this long has stopped watching
CROWD = 15  # viewers
# In a crowd, pages need most of Python's lock. So slices are short, with a rest after each.
CROWDED_SLICE_SECONDS = 0.15
MOST_JOBS = 200
MOST_SPARE_BYTES = 300e6  # of jobs that nobody is watching


class Job(ABC):
    """Work that can pause. A fault ends this job alone."""

    def __init__(self) -> None:
        self.created = time.monotonic()
        self.last_ran = 0.0
        self.failure: str | None = None
        self.passing = False  # wanted only by a slider on its way somewhere else

    @property
    @abstractmethod
    def rough_bytes(self) -> int: ...

    @abstractmethod
    def run_slice(self, watches: Sequence[Any], cancel: threading.Event, threads: int) -> None:
        """Work for up to `SLICE_SECONDS` on what `watches` need, or until `cancel` is set."""

    def prioritise(self, watches: Sequence[Any]) -> None:  # noqa: B027
        """Its watches have changed during a slice."""

    def fail(self, error: BaseException) -> None:
        logging.getLogger(__name__).error("A background job failed", exc_info=error)
        self.failure = str(error) or type(error).__name__


class Watch(Protocol):
    """A viewer's interest in a job."""

    @property
    def job(self) -> Job: ...

    @property
    def needs_work(self) -> bool: ...

    @property
    def priority(self) -> int:
        """One of the three below."""


# Spare-time work runs only while nothing is urgent.
SPARE_TIME, ORDINARY, URGENT = range(3)
_Job = TypeVar("_Job", bound=Job)


@contextmanager
def _contained(job: Job) -> Iterator[None]:
    try:
        yield
    except BaseException as error:  # a panic in compiled code is no `Exception`
        job.fail(error)


def _needs_work(watch: Watch) -> bool:
    with _contained(watch.job):
        return watch.needs_work
    return False


class Worker:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.RLock()
        self._jobs: dict[Hashable, Job] = {}  # the latest to be asked for comes last
        self._leases: dict[tuple[str, str], tuple[float, Sequence[Watch]]] = {}
        self._thread: threading.Thread | None = None
        self._running: Job | None = None
        self._end_slice, self._end_rest = threading.Event(), threading.Event()

    @property
    def idle(self) -> bool:
        thread = self._thread
        return thread is None or not thread.is_alive()

    @property
    def viewers(self) -> int:
        now = self._clock()
        return len({viewer for (viewer, _), (end, _) in self._leases.copy().items() if end > now})

    @property
    def crowded(self) -> bool:
        return self.viewers > CROWD

    def shared(self, key: Hashable, make: Callable[[], _Job], passing: bool = False) -> _Job:
        """The job kept under `key`, which is made if there is none.

        One that was only ever asked for in `passing` is forgotten as soon as nobody watches it.
        """
        with self._lock:
            job = self._jobs.get(key)
        is_new = job is None
        if job is None:
            job = make()
            job.passing = passing
        with self._lock:
            job = self._jobs[key] = self._jobs.pop(key, job)
            job.passing &= passing
            if is_new or any(each.passing for each in self._jobs.values()):
                self._forget_oldest()
        return cast(_Job, job)

    def watch(self, viewer: str, watches: Sequence[Watch], topic: str = "") -> None:
        """Replace what `viewer` watches under `topic`. Call it again within the lease."""
        with self._lock:
            self._leases[viewer, topic] = (self._clock() + LEASE_SECONDS, watches)
            self._reconsider(watches)

    def wait_for(self, viewer: str, watches: Sequence[Watch], topic: str, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        self.watch(viewer, watches, topic)
        while any(watch.needs_work for watch in watches) and time.monotonic() < deadline:
            time.sleep(0.02)
            self.watch(viewer, watches, topic)

    def leave(self, viewer: str) -> None:
        with self._lock:
            self._leases = {key: each for key, each in self._leases.items() if key[0] != viewer}
            self.watch(viewer, ())  # they still count toward a crowd

    def close(self) -> None:
        """Drop every viewer, and wait for the slice in progress to end."""
        with self._lock:
            self._leases.clear()
            self._end_slice.set()
            self._end_rest.set()
            thread = self._thread
        if thread is not None:
            thread.join()

    def _reconsider(self, new: Sequence[Watch]) -> None:
        if self.idle and not any(map(_needs_work, new)):
            return  # whoever else has work for it says so when they next watch
        if self.crowded and not self.idle:
            # Looking at every viewer's jobs is dear, and the next slice is only a moment away.
            if any(not watch.job.last_ran and watch.priority == URGENT for watch in new):
                self._end_rest.set()
            return
        wanted, running = self._wanted(), self._running
        if running is not None and running not in wanted:
            self._end_slice.set()
        elif running is not None:
            with _contained(running):
                running.prioritise(wanted[running])
            watches = (watch for each in wanted.values() for watch in each)
            if running.last_ran and any(not w.job.last_ran and w.priority for w in watches):
                self._end_slice.set()  # somebody waits for a first answer
        if wanted and self.idle:  # it had nothing to do, or has died
            self._thread = threading.Thread(target=self._work, name="worker", daemon=True)
            self._thread.start()

    def _watches(self) -> list[Watch]:
        now = self._clock()
        self._leases = {key: each for key, each in self._leases.items() if each[0] > now}
        return [watch for _, watches in self._leases.values() for watch in watches]

    def _wanted(self) -> dict[Job, list[Watch]]:
        ranked: list[tuple[int, Watch]] = []
        for watch in self._watches():
            with _contained(watch.job):
                ranked += [(watch.priority, watch)] if watch.needs_work else []
        least = ORDINARY if any(priority == URGENT for priority, _ in ranked) else SPARE_TIME
        wanted: dict[Job, list[Watch]] = {}
        for priority, watch in sorted(ranked, key=lambda pair: -pair[0]):
            if priority >= least:
                wanted.setdefault(watch.job, []).append(watch)
        return wanted

    def _forget_oldest(self) -> None:
        watched = {watch.job for watch in self._watches()}
        spare = [(key, job) for key, job in list(self._jobs.items())[:-1] if job not in watched]
        size = sum(job.rough_bytes for _, job in spare)
        for key, job in sorted(spare, key=lambda entry: not entry[1].passing):
            if not job.passing and len(self._jobs) <= MOST_JOBS and size <= MOST_SPARE_BYTES:
                return
            del self._jobs[key]
            size -= job.rough_bytes

    def _next_slice(self) -> tuple[Job, list[Watch]] | None:
        with self._lock:
            wanted = self._wanted()
            self._running = min(wanted, key=lambda job: job.last_ran, default=None)
            self._end_slice = threading.Event()
            if self._running is None:
                self._thread = None
                return None
            return self._running, wanted[self._running]

    def _work(self) -> None:
        while chosen := self._next_slice():
            if not self.crowded:
                self._run(*chosen, THREADS_PER_SEARCH)
                continue
            spare = all(watch.priority == SPARE_TIME for watch in chosen[1])
            first = not (chosen[0].last_ran or spare)
            self._end_rest.clear()
            with SERIAL_BLAS:  # through the rest too: idle BLAS threads spin after each page
                alarm = threading.Timer(CROWDED_SLICE_SECONDS, self._end_slice.set)
                alarm.start()
                self._run(*chosen, 1)
                alarm.cancel()
                if not first:  # otherwise more new jobs may be waiting
                    # Spare-time work is many small fits, which hold Python's lock the longest.
                    self._end_rest.wait((12 if spare else 4) * CROWDED_SLICE_SECONDS)

    def _run(self, job: Job, watches: Sequence[Watch], most_threads: int) -> None:
        claim = THREAD_BUDGET.claim(most_threads, give_way=self._end_slice.set)
        with claim as threads, _contained(job):
            job.run_slice(watches, self._end_slice, threads)
        job.last_ran = time.monotonic()


WORKER = Worker()
atexit.register(WORKER.close)
