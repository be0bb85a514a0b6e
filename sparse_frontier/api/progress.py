"""Long work as a terminal or a notebook sees it: a progress line, and a stop at the best so far."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from sparse_frontier.data.common import Urgent
from sparse_frontier.engine.problem import SizePath
from sparse_frontier.engine.search import WarmUp

REFRESH_SECONDS = 0.25


class Progress:
    """One line that is rewritten in place, and the event that an interruption sets.

    It is silent unless it has a terminal or a notebook.
    """

    def __init__(self) -> None:
        self.cancel = threading.Event()
        self._shown_at = time.monotonic()
        self._width = 0
        self._cell: Any = None
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        self._in_notebook = hasattr(shell, "kernel")

    @property
    def _due(self) -> bool:
        seen = self._in_notebook or sys.stderr.isatty()
        return seen and time.monotonic() - self._shown_at > REFRESH_SECONDS

    def report(self, text: str) -> None:
        """Show how far the work is. Quick work shows nothing."""
        if self._due:
            stop = (
                "Interrupt the kernel to stop here." if self._in_notebook else "Ctrl-C stops here."
            )
            self.show(f"{text}. {stop}")

    def following(self, describe: Callable[[SizePath], str]) -> Callable[[SizePath], None]:
        """What a search calls with each snapshot."""

        def follow(path: SizePath) -> None:
            if self._due:
                self.report(f"{path.seconds:.0f} s: {describe(path)}")

        return follow

    def show(self, text: str) -> None:
        """An empty text clears the line."""
        if not (text or self._width):
            return
        if self._in_notebook:
            self._show_in_cell({"text/plain": text} if text else {})
        elif sys.stderr.isatty():
            print(f"\r{text:<{self._width}}", end="" if text else "\r", file=sys.stderr, flush=True)
        self._width = len(text)
        self._shown_at = time.monotonic()

    def _show_in_cell(self, content: dict[str, str]) -> None:
        if self._cell is None:
            display = sys.modules["IPython.display"].display
            self._cell = display(content, raw=True, display_id=True)
        else:
            self._cell.update(content or {"text/plain": ""}, raw=True)

    def stop_warning(self, seconds: float, time_limit: float, option: str) -> Urgent:
        """Why an answer is not proven. `option` is the time limit as the user spells it."""
        return Urgent(f"Not proven optimal. {self._why_stopped(seconds, time_limit, option)}")

    def _why_stopped(self, seconds: float, time_limit: float, option: str) -> str:
        if self.cancel.is_set():
            return "The search was interrupted, so this is the best found so far."
        if seconds < 0.9 * time_limit:
            return (
                "The search ended before its time limit, because rounding keeps it from a proof. "
                "More time would not help. Loosening the tightest limit slightly may."
            )
        return f"The search reached its time limit. A larger {option} narrows the gap."


@contextmanager
def watched(*kernels: WarmUp) -> Iterator[Progress]:
    """Compiles the kernels. Inside, an interruption sets `cancel` and does not end the program."""
    progress = Progress()
    on_main_thread = threading.current_thread() is threading.main_thread()
    previous = None
    try:
        for warm_up in kernels:
            if not warm_up.at_hand:
                progress.show("Compiling the search. This takes a minute, on the first run only.")
            note = warm_up()
            progress.show("")
            if note:
                print(note, file=sys.stderr)
        if on_main_thread:
            previous = signal.signal(signal.SIGINT, lambda *_: progress.cancel.set())
        yield progress
    finally:
        if previous is not None:
            signal.signal(signal.SIGINT, previous)
        progress.show("")
