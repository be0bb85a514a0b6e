"""Following a held-out test, which is worked out in the background."""

from collections.abc import Callable

from sparse_frontier.ui.background.held_out import HeldOutWatch
from sparse_frontier.ui.components.polling import follow_watches

TOPIC = "held out"


def follow_test(test: HeldOutWatch, draw: Callable[[], None]) -> None:
    """Have the work done. The page runs again when the first figures arrive, and at the end."""
    follow_watches(
        [test], TOPIC, 0.0, draw, unfinished=lambda: test.unfinished, news=lambda: test.ready
    )
