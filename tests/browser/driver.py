"""Start the app on loopback, and drive it in Chromium."""

from contextlib import contextmanager

from benchmarks.chromium import (
    COMPILE_TIMEOUT_MS,
    drag_to,
    find_chromium,
    grab,
    launch,
    new_page,
    settle,
    slider_label,
    visit,
)
from benchmarks.dashboard_server import running_dashboard

__all__ = [
    "COMPILE_TIMEOUT_MS",
    "drag_to",
    "find_chromium",
    "grab",
    "launch",
    "new_page",
    "serve",
    "settle",
    "slider_label",
    "visit",
]


@contextmanager
def serve():
    """A fresh server's address."""
    with running_dashboard() as server:
        yield server.url
