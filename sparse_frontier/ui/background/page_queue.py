"""Pages run one after another, in the order that they were asked for.

They all need Python's lock. Run side by side, they spend much of their time passing it around, and
all finish late.
"""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

PATIENCE_SECONDS = 0.4  # after which the next page runs beside a slow one


class _Place:
    def __init__(self) -> None:
        self.begun, self.over = threading.Event(), threading.Event()


class PageQueue:
    def __init__(self, longest: float = PATIENCE_SECONDS) -> None:
        self._longest, self._lock = longest, threading.Lock()
        self._latest: _Place | None = None
        self._own = threading.local()

    @contextmanager
    def join(self) -> Iterator[None]:
        place = self._own.place = _Place()
        with self._lock:
            before, self._latest = self._latest, place
        if before is not None:
            before.begun.wait()
            before.over.wait(self._longest)
        place.begun.set()
        try:
            yield
        finally:
            place.over.set()

    def give_way(self) -> None:
        """For a page that is about to wait for something else."""
        if place := getattr(self._own, "place", None):
            place.over.set()


PAGE_QUEUE = PageQueue()


@cache
def collect_garbage_less_often() -> None:
    """A page makes thousands of objects, and by default Python looks for cycles after each 700."""
    gc.set_threshold(50_000)
