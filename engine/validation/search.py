"""The search of one fold, and those of all folds, in steps between which they can pause."""

import math
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, replace

from ..common import Floats, InfeasibleError
from ..problem import Setting, SizePath
from ..search import SERIAL_BLAS, Search, WarmUp, kernels_for, open_search
from .folds import N_RUNS, Fold, Procedure, cut_into_runs
from .steps import Steps, take_steps

# Folds are searched round robin, so that a stop at any moment finds them about equally far on.
FIRST_STEP_SECONDS = 0.2


@dataclass(frozen=True)
class Pace:
    """How a search takes a step. By default, other work soon has the thread again."""

    longest_step: float = 0.1  # seconds
    threads: int = 1
    background: bool = False
    cancel: threading.Event | None = None

    @property
    def cancelled(self) -> bool:
        return self.cancel is not None and self.cancel.is_set()


def of_size(setting: Setting, size: int) -> Setting:
    """The setting whose answer is the best portfolio of at most `size` holdings."""
    return replace(setting, beta=0.0, max_assets=max(size, setting.min_assets))


@dataclass(frozen=True, eq=False)
class Fit:
    """A fold, and what its search has found so far."""

    fold: Fold
    path: SizePath

    def weights(self, setting: Setting, size: int) -> Floats | None:
        """Of the fold's assets. None if the size has no portfolio, or if that is all cash."""
        size, setting = min(size, self.path.max_size), self.fold.own(setting)
        if size < self.path.min_size or not self.path.has_optimum(setting, size):
            return None
        weights = self.path.weights(size, setting.model)
        return weights if weights.any() else None

    def n_held(self, size: int) -> int:
        return len(self.path.supports[min(size, self.path.max_size)])

    def sharpe(self, size: int) -> float:
        return float(self.path.sharpe[min(size, self.path.max_size)])

    def proven(self, setting: Setting, size: int) -> bool:
        """Whether no more search could change the portfolio of this size, or the lack of one."""
        if self.path.proven[min(size, self.path.max_size)]:
            return True
        try:
            return self.path.decides(of_size(self.fold.own(setting), size))
        except InfeasibleError:  # the limits on holdings allow no such size
            return True


class _FitSearch:
    """The search of one fold. `fit` is its latest snapshot."""

    def __init__(self, fold: Fold, setting: Setting) -> None:
        search = open_search(fold.market, fold.constraints, fold.own(setting))
        search.prioritise(())  # so that every size has a first portfolio, even with no time
        self.fit = Fit(fold, search.path())
        self.search: Search[SizePath] | None = search  # None once every size is proven
        self._ended: set[tuple[Setting, ...]] = set()

    def can_improve(self, only: tuple[Setting, ...]) -> bool:
        return self.search is not None and only not in self._ended

    def step(self, only: tuple[Setting, ...], seconds: float, pace: Pace) -> float:
        """Work on these settings, or without any, on every size. Returns the seconds taken."""
        assert self.search is not None
        fold = self.fit.fold
        started = time.perf_counter()
        path = self.search.run(
            seconds,
            pace.cancel,
            only=[fold.own(setting) for setting in only],
            threads=pace.threads,
            background=pace.background,
        )
        taken = time.perf_counter() - started
        self.fit = Fit(fold, path)
        if self.search.done:
            self.search = None  # frees the trees
        elif taken < seconds and not pace.cancelled:
            self._ended.add(only)  # it stopped by itself, so more time is no use
        return taken


def search_fold(fold: Fold, setting: Setting, seconds: float) -> Generator[None, None, Fit]:
    """Steps that answer one setting on one fold. Returns what `seconds` of them found."""
    search = _FitSearch(fold, setting)
    pace = Pace()
    while seconds > 0 and search.can_improve((setting,)):
        seconds -= search.step((setting,), min(seconds, pace.longest_step), pace)
        yield
    return search.fit


