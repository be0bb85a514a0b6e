"""Following a held-out test, which is worked out in the background."""

from collections.abc import Callable

from sparse_frontier.ui.background.held_out import HeldOutWatch
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.components.polling import follow, poll_seconds
from sparse_frontier.ui.state.tab import viewer_id

TOPIC = "held out"


def follow_test(test: HeldOutWatch, draw: Callable[[], None]) -> None:
    """Have the work done. The page runs again when the first figures arrive, and at the end."""
    shown = test.unfinished, test.ready

    def renew_and_draw() -> None:
        WORKER.watch(viewer_id(), [test], TOPIC)
        draw()

    seconds = poll_seconds() if test.unfinished else None
    follow(renew_and_draw, lambda: (test.unfinished, test.ready) != shown, seconds)
