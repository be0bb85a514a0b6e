"""Every search of the server: shared between viewers, run one at a time, and bounded.

Pages never search. They say what they are looking at, and read snapshots. One worker gives short
turns to the searches that somebody is looking at, and ends when there are none.
"""

import atexit
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from functools import partial

from engine import Constraints, Market, Setting
from engine.search import open_search, search_key
from ui.session.jobs import Job, Watch

LEASE = 10.0  # a viewer who is silent for this long has stopped looking
MOST_SEARCHES = 200
MOST_SPARE_BYTES = 300e6  # for searches that nobody is looking at


class Searches:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.RLock()
        self._jobs: OrderedDict[Hashable, Job] = OrderedDict()
        self._viewers: dict[str, tuple[float, Sequence[Watch]]] = {}
        self._worker: threading.Thread | None = None
        self._running: Job | None = None
        self._end_turn = threading.Event()

    @property
    def idle(self) -> bool:
        return self._worker is None

    def job(self, market: Market, constraints: Constraints, setting: Setting) -> Job:
        """The job that answers `setting`, shared with all whom the same search serves."""
        key = (market.digest, search_key(constraints, setting))
        with self._lock:
            job = self._jobs.get(key)
        job = job or Job(partial(open_search, market, constraints, setting))
        with self._lock:
            job = self._jobs.setdefault(key, job)
            self._jobs.move_to_end(key)
            self._forget_oldest()
        return job

    def watch(self, viewer: str, watches: Sequence[Watch]) -> None:
        """Replace what `viewer` is looking at. Call it again within `LEASE` seconds."""
        with self._lock:
            self._viewers[viewer] = (self._clock() + LEASE, watches)
            wanted = self._wanted()
            running = self._running
            if running is not None and running in wanted:
                running.prioritise(wanted[running])
            # A search that has not begun has somebody waiting for it.
            newcomer = any(job.spent == 0 for job in wanted)
            if running is not None and (running not in wanted or (newcomer and running.spent > 0)):
                self._end_turn.set()
            if wanted and self._worker is None:
                self._worker = threading.Thread(target=self._work, name="searches", daemon=True)
                self._worker.start()

    def leave(self, viewer: str) -> None:
        self.watch(viewer, ())

    def close(self) -> None:
        """Drop every viewer, and wait for the turn in progress to end."""
        with self._lock:
            self._viewers.clear()
            self._end_turn.set()
            worker = self._worker
        if worker is not None:
            worker.join()

    def _watches(self) -> list[Watch]:
        now = self._clock()
        self._viewers = {name: seen for name, seen in self._viewers.items() if seen[0] > now}
        return [watch for _, watches in self._viewers.values() for watch in watches]

    def _wanted(self) -> dict[Job, list[Watch]]:
        wanted: dict[Job, list[Watch]] = {}
        for watch in self._watches():
            try:
                if watch.needs_work:
                    wanted.setdefault(watch.job, []).append(watch)
            except Exception as error:  # whatever one job does, the worker serves the others
                watch.job.fail(error)
        return wanted

    def _forget_oldest(self) -> None:
        watched = {watch.job for watch in self._watches()}
        spare = [(key, job) for key, job in list(self._jobs.items())[:-1] if job not in watched]
        size = sum(job.rough_bytes for _, job in spare)
        for key, job in spare:
            if len(self._jobs) <= MOST_SEARCHES and size <= MOST_SPARE_BYTES:
                return
            del self._jobs[key]
            size -= job.rough_bytes

    def _next_turn(self) -> tuple[Job, list[Watch]] | None:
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
            job.take_turn(watches, self._end_turn)


SEARCHES = Searches()
atexit.register(SEARCHES.close)