class FoldSearch:
    """The searches of all folds. They serve the settings that share a `search_key` with `setting`.

    Nothing is estimated before the first step, so making one takes no time. `fits` may be read
    from another thread meanwhile. No `sizes` stands for all of them.
    """

    def __init__(
        self, returns: Floats, procedure: Procedure, setting: Setting, index: Floats | None = None
    ) -> None:
        self.returns = returns
        self.procedure = procedure
        self._held_out = procedure.without_holdings()
        self._setting = setting
        self._index = index
        self._runs = cut_into_runs(len(returns))
        self._searches: list[_FitSearch] = []
        self._next = 0
        self._n_steps: Counter[tuple[int, ...]] = Counter()  # by the sizes asked for
        self._seconds: dict[tuple[int, ...], float] = defaultdict(float)

    def fits(self) -> tuple[Fit, ...]:
        """A snapshot of every fold, or nothing until all are estimated."""
        if len(self._searches) < N_RUNS:
            return ()
        return tuple(each.fit for each in self._searches)

    @property
    def kernels(self) -> WarmUp:
        """Those that the fits need. Free of today's holdings, they may have no mandate."""
        return kernels_for(self._held_out.constraints, self._setting)

    @property
    def open_searches(self) -> int:
        return sum(each.search is not None for each in self._searches)

    def seconds_on(self, sizes: Sequence[int]) -> float:
        """How long these sizes have been searched for."""
        return self._seconds.get(tuple(sizes), 0.0)

    def has_begun(self, sizes: Sequence[int]) -> bool:
        """Whether every fit has had a step, before which its portfolios are only guesses."""
        return self._n_steps[tuple(sizes)] >= N_RUNS

    def settled(self, setting: Setting, sizes: Sequence[int] = ()) -> bool:
        """Whether search can add nothing about these sizes."""
        return len(self._searches) == N_RUNS and not self._unsettled(setting, sizes)

    def steps(
        self, setting: Setting, sizes: Sequence[int], pace: Pace, seconds: float = math.inf
    ) -> Steps:
        """Estimate every fold, then search until `settled`, or for `seconds`.

        All progress is kept here, so these steps can be dropped and asked for again.
        """
        while self.prepare():
            yield
        limit = self.seconds_on(sizes) + seconds
        while self.seconds_on(sizes) < limit and not self.settled(setting, sizes):
            waiting = len(self._unsettled(setting, sizes))
            spent = self.seconds_on(sizes)
            # Each round is about as long as all before it, as pausing a large search takes time.
            length = max(FIRST_STEP_SECONDS, spent / waiting)
            length = min(length, pace.longest_step, (limit - spent) / waiting)
            for _ in range(waiting):
                self.step(setting, sizes, length, pace)
                yield

    def run(
        self,
        setting: Setting,
        sizes: Sequence[int] = (),
        time_limit: float = math.inf,
        cancel: threading.Event | None = None,
        progress: Callable[[], None] = lambda: None,
    ) -> tuple[Fit, ...]:
        """The fits once `settled`, or when stopped. Every fold is estimated in any case."""
        deadline = time.perf_counter() + time_limit
        while self.prepare():
            pass
        pace = Pace(longest_step=2.0, threads=2, cancel=cancel)
        steps = self.steps(setting, sizes, pace, deadline - time.perf_counter())
        take_steps(steps, cancel=cancel, progress=progress)
        return self.fits()

    def prepare(self) -> bool:
        """Estimate the next fold and open its search. Returns whether there was one."""
        if len(self._searches) == N_RUNS:
            return False
        run = self._runs[len(self._searches)]
        with SERIAL_BLAS:
            fold = self._held_out.fold(self.returns, run, self._setting, self._index)
        self._searches.append(_FitSearch(fold, self._setting))
        return True

    def step(self, setting: Setting, sizes: Sequence[int], seconds: float, pace: Pace) -> None:
        """Search the next fold that is not settled."""
        waiting = self._unsettled(setting, sizes)
        if not waiting:
            return
        place = next((each for each in waiting if each >= self._next), waiting[0])
        self._next = place + 1
        only = tuple(of_size(setting, size) for size in sizes)
        taken = self._searches[place].step(only, seconds, pace)
        if not pace.cancelled:
            self._n_steps[tuple(sizes)] += 1
            self._seconds[tuple(sizes)] += taken

    def _unsettled(self, setting: Setting, sizes: Sequence[int]) -> list[int]:
        only = tuple(of_size(setting, size) for size in sizes)
        return [
            place
            for place, each in enumerate(self._searches)
            if each.can_improve(only)
            and not (sizes and all(each.fit.proven(setting, size) for size in sizes))
        ]
