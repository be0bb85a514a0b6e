"""Pages run one after another, in the order that they were asked for.

They all need Python's lock. Run side by side, they spend much of their time passing it around, and
all finish late.
"""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

LONGEST_TURN = 0.4  # seconds, after which the next page runs beside a slow one
OBJECTS_BETWEEN_COLLECTIONS = 50_000


class _Turn:
    def __init__(self) -> None:
        self.begun, self.over = threading.Event(), threading.Event()


class Turns:
    def __init__(self, longest: float = LONGEST_TURN) -> None:
        self._longest, self._lock = longest, threading.Lock()
        self._latest: _Turn | None = None
        self._own = threading.local()

    @contextmanager
    def take(self) -> Iterator[None]:
        turn = self._own.turn = _Turn()
        with self._lock:
            before, self._latest = self._latest, turn
        if before is not None:
            before.begun.wait()
            before.over.wait(self._longest)
        turn.begun.set()
        try:
            yield
        finally:
            turn.over.set()

    def give_way(self) -> None:
        """For a page that is about to wait for something else."""
        if turn := getattr(self._own, "turn", None):
            turn.over.set()


TURNS = Turns()


@cache
def collect_garbage_less_often() -> None:
    """A page makes thousands of objects, and by default Python looks for cycles after each 700."""
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
