"""The threads that the searches, held-out tests and backtests of all tabs share."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

# Between its compiled steps a search holds Python's lock, so more would only slow the pages.
TOTAL_THREADS = min(max(os.cpu_count() or 1, 2), 5)
THREADS_PER_SEARCH = 2


class ThreadBudget:
    """First come, first served. Claims must not be nested."""

    def __init__(self, total: int) -> None:
        self._free = total
        self._changed = threading.Condition()
        self._queue: deque[object] = deque()
        self._can_give_way: list[Callable[[], None]] = []
        self._lengthy = threading.Semaphore(total - 1)

    @contextmanager
    def claim(
        self, most: int = 1, *, lengthy: bool = False, give_way: Callable[[], None] | None = None
    ) -> Iterator[int]:
        """Wait for a thread, and get up to `most` of those that are free.

        `lengthy` work always leaves a thread for the rest. Work that can pause gives `give_way`,
        which is called when somebody has to wait.
        """
        admission: AbstractContextManager[object] = self._lengthy if lengthy else nullcontext()
        with admission:
            granted = self._take(1 if lengthy else most, give_way)
            try:
                yield granted
            finally:
                with self._changed:
                    self._free += granted
                    if give_way is not None:
                        self._can_give_way.remove(give_way)
                    self._changed.notify_all()

    def _take(self, most: int, give_way: Callable[[], None] | None) -> int:
        with self._changed:
            self._queue.append(ticket := object())
            while self._queue[0] is not ticket or not self._free:
                if not self._free:
                    for pause in self._can_give_way:
                        pause()
                self._changed.wait()
            self._queue.popleft()
            granted = max(min(most, self._free - len(self._queue)), 1)
            self._free -= granted
            if give_way is not None:
                self._can_give_way.append(give_way)
            self._changed.notify_all()
            return granted


THREAD_BUDGET = ThreadBudget(TOTAL_THREADS)


def lengthy_claim() -> AbstractContextManager[int]:
    """One thread, for work of a page's own that cannot pause and may take seconds."""
    return THREAD_BUDGET.claim(lengthy=True)
