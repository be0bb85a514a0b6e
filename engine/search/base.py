"""The interface that both searches share: run, pause, resume and snapshot."""

import math
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from ..common import EngineError, InfeasibleError, require_number
from ..market import Market
from ..problem import Constraints, Setting, SizePath, allowed_sizes
from .lanes import Crew, Lane, Stopping

PathT = TypeVar("PathT", bound=SizePath, covariant=True)


class Search(ABC, Generic[PathT]):
    """Settings are in the units of `market`. A crude but valid path exists from the start.

    After `run` has raised, the path still holds, but only a new search can go further.
    """

    _lanes: Sequence[Lane]

    def __init__(self, market: Market, constraints: Constraints) -> None:
        self.market, self.constraints = market, constraints
        self._stopping = Stopping()
        self._running = threading.Lock()
        self._priorities: tuple[Setting, ...] = ()
        self._only: tuple[Setting, ...] = ()
        self._seconds = 0.0

    @abstractmethod
    def path(self) -> PathT:
        """A snapshot, which later work does not change."""

    @abstractmethod
    def _aim(self, settings: Sequence[Setting], whole_path: bool) -> None:
        """Work on these settings first, and with `whole_path` on every size as well."""

    @abstractmethod
    def _finished(self) -> bool:
        """Whether what was last aimed at is reached."""

    @property
    def done(self) -> bool:
        return bool(self.path().proven.all())

    def prioritise(self, settings: Sequence[Setting]) -> None:
        """Give most of the time to the sizes that decide these settings."""
        self._priorities = tuple(settings)
        self._aim(self._searchable(self._only or self._priorities), whole_path=not self._only)

    def run(
        self,
        time_limit: float | None = None,
        cancel: threading.Event | None = None,
        *,
        only: Sequence[Setting] = (),
        threads: int = 2,
        background: bool = False,
        progress: Callable[[PathT], None] | None = None,
    ) -> PathT:
        """Search until every size is proven, or with `only`, until those settings are.

        A stop takes effect after the current step. `progress` is called many times a second.
        """
        limit = math.inf if time_limit is None else time_limit
        require_number(limit, "time_limit", "a number of seconds, or None")
        if not limit >= 0:
            raise EngineError("The time limit must be zero or more seconds.")
        with self._running:
            start, before = time.perf_counter(), self._seconds
            self._only = tuple(only)
            self.prioritise(self._priorities)

            def should_stop() -> bool:
                elapsed = time.perf_counter() - start
                self._seconds = before + elapsed
                if progress is not None:
                    progress(self.path())
                return elapsed >= limit or (cancel is not None and cancel.is_set())

            if limit > 0 and not self._finished() and not should_stop():
                crew = Crew(self._lanes, self._finished, self._stopping)
                crew.run(threads, background, should_stop)
            self._seconds = before + time.perf_counter() - start
        return self.path()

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
