"""Searches and frontiers as background jobs, each with a budget of time."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, cast

from sparse_frontier.engine import (
    Constraints,
    InfeasibleError,
    Market,
    Portfolio,
    Setting,
    optimise,
)
from sparse_frontier.engine.analysis import CurvedFrontier, FrontierSearch
from sparse_frontier.engine.problem import SizePath
from sparse_frontier.engine.search import Search, open_search, search_key
from sparse_frontier.ui.background.worker import ORDINARY, SLICE_SECONDS, URGENT, WORKER, Job

BUDGET_SECONDS = 60.0  # of search that a market gets unasked, and for each "keep proving"
SIDE_BUDGET_SECONDS = 3.0  # for a search that only finds the cost of a restriction
URGENT_SECONDS = 10.0  # after this much search, an unproven portfolio seldom changes
MOST_REMEMBERED = 200  # answers of one search


class _Answer(NamedTuple):
    portfolio: Portfolio | None
    proven: bool
    slices: int


class SearchJob(Job):
    """Any search, which `start` opens. After a fault it rests until it is extended."""

    def __init__(self, start: Callable[[], Search[SizePath]]) -> None:
        self._start = start
        self.search: Search[SizePath] | None = start()
        super().__init__()
        self._last_path = self.search.path()
        self.spent, self.budget = 0.0, BUDGET_SECONDS
        self._answers: dict[Setting, _Answer] = {}
        self._slices = 0  # their starts and their ends, so it is odd during one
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
        try:
            return self._last_path if (search := self.search) is None else search.path()
        except Exception as error:  # a page reads it too, and must still be drawn
            self.fail(error)
            return self._last_path

    def best(self, setting: Setting) -> Portfolio | None:
        return self._answer(setting).portfolio

    def needs_search(self, setting: Setting) -> bool:
        """Whether more search could change the answer to `setting`."""
        return not self._answer(setting).proven

    def _answer(self, setting: Setting) -> _Answer:
        """The worker asks this for every viewer before each slice, so it is remembered."""
        slices, known = self._slices, self._answers.get(setting)
        if known and (known.proven or (known.slices == slices and slices % 2 == 0)):
            return known
        try:
            best = optimise(self.path(), setting)
            known = _Answer(best, best.proven, slices)
        except InfeasibleError as error:
            known = _Answer(None, error.proven, slices)
        if len(self._answers) >= MOST_REMEMBERED:
            self._answers.clear()
        self._answers[setting] = known
        return known

    def prioritise(self, watches: Sequence["SearchWatch"]) -> None:
        if (search := self.search) is not None:
            search.prioritise([watch.setting for watch in watches])

    def run_slice(
        self, watches: Sequence["SearchWatch"], cancel: threading.Event, threads: int
    ) -> None:
        if (search := self.search) is None:
            return
        self.prioritise(watches)
        only = [watch.setting for watch in watches] if all(w.side for w in watches) else []
        # A first slice is never cut short for another job, so it is a short one.
        seconds = min(SLICE_SECONDS / (1 if self.spent else 2), self.budget - self.spent)
        started = time.monotonic()
        self._slices += 1
        try:
            path = search.run(seconds, cancel, only=only, threads=threads, background=True)
        finally:
            self._slices += 1
        self._last_path = path
        self.spent += time.monotonic() - started
        if search.done:
            self.search = None  # frees the trees

    def extend(self) -> None:
        """Grant another budget. A search that failed cannot resume, so it starts afresh."""
        self.budget = self.spent + BUDGET_SECONDS
        if self.failure is not None:
            self.search, self.failure = self._start(), None
            self._answers.clear()

    def fail(self, error: BaseException) -> None:
        super().fail(error)
        self.search = None


@dataclass(frozen=True)
class SearchWatch:
    """A `side` watch needs only its own setting, and soon gives up."""

    job: SearchJob
    setting: Setting
    side: bool = False

    @property
    def needs_work(self) -> bool:
        job = self.job
        if not job.can_run:
            return False
        return not self.side or (job.spent < SIDE_BUDGET_SECONDS and job.needs_search(self.setting))

    @property
    def priority(self) -> int:
        job = self.job
        waiting = not job.spent or (job.spent < URGENT_SECONDS and job.needs_search(self.setting))
        return URGENT if waiting and job.can_run else ORDINARY


def search_job(
    market: Market, constraints: Constraints, setting: Setting, passing: bool = False
) -> SearchJob:
    """The job that answers `setting`, shared with all whom the same search serves."""
    key = market.digest, search_key(constraints, setting)
    return WORKER.shared(
        key, lambda: SearchJob(partial(open_search, market, constraints, setting)), passing
    )


class FrontierJob(SearchJob):
    """A `FrontierSearch` runs and pauses as a search does, but what it gives is a frontier."""

    def __init__(self, start: Callable[[], FrontierSearch]) -> None:
        super().__init__(cast(Callable[[], Search[SizePath]], start))

    def needs_search(self, setting: Setting) -> bool:
        return self.can_run

    def frontier(self, years: float) -> CurvedFrontier:
        """As it stands, in a unit of time that is `years` long."""
        yearly = cast(CurvedFrontier, self.path())
        return yearly if years == 1 else yearly.rescaled(years)
