"""A part of a page that is drawn again and again while background work goes on."""

from collections.abc import Callable

import streamlit as st

from ui.background.worker import WORKER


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
