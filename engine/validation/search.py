"""The searches of all folds, run as one that can pause and resume."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ..common import Floats, InfeasibleError
from ..problem import Setting, SizePath
from ..search import SERIAL_BLAS, Search, open_search
from .folds import N_RUNS, Fold, Procedure, cut_into_runs

# Folds are searched round robin, so that a stop at any moment finds them about equally far on.
FIRST_STEP_SECONDS, LONGEST_STEP_SECONDS = 0.2, 2.0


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


class FoldSearch:
    """It serves the settings that share a `search_key` with `setting`.

    Nothing is estimated before `run`, so making one takes no time. `fits` may be read from another
    thread meanwhile.
    """

    def __init__(
        self, returns: Floats, procedure: Procedure, setting: Setting, index: Floats | None = None
    ) -> None:
        self._index = index
        self.returns, self.procedure, self._setting = returns, procedure, setting
        self._runs = cut_into_runs(len(returns))
        self._folds: list[Fold] = []
        self._searches: dict[int, Search[SizePath]] = {}  # the unfinished ones, by fold
        self._paths: list[SizePath] = []
        self._next = 0
        self._ended: set[tuple[int, tuple[Setting, ...]]] = set()  # by fold, and what was asked

    def fits(self) -> tuple[Fit, ...]:
        """A snapshot of every fold, or nothing until all are estimated."""
        if len(self._paths) < N_RUNS:
            return ()
        return tuple(map(Fit, self._folds, list(self._paths)))

    @property
    def open_searches(self) -> int:
        return len(self._searches)

    def settled(self, setting: Setting, sizes: Sequence[int] = ()) -> bool:
        """Whether search can add nothing about these sizes, or without any, about all."""
        return len(self._paths) == N_RUNS and not self._unsettled(setting, sizes)

    def run(
        self,
        setting: Setting,
        sizes: Sequence[int] = (),
        time_limit: float = math.inf,
        cancel: threading.Event | None = None,
        progress: Callable[[], None] = lambda: None,
    ) -> tuple[Fit, ...]:
        """Search until `settled`, or until stopped. Every fold is estimated in any case."""
        deadline, cancel = time.perf_counter() + time_limit, cancel or threading.Event()
        while self.prepare():
            pass
        seconds = FIRST_STEP_SECONDS
        while waiting := len(self._unsettled(setting, sizes)):
            if cancel.is_set() or (left := deadline - time.perf_counter()) <= 0:
                break
            for _ in range(waiting):
                self.step(setting, sizes, min(seconds, left / waiting), cancel)
                progress()
            seconds = min(2 * seconds, LONGEST_STEP_SECONDS)
        return self.fits()

    def prepare(self) -> bool:
        """Estimate the next fold and open its search. Returns whether there was one."""
        if (index := len(self._paths)) == N_RUNS:
            return False
        with SERIAL_BLAS:
            fold = self.procedure.fold(self.returns, self._runs[index], self._setting, self._index)
        search = open_search(fold.market, fold.constraints, fold.own(self._setting))
        self._folds.append(fold)
        self._searches[index] = search
        self._paths.append(search.path())
        return True

    def step(
        self,
        setting: Setting,
        sizes: Sequence[int],
        seconds: float,
        cancel: threading.Event,
        threads: int = 2,
        background: bool = False,
    ) -> None:
        """Search the next fold that is not settled."""
        if not (waiting := self._unsettled(setting, sizes)):
            return
        index = min(waiting, key=lambda index: (index - self._next) % N_RUNS)
        self._next, search = index + 1, self._searches[index]
        only, start = tuple(of_size(setting, size) for size in sizes), time.perf_counter()
        own = [self._folds[index].own(each) for each in only]
        self._paths[index] = search.run(
            seconds, cancel, only=own, threads=threads, background=background
        )
        if search.done:
            del self._searches[index]  # frees the trees
        elif time.perf_counter() - start < seconds and not cancel.is_set():
            self._ended.add((index, only))  # it stopped by itself, so more time is no use

    def _unsettled(self, setting: Setting, sizes: Sequence[int]) -> list[int]:
        fits, only = self.fits(), tuple(of_size(setting, size) for size in sizes)
        return [
            index
            for index in (list(self._searches) if fits else ())
            if (index, only) not in self._ended
            and not (sizes and all(fits[index].proven(setting, size) for size in sizes))
        ]
