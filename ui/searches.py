"""Every search of the server: shared between viewers, run one at a time, and bounded.

Pages never search. They say what they are looking at, and read snapshots. One worker gives short
turns to the searches that somebody is looking at, and ends when there are none.
"""

import atexit
import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from engine import Constraints, InfeasibleError, Market, Setting, SharpePath, optimise
from engine.search import PathSearch

BUDGET = 60.0  # seconds of search that a market gets unasked, and for each "keep proving"
SIDE_BUDGET = 3.0  # for a search that only prices a restriction
TURN = 2.0
FIRST_TURN = 1.0  # never cut short for another search, and enough for good portfolios
LEASE = 10.0  # a viewer who is silent for this long has stopped looking
THREADS = 2
MOST_SEARCHES = 200
MOST_SPARE_BYTES = 300e6  # for searches that nobody is looking at


class Job:
    """One market under one set of constraints."""

    def __init__(self, market: Market, constraints: Constraints) -> None:
        self.search: PathSearch | None = PathSearch(market, constraints)
        self._last_path = self.search.path()
        self.created = time.monotonic()
        self.spent = 0.0
        self.budget = BUDGET
        self.last_turn = 0.0
        self.failure: str | None = None
        if self.search.done:
            self.search = None

    @property
    def done(self) -> bool:
        return self.search is None

    @property
    def can_run(self) -> bool:
        return not self.done and self.failure is None and self.spent < self.budget

    @property
    def rough_bytes(self) -> int:
        matrices = 3 if self.done else 50
        return 8 * matrices * self._last_path.market.n_assets**2

    def path(self) -> SharpePath:
        search = self.search
        return self._last_path if search is None else search.path()

    def decides(self, setting: Setting) -> bool:
        """Whether more search cannot change the answer to `setting`."""
        if self.done:
            return True
        try:
            return optimise(self.path(), setting).proven
        except InfeasibleError as error:
            return error.proven

    def take_turn(self, watches: Sequence["Watch"], cancel: threading.Event) -> None:
        assert self.search is not None
        settings = [watch.setting for watch in watches]
        only = settings if all(watch.side for watch in watches) else ()
        started = time.monotonic()
        self.search.prioritise(settings)
        turn = min(TURN if self.spent else FIRST_TURN, self.budget - self.spent)
        self._last_path = self.search.run(turn, cancel, only=only, threads=THREADS, background=True)
        self.last_turn = time.monotonic()
        self.spent += self.last_turn - started
        if self.search.done:
            self.search = None  # frees the trees


@dataclass(frozen=True)
class Watch:
    """A viewer's interest in a job. A `side` watch needs only its setting, and soon gives up."""

    job: Job
    setting: Setting
    side: bool = False

    @property
    def needs_work(self) -> bool:
        if self.side and (self.job.spent >= SIDE_BUDGET or self.job.decides(self.setting)):
            return False
        return self.job.can_run


class Searches:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._lock = threading.RLock()
        self._jobs: OrderedDict[tuple[str, Constraints], Job] = OrderedDict()
        self._viewers: dict[str, tuple[float, Sequence[Watch]]] = {}
        self._worker: threading.Thread | None = None
        self._running: Job | None = None
        self._end_turn = threading.Event()

    @property
    def idle(self) -> bool:
        return self._worker is None

    def job(self, market: Market, constraints: Constraints) -> Job:
        key = (market.digest, constraints)
        with self._lock:
            job = self._jobs.get(key)
        job = job or Job(market, constraints)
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
            if running is not None and running.search is not None and running in wanted:
                running.search.prioritise([watch.setting for watch in wanted[running]])
            # A search that has not begun has somebody waiting for it.
            newcomer = any(job.spent == 0 for job in wanted)
            if running is not None and (running not in wanted or (newcomer and running.spent > 0)):
                self._end_turn.set()
            if wanted and self._worker is None:
                self._worker = threading.Thread(target=self._work, name="searches", daemon=True)
                self._worker.start()

    def leave(self, viewer: str) -> None:
        self.watch(viewer, ())

    def extend(self, job: Job) -> None:
        job.budget = job.spent + BUDGET
        job.failure = None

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
            if watch.needs_work:
                wanted.setdefault(watch.job, []).append(watch)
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
            try:
                job.take_turn(watches, self._end_turn)
            except Exception as error:  # one market's failure must not end everybody's searches
                logging.getLogger(__name__).exception("A search failed")
                job.failure = str(error) or type(error).__name__


SEARCHES = Searches()
atexit.register(SEARCHES.close)
