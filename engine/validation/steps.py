"""The one way to pause work that is many fits: it is a generator that yields after each short step.

A command, a notebook and the dashboard's worker all drive such work through `take_steps`.
"""

import math
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

from ..common import EngineError
from ..search import SERIAL_BLAS

Result = TypeVar("Result")
Steps = Iterator[None]

LEAST_SECONDS = 0.05  # in which a search finds a fair portfolio, however little time is left


def take_steps(
    steps: Steps,
    seconds: float = math.inf,
    cancel: threading.Event | None = None,
    progress: Callable[[], None] = lambda: None,
) -> bool:
    """Work until `seconds` have passed or `cancel` is set. Returns whether the steps ran out."""
    deadline = time.perf_counter() + seconds
    with SERIAL_BLAS:
        while not (cancel and cancel.is_set()):
            try:
                next(steps)
            except StopIteration:
                return True
            progress()
            if time.perf_counter() >= deadline:
                break
    return False


class Stepwise(ABC, Generic[Result]):
    """Steps that share `seconds` among their fits. Another thread may read the latest `result`."""

    def __init__(self, seconds: float, shares: float) -> None:
        self.result: Result | None = None
        self.error: EngineError | None = None
        self.done = False
        self._seconds_left = seconds
        self._shares = self._shares_left = shares
        self._steps = self._timed(self._work())

    @abstractmethod
    def _work(self) -> Steps:
        """Yields after each fit, and within a long one."""

    @property
    def progress(self) -> float:
        return 1.0 if self.done else 1 - self._shares_left / self._shares

    def run(self, seconds: float = math.inf, cancel: threading.Event | None = None) -> None:
        """Go on for about `seconds`, and at least one step. A refusal ends it, as `error`."""
        try:
            self.done = take_steps(self._steps, seconds, cancel)
        except EngineError as error:
            self.error = error
            self.done = True

    def _timed(self, steps: Steps) -> Steps:
        """Time spent paused is not charged."""
        started = time.perf_counter()
        for _ in steps:
            self._seconds_left -= time.perf_counter() - started
            yield
            started = time.perf_counter()

    def _allowance(self, shares: float = 1.0, n_fits: int = 1) -> float:
        """Seconds for the next fits. What they leave unused goes to the later ones."""
        seconds = self._seconds_left * shares / max(self._shares_left, shares)
        self._shares_left = max(self._shares_left - shares, 0.0)
        return max(seconds, n_fits * LEAST_SECONDS)


def finish(
    kind: "type[Stepwise[Result]]", *arguments: object, cancel: threading.Event | None = None
) -> Result | None:
    """Run such work to its end. It is made here, so that the call can go to another process."""
    work = kind(*arguments)  # type: ignore[arg-type]
    work.run(cancel=cancel)
    if work.error is not None:
        raise work.error
    return work.result
