"""Every search of the server: shared between viewers, run one at a time, and bounded.

Pages never search. They say what they are looking at, and read snapshots. One worker gives short
turns to the searches that somebody is looking at, and ends when there are none. Held-out tests get
turns only while nobody waits for a portfolio.
"""

import atexit
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, TypeVar, cast

from engine import Constraints, Market, Setting
from engine.search import SERIAL_BLAS, open_search, search_key
from ui.session.drag import is_dragging
from ui.session.held_out_job import HeldOutWatch
from ui.session.jobs import THREADS, Job, Watch, Work
from ui.session.thread_budget import THREAD_BUDGET

LEASE = 10.0  # a viewer who is silent for this long has stopped looking
CROWD = 15  # viewers
# In a crowd, pages need most of Python's lock: turns are short and on one thread, and the worker
# rests after each unless a search has yet to begin.
CROWDED_TURN, CROWDED_REST = 0.15, 0.6
MOST_SEARCHES = 200
MOST_SPARE_BYTES = 300e6  # for searches that nobody is looking at

_Work = TypeVar("_Work", bound=Work)


class Searches:
    def __init__(
        self,
        clock: Callable[[], float] = time.monotonic,
        in_passing: Callable[[], bool] = is_dragging,
    ) -> None:
        """Work asked for only `in_passing` is forgotten as soon as nobody looks at it."""
        self._clock, self._in_passing = clock, in_passing
        self._lock = threading.RLock()
        self._jobs: OrderedDict[Hashable, Work] = OrderedDict()
        self._viewers: dict[str, tuple[float, Sequence[Watch]]] = {}
        self._spare_time: dict[str, tuple[float, HeldOutWatch]] = {}
        self._worker: threading.Thread | None = None
        self._running: Work | None = None
        self._end_turn = threading.Event()
        self._end_rest = threading.Event()

    @property
    def idle(self) -> bool:
        return self._worker is None

    @property
    def viewers(self) -> int:
        now = self._clock()
        return sum(until > now for until, _ in list(self._viewers.values()))

    @property
    def crowded(self) -> bool:
        return self.viewers > CROWD

    def job(self, market: Market, constraints: Constraints, setting: Setting) -> Job:
        """The job that answers `setting`, shared with all whom the same search serves."""
        key = (market.digest, search_key(constraints, setting))
        return self.shared(key, lambda: Job(partial(open_search, market, constraints, setting)))

    def shared(self, key: Hashable, make: Callable[[], _Work]) -> _Work:
        """The work kept under `key`, which is made if there is none."""
        with self._lock:
            job = self._jobs.get(key)
        job, passing = job or make(), self._in_passing()
        with self._lock:
            job.passing = passing and (job.passing or key not in self._jobs)
            job = self._jobs.setdefault(key, job)
            job.passing &= passing
            self._jobs.move_to_end(key)
            self._forget_oldest()
        return cast(_Work, job)

    def watch(self, viewer: str, watches: Sequence[Watch]) -> None:
        """Replace what `viewer` is looking at. Call it again within `LEASE` seconds."""
        with self._lock:
            self._viewers[viewer] = (self._clock() + LEASE, watches)
            if any(watch.job.can_run and not watch.job.spent for watch in watches):
                self._end_rest.set()
            self._reconsider()

    def watch_in_spare_time(self, viewer: str, watch: HeldOutWatch) -> None:
        """As `watch`, for the held-out test that `viewer` looks at beside its searches."""
        with self._lock:
            self._spare_time[viewer] = (self._clock() + LEASE, watch)
            self._reconsider()

    def leave(self, viewer: str) -> None:
        with self._lock:
            self._spare_time.pop(viewer, None)
            self.watch(viewer, ())

    def close(self) -> None:
        """Drop every viewer, and wait for the turn in progress to end."""
        with self._lock:
            self._viewers.clear()
            self._spare_time.clear()
            self._end_turn.set()
            self._end_rest.set()
            worker = self._worker
        if worker is not None:
            worker.join()

    def _reconsider(self) -> None:
        if self._worker is not None and self.crowded:
            return  # it costs more with every viewer, and the next turn is only a moment away
        wanted, running = self._wanted(), self._running
        if running is not None and running not in wanted:
            self._end_turn.set()
        elif isinstance(running, Job):
            running.prioritise(wanted[running])
            # A search that has not begun has somebody waiting for it.
            if running.spent > 0 and any(isinstance(job, Job) and not job.spent for job in wanted):
                self._end_turn.set()
        if wanted and self._worker is None:
            self._worker = threading.Thread(target=self._work, name="searches", daemon=True)
            self._worker.start()

    def _watches(self) -> list[Watch | HeldOutWatch]:
        now = self._clock()
        self._viewers = {name: seen for name, seen in self._viewers.items() if seen[0] > now}
        self._spare_time = {name: seen for name, seen in self._spare_time.items() if seen[0] > now}
        searches = (watch for _, watches in self._viewers.values() for watch in watches)
        return [*searches, *(watch for _, watch in self._spare_time.values())]

    def _wanted(self) -> dict[Work, list[Any]]:
        wanted: dict[Work, list[Any]] = {}
        tests: dict[Work, list[Any]] = {}
        for watch in self._watches():
            try:
                if isinstance(watch, Watch):
                    if watch.needs_work:
                        wanted.setdefault(watch.job, []).append(watch)
                elif watch.job.may_start and watch.needs_work:
                    tests.setdefault(watch.job, []).append(watch)
            except Exception as error:  # whatever one job does, the worker serves the others
                watch.job.fail(error)
        busy = tests and any(watch.pressing for watches in wanted.values() for watch in watches)
        return wanted if busy else wanted | tests

    def _forget_oldest(self) -> None:
        watched = {watch.job for watch in self._watches()}
        spare = [(key, job) for key, job in list(self._jobs.items())[:-1] if job not in watched]
        size = sum(job.rough_bytes for _, job in spare)
        for key, job in sorted(spare, key=lambda entry: not entry[1].passing):
            if not job.passing and len(self._jobs) <= MOST_SEARCHES and size <= MOST_SPARE_BYTES:
                return
            del self._jobs[key]
            size -= job.rough_bytes

    def _next_turn(self) -> tuple[Work, list[Any]] | None:
        with self._lock:
            wanted = self._wanted()
            self._running = min(wanted, key=lambda job: job.last_turn, default=None)
            self._end_turn = threading.Event()
            if self._running is None:
                self._worker = None
                return None
            return self._running, wanted[self._running]

    def _work(self) -> None:
        while turn := self._next_turn():
            job, watches = turn
            if self.crowded:
                with SERIAL_BLAS:  # through the rest too: idle BLAS threads spin after each page
                    self._take_short_turn(job, watches)
                continue
            with THREAD_BUDGET.claim(THREADS, give_way=self._end_turn.set) as threads:
                job.take_turn(watches, self._end_turn, threads)

    def _take_short_turn(self, job: Work, watches: Sequence[Any]) -> None:
        self._end_rest.clear()
        first = not job.last_turn
        with THREAD_BUDGET.claim() as threads:
            alarm = threading.Timer(CROWDED_TURN, self._end_turn.set)
            alarm.start()
            job.take_turn(watches, self._end_turn, threads)
            alarm.cancel()
        if not first:  # otherwise more new searches may be waiting
            self._end_rest.wait(CROWDED_REST)


SEARCHES = Searches()
atexit.register(SEARCHES.close)
