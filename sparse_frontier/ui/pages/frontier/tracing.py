"""Frontiers that are solved at points, traced by the shared worker while the page draws them."""

from collections.abc import Callable, Sequence

import streamlit as st

from sparse_frontier.ui.background.searches import FrontierJob
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.polling import follow
from sparse_frontier.ui.state.frontiers import trace
from sparse_frontier.ui.state.tab import current_choices, viewer_id

POLL_SECONDS = 0.7
FIRST_POINTS_SECONDS = 0.5  # that a page waits for a new frontier


def follow_frontiers(jobs: Sequence[FrontierJob], draw: Callable[[], None]) -> None:
    """Call `draw` now, and again while the frontiers fill in."""
    trace(jobs, FIRST_POINTS_SECONDS, viewer_id())

    def state() -> tuple[bool, object]:
        # A click on the chart runs only this part, and changes the choices.
        return any(job.can_run for job in jobs), current_choices()

    def renew_and_draw() -> None:
        trace(jobs, 0.0, viewer_id())
        draw()
        _offer_more_time([job for job in jobs if not job.done and not job.can_run])

    shown = state()
    follow(renew_and_draw, lambda: state() != shown, POLL_SECONDS if shown[0] else None)


def _offer_more_time(unfinished: Sequence[FrontierJob]) -> None:
    if failure := next((job.failure for job in unfinished if job.failure), None):
        st.error(f"A search failed: {escape_markdown(failure)}")
    if unfinished and st.button("Start again" if failure else "Keep proving the frontier"):
        for job in unfinished:
            job.extend()
        st.rerun()
