"""A store for what open tabs use, which keeps it a while longer, within a budget of bytes."""

import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Generic, TypeVar

Item = TypeVar("Item")


@dataclass
class _Entry(Generic[Item]):
    item: Item
    n_bytes: int
    holders: int = 0
    expires: float = 0.0


class Shelf(Generic[Item]):
    """An item in use costs nothing, as its tab has it anyway. So the limits apply to the rest."""

    def __init__(
        self, seconds: float, most_bytes: float, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._seconds, self._most_bytes, self._clock = seconds, most_bytes, clock
        self._entries: dict[Hashable, _Entry[Item]] = {}
        self._lock = threading.RLock()  # a collection of garbage can end a session at any point

    def hold(self, key: Hashable, item: Item, n_bytes: int) -> None:
        with self._lock:
            holders = self._entries[key].holders if key in self._entries else 0
            self._entries[key] = _Entry(item, n_bytes, holders + 1)

    def release(self, key: Hashable) -> None:
        with self._lock:
            entry = self._entries[key]
            entry.holders -= 1
            entry.expires = self._clock() + self._seconds

    def find(self, key: Hashable) -> Item | None:
        with self._lock:
            entry = self._entries.get(key)
            live = entry is not None and (entry.holders or entry.expires > self._clock())
            return entry.item if entry and live else None

    def sweep(self, grace: float = 0.0) -> None:
        """Drop what has expired, and the oldest of what is over budget.

        Nothing goes within `grace` seconds of its release: a reload may be about to ask for it.
        """
        with self._lock:
            now, room = self._clock(), self._most_bytes
            spare = [(key, each) for key, each in list(self._entries.items()) if not each.holders]
            for key, entry in sorted(spare, key=lambda pair: -pair[1].expires):
                if entry.expires > now and entry.n_bytes <= room:
                    room -= entry.n_bytes
                elif entry.expires - self._seconds + grace <= now:
                    del self._entries[key]
