"""The search for the Sharpe path, which can be paused, resumed and watched from another thread."""

import math
import threading
import time
from collections.abc import Callable, Sequence

from ..arrays import frozen
from ..constraints import UNCONSTRAINED, Constraints
from ..errors import EngineError, InfeasibleError
from ..market import Market
from ..models import MaxReturn, Setting
from ..path import SharpePath
from ..portfolio import Portfolio, optimise
from ..selection import allowed_sizes
from .explorer import Workshop
from .goal import Goal, SettingsGoal
from .lanes import SERIAL_BLAS, Crew
from .opening import open_ledger
from .problem import Problem
from .strategy import Strategy
from .warm_up import compile_kernels

# After a γ is found infeasible, the time spent on saying exactly how large it may be.
SECONDS_FOR_GAMMA_LIMIT = 2.0


class PathSearch:
    """Settings are in the units of `market`. A crude but valid path exists from the start."""

    def __init__(self, market: Market, constraints: Constraints = UNCONSTRAINED) -> None:
        compile_kernels()
        start = time.perf_counter()
        self.market, self.constraints = market, constraints
        with SERIAL_BLAS:
            problem = Problem(market, constraints)
            self._ledger = open_ledger(problem)
        self._shop = Workshop(problem, self._ledger)
        self._whole_path = Goal(self._ledger)
        self._settings = SettingsGoal(self._ledger, self.path)
        self._lanes = Strategy(self._shop, self._whole_path, self._settings).lanes
        self._running = threading.Lock()
        self._priorities: tuple[Setting, ...] = ()
        self._only: tuple[Setting, ...] = ()
        self._seconds = time.perf_counter() - start

    def path(self) -> SharpePath:
        supports, *arrays = self._ledger.snapshot()
        sharpe, bound, net = (frozen(array) for array in arrays)
        return SharpePath(
            self.market, self.constraints, supports, sharpe, bound, net, self._seconds
        )

    @property
    def done(self) -> bool:
        return bool(self.path().proven.all())

    def prioritise(self, settings: Sequence[Setting]) -> None:
        """Give most of the time to the sizes that decide these settings."""
        self._priorities = tuple(settings)
        self._settings.choose(self._searchable(self._only or self._priorities))

    def run(
        self,
        time_limit: float | None = None,
        cancel: threading.Event | None = None,
        *,
        only: Sequence[Setting] = (),
        threads: int = 2,
        background: bool = False,
        progress: Callable[[SharpePath], None] | None = None,
    ) -> SharpePath:
        """Search until every size is proven, or with `only`, until those settings are.

        A stop takes effect after the current step. `progress` is called many times a second.
        """
        limit = math.inf if time_limit is None else time_limit
        if not limit >= 0:
            raise EngineError("The time limit must be zero or more seconds.")
        with self._running:
            start, before = time.perf_counter(), self._seconds
            self._only, self._whole_path.active = tuple(only), not only
            self.prioritise(self._priorities)
            goal = self._settings if only else self._whole_path

            def should_stop() -> bool:
                elapsed = time.perf_counter() - start
                self._seconds = before + elapsed
                if progress is not None:
                    progress(self.path())
                return elapsed >= limit or (cancel is not None and cancel.is_set())

            if limit > 0 and len(goal.open_sizes()) and not should_stop():
                crew = Crew(self._lanes, lambda: len(goal.open_sizes()) == 0, self._shop.stopping)
                crew.run(threads, background, should_stop)
            self._seconds = before + time.perf_counter() - start
        return self.path()

    def solve(
        self,
        setting: Setting,
        time_limit: float | None = None,
        cancel: threading.Event | None = None,
        progress: Callable[[SharpePath], None] | None = None,
    ) -> Portfolio:
        """The portfolio for one setting, searching only the sizes that can win."""
        before = self._seconds
        path = self.run(time_limit, cancel, only=[setting], progress=progress)
        try:
            return optimise(path, setting)
        except InfeasibleError as error:
            if error.gamma_limit is None:
                raise
        left = math.inf if time_limit is None else max(time_limit - (self._seconds - before), 0)
        best_sharpe = Setting(MaxReturn(1.0), max_assets=setting.max_assets)
        path = self.run(min(left, SECONDS_FOR_GAMMA_LIMIT), cancel, only=[best_sharpe])
        return optimise(path, setting)

    def _searchable(self, settings: Sequence[Setting]) -> list[Setting]:
        """Leaves out settings that allow no size at all; `optimise` says why."""
        path, kept = self.path(), []
        for setting in settings:
            try:
                allowed_sizes(path, setting)
            except InfeasibleError:
                continue
            kept.append(setting)
        return kept


def sharpe_path(
    market: Market,
    constraints: Constraints = UNCONSTRAINED,
    *,
    time_limit: float | None = None,
    cancel: threading.Event | None = None,
) -> SharpePath:
    """The best support of every size. If stopped, the best found, with bounds that still hold."""
    return PathSearch(market, constraints).run(time_limit, cancel)


def solve(
    market: Market,
    setting: Setting,
    constraints: Constraints = UNCONSTRAINED,
    *,
    time_limit: float | None = None,
    cancel: threading.Event | None = None,
) -> Portfolio:
    """The portfolio for one setting. For many settings, `optimise` one `sharpe_path` instead."""
    return PathSearch(market, constraints).solve(setting, time_limit, cancel)
