"""A search as seen from a terminal: a progress line, and Ctrl-C for the best so far."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sparse_frontier.engine.problem import SizePath
from sparse_frontier.engine.search import WarmUp

REFRESH_SECONDS = 0.25


class StatusLine:
    """One line of standard error, rewritten in place. Silent unless that is a terminal."""

    def __init__(self) -> None:
        self._width, self._shown_at = 0, time.monotonic()

    def show(self, text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{text:<{self._width}}", end="" if text else "\r", file=sys.stderr, flush=True)
        self._width, self._shown_at = len(text), time.monotonic()

    def following(self, describe: Callable[[SizePath], str]) -> Callable[[SizePath], None]:
        def progress(path: SizePath) -> None:
            if sys.stderr.isatty() and time.monotonic() - self._shown_at > REFRESH_SECONDS:
                self.show(f"{path.seconds:.0f} s: {describe(path)}. Ctrl-C stops here.")

        return progress


@contextmanager
def interruptible() -> Iterator[threading.Event]:
    """Yields an event that Ctrl-C sets in place of ending the program."""
    cancel = threading.Event()
    on_main_thread = threading.current_thread() is threading.main_thread()
    previous = signal.signal(signal.SIGINT, lambda *_: cancel.set()) if on_main_thread else None
    try:
        yield cancel
    finally:
        if previous is not None:
            signal.signal(signal.SIGINT, previous)


@contextmanager
def watched_search(*kernels: WarmUp) -> Iterator[tuple[StatusLine, threading.Event]]:
    status = StatusLine()
    status.show("Loading the search (the first run compiles it, which takes a while).")
    try:
        notes = [warm_up() for warm_up in kernels]
        status.show("")
        for note in filter(None, notes):
            print(note, file=sys.stderr)
        with interruptible() as cancel:
            yield status, cancel
    finally:
        status.show("")


def stop_note(cancel: threading.Event, seconds: float, time_limit: float) -> str:
    if cancel.is_set():
        return "The search was interrupted, so this is the best found so far."
    if seconds < 0.9 * time_limit:
        return (
            "The search ended before its time limit, because rounding keeps it from a proof. More "
            "time would not help. Loosening the tightest limit slightly may."
        )
    return "The search reached its time limit. A larger --time-limit narrows the gap."
