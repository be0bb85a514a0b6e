"""One background search with its budget, and a viewer's interest in it."""

import logging
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from engine import InfeasibleError, Setting, optimise
from engine.problem import SizePath
from engine.search import Search

BUDGET = 60.0  # seconds of search that a market gets unasked, and for each "keep proving"
SIDE_BUDGET = 3.0  # for a search that only prices a restriction
TURN = 2.0
FIRST_TURN = 1.0  # never cut short for another search, and enough for good portfolios
THREADS = 2  # the most for one search
# An open portfolio has the worker to itself for this long. It seldom changes afterwards.
RIGHT_OF_WAY = 10.0


class Work(ABC):
    """What the shared worker gives turns to. A fault ends this work alone."""

    def __init__(self) -> None:
        self.last_turn = 0.0
        self.failure: str | None = None
        self.passing = False  # wanted only by a slider on its way somewhere else

    @property
    @abstractmethod
    def rough_bytes(self) -> int: ...

    @abstractmethod
    def take_turn(self, watches: Sequence[Any], cancel: threading.Event, threads: int) -> None:
        """Work for a moment on what its `watches` need, or until `cancel` is set."""

    def fail(self, error: Exception) -> None:
        logging.getLogger(__name__).error("A search failed", exc_info=error)
        self.failure = str(error) or type(error).__name__

    @contextmanager
    def _containing_faults(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # one market's failure must not end everybody's searches
            self.fail(error)


class Job(Work):
    """Any search, which `start` opens. After a fault it rests until it is extended."""

    def __init__(self, start: Callable[[], Search[SizePath]]) -> None:
        super().__init__()
        self._start = start
        self.search: Search[SizePath] | None = start()
        self._last_path = self.search.path()
        self.created = time.monotonic()
        self.spent = 0.0
        self.budget = BUDGET
        if self.search.done:
            self.search = None

    @property
    def done(self) -> bool:
        return self.search is None and self.failure is None

    @property
    def can_run(self) -> bool:
        return self.search is not None and self.spent < self.budget

    @property
    def rough_bytes(self) -> int:
        matrices = 3 if self.search is None else 50
        return 8 * matrices * self._last_path.market.n_assets**2

    def path(self) -> SizePath:
        if (search := self.search) is not None:
            with self._containing_faults():
                return search.path()
        return self._last_path

    def needs_search(self, setting: Setting) -> bool:
        """Whether more search could change the answer to `setting`."""
        with self._containing_faults():
            try:
                return not optimise(self.path(), setting).proven
            except InfeasibleError as error:
                return not error.proven
        return False

    def prioritise(self, watches: Sequence["Watch"]) -> None:
        if (search := self.search) is not None:
            with self._containing_faults():
                search.prioritise([watch.setting for watch in watches])

    def take_turn(self, watches: Sequence["Watch"], cancel: threading.Event, threads: int) -> None:
        only = [w.setting for w in watches] if all(w.side for w in watches) else []
        started = time.monotonic()
        self.prioritise(watches)
        if (search := self.search) is None:
            return
        with self._containing_faults():
            turn = min(TURN if self.spent else FIRST_TURN, self.budget - self.spent)
            self._last_path = search.run(turn, cancel, only=only, threads=threads, background=True)
            if search.done:
                self.search = None  # frees the trees
        self.last_turn = time.monotonic()
        self.spent += self.last_turn - started

    def extend(self) -> None:
        """Grant another budget. A search that failed cannot resume, so it starts afresh."""
        self.budget = self.spent + BUDGET
        if self.failure is not None:
            with self._containing_faults():
                self.search, self.failure = self._start(), None

    def fail(self, error: Exception) -> None:
        super().fail(error)
        self.search = None


@dataclass(frozen=True)
class Watch:
    """A viewer's interest in a job. A `side` watch needs only its setting, and soon gives up."""

    job: Job
    setting: Setting
    side: bool = False

    @property
    def needs_work(self) -> bool:
        if not self.job.can_run:
            return False
        return not self.side or (
            self.job.spent < SIDE_BUDGET and self.job.needs_search(self.setting)
        )

    @property
    def pressing(self) -> bool:
        """Whether somebody still waits for this answer, so that spare-time work must give way."""
        job = self.job
        return job.spent == 0 or (job.spent < RIGHT_OF_WAY and job.needs_search(self.setting))
