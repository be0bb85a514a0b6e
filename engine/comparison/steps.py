"""Work that is many short fits, so that it can pause between them and share out its time."""

import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Generator, Iterator
from typing import Generic, TypeVar

from ..common import EngineError
from ..problem import Setting, SizePath
from ..search import SERIAL_BLAS, open_search
from ..validation import Fold

Result = TypeVar("Result")


class Stepwise(ABC, Generic[Result]):
    """`result` is the latest snapshot, which another thread may read."""

    def __init__(self, seconds: float, shares: float) -> None:
        self.result: Result | None = None
        self.error: EngineError | None = None
        self.done = False
        self._seconds_left, self._shares, self._shares_left = seconds, shares, shares
        self._steps = self._work()

    @abstractmethod
    def _work(self) -> Iterator[None]:
        """Yields after each fit."""

    @property
    def progress(self) -> float:
        return 1.0 if self.done else 1 - self._shares_left / self._shares

    def step(self) -> None:
        started = time.perf_counter()
        try:
            self.done = next(self._steps, True) is True
        except EngineError as error:
            self.error, self.done = error, True
        self._seconds_left -= time.perf_counter() - started

    def _allowance(self, shares: float = 1.0) -> float:
        """Seconds for the next fit. What one leaves unused goes to the later ones."""
        seconds = self._seconds_left * shares / max(self._shares_left, shares)
        self._shares_left = max(self._shares_left - shares, 0.0)
        return max(seconds, LEAST_SECONDS)

    def _search(
        self, fold: Fold, setting: Setting, shares: float = 1.0
    ) -> Generator[None, None, SizePath]:
        own, left = fold.own(setting), self._allowance(shares)
        search = open_search(fold.market, fold.constraints, own)
        while True:
            piece, before = min(left, LONGEST_STEP), search.path().seconds
            path = search.run(piece, only=[own], threads=1)
            left -= path.seconds - before
            if left <= 0 or path.seconds - before < piece:
                return path
            yield


LEAST_SECONDS = 0.05  # in which a search finds a fair portfolio, however little time is left
LONGEST_STEP = 0.1  # seconds of a search, after which other work may have the thread


def finish(
    kind: "type[Stepwise[Result]]", *arguments: object, cancel: threading.Event | None = None
) -> Result | None:
    """Run such work to its end. It is made here, so that the call can go to another process."""
    work = kind(*arguments)  # type: ignore[arg-type]
    with SERIAL_BLAS:
        while not work.done and not (cancel and cancel.is_set()):
            work.step()
    if work.error is not None:
        raise work.error
    return work.result
