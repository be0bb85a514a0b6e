"""A part of a page that is drawn again and again while background work goes on."""

from collections.abc import Callable, Sequence

import streamlit as st

from sparse_frontier.ui.background.worker import WORKER, Watch
from sparse_frontier.ui.state.tab import viewer_id


def poll_seconds() -> float:
    """Every poll is a short run of the page, so each tab polls less often in a full hall."""
    return min(max(WORKER.viewers // 10, 1), 5)


def follow(draw: Callable[[], object], outdated: Callable[[], bool], seconds: float | None) -> None:
    """Call `draw` now and every so many `seconds`. Once it is `outdated`, the page runs again."""
    polling = False

    @st.fragment(run_every=seconds)
    def part() -> None:
        # Not while the page itself is running: a rerun would swallow the click that started it.
        if polling and outdated():
            st.rerun()
        draw()

    part()
    polling = True


def follow_watches(
    watches: Sequence[Watch],
    topic: str,
    patience: float,
    draw: Callable[[], None],
    *,
    unfinished: Callable[[], bool] | None = None,
    news: Callable[[], object] = lambda: None,
    seconds: float | None = None,
) -> None:
    """Have their jobs run, wait `patience` seconds, and `draw` now and until the work is finished.

    The whole page runs again at the end, and whenever the value of `news` changes. The work is
    `unfinished` while any watch needs some, and is polled every `poll_seconds`, unless the caller
    says otherwise.
    """

    def state() -> tuple[bool, object]:
        working = unfinished() if unfinished else any(watch.needs_work for watch in watches)
        return working, news()

    def renew_and_draw() -> None:
        WORKER.watch(viewer_id(), watches, topic)
        draw()

    if patience > 0:
        WORKER.wait_for(viewer_id(), watches, topic, patience)
    shown = state()
    was_working, _ = shown
    interval = (seconds or poll_seconds()) if was_working else None
    follow(renew_and_draw, lambda: state() != shown, interval)
