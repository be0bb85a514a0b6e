"""The held-out test of one problem, as work for the shared worker's spare time."""

import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass

from engine import Setting
from engine.common import Floats
from engine.search import kernels_at_hand
from engine.validation import N_RUNS, FoldSearch, Procedure
from ui.session.jobs import TURN, Work

STEP = TURN / N_RUNS  # for one fit
# Seconds of search given unasked, and for each "keep proving".
BUDGET_FOR_ONE_SIZE, BUDGET_FOR_ALL = 6.0, 20.0

Sizes = tuple[int, ...]  # none stands for all


class HeldOutJob(Work):
    """Its fits are estimated by the worker too, so that no page waits for them."""

    def __init__(self, returns: Floats, procedure: Procedure, setting: Setting) -> None:
        super().__init__()
        self._problem = returns, procedure, setting
        self.search = FoldSearch(*self._problem)
        self._steps: dict[Sizes, list[float]] = {}  # how long each took
        self._limits: dict[Sizes, float] = {}

    @property
    def rough_bytes(self) -> int:
        matrices = 2 * N_RUNS + 8 * self.search.open_searches
        return 8 * matrices * len(self.search.procedure.names) ** 2

    @property
    def may_start(self) -> bool:
        """Not for each stop that a slider passes, nor while the search is being compiled."""
        return not self.passing and kernels_at_hand(self.search.procedure.constraints)

    def budget_used(self, sizes: Sizes) -> float:
        left = self._limits.get(sizes, _budget(sizes)) - self._spent_on(sizes)
        return min(max(1 - left / _budget(sizes), 0.0), 1.0)

    def has_begun(self, sizes: Sizes) -> bool:
        """Whether every fit has had a step, before which its portfolios are only guesses."""
        return len(self._steps.get(sizes, ())) >= N_RUNS

    def extend(self, sizes: Sizes) -> None:
        self._limits[sizes] = self._spent_on(sizes) + _budget(sizes)
        if self.failure is not None:
            self.search, self._steps, self._limits = FoldSearch(*self._problem), {}, {}
            self.failure = None

    def take_turn(
        self, watches: Sequence["HeldOutWatch"], cancel: threading.Event, threads: int
    ) -> None:
        end = time.monotonic() + TURN
        with self._containing_faults():
            while not cancel.is_set() and time.monotonic() < end:
                if not (waiting := [watch for watch in watches if watch.needs_work]):
                    break
                if not self.search.prepare():
                    neediest = min(waiting, key=lambda watch: self._spent_on(watch.sizes))
                    self._search_a_fit(neediest, cancel, threads)
        self.last_turn = time.monotonic()

    def _search_a_fit(self, watch: "HeldOutWatch", cancel: threading.Event, threads: int) -> None:
        started = time.monotonic()
        self.search.take_turn(watch.setting, watch.sizes, STEP, cancel, threads, background=True)
        if not cancel.is_set():
            self._steps.setdefault(watch.sizes, []).append(time.monotonic() - started)

    def _spent_on(self, sizes: Sizes) -> float:
        return sum(self._steps.get(sizes, ()))


def _budget(sizes: Sizes) -> float:
    return BUDGET_FOR_ONE_SIZE if sizes else BUDGET_FOR_ALL


@dataclass(frozen=True)
class HeldOutWatch:
    """A viewer's interest in the held-out figures of some sizes."""

    job: HeldOutJob
    setting: Setting
    sizes: Sizes

    @property
    def settled(self) -> bool:
        return self.job.search.settled(self.setting, self.sizes)

    @property
    def ready(self) -> bool:
        """Whether there are figures worth showing."""
        return self.job.has_begun(self.sizes) or self.settled

    @property
    def needs_work(self) -> bool:
        if self.job.failure is not None or self.settled:
            return False
        return self.job.budget_used(self.sizes) < 1 or not self.job.has_begun(self.sizes)
