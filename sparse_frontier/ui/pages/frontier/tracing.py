"""Frontiers that are solved at points, traced by the shared worker while the page draws them."""

from collections.abc import Callable, Sequence

import streamlit as st

from sparse_frontier.ui.background.searches import FrontierJob
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.polling import follow_watches
from sparse_frontier.ui.state.frontiers import TOPIC, frontier_watches, seconds_until_aged
from sparse_frontier.ui.state.tab import current_choices

POLL_SECONDS = 0.7
FIRST_POINTS_SECONDS = 0.5  # that a page waits for a new frontier


def follow_frontiers(jobs: Sequence[FrontierJob], draw: Callable[[], None]) -> None:
    """Call `draw` now, and again while the frontiers fill in."""

    def draw_and_offer() -> None:
        draw()
        _offer_more_time([job for job in jobs if not job.done and not job.can_run])

    follow_watches(
        frontier_watches(jobs),
        TOPIC,
        seconds_until_aged(jobs, FIRST_POINTS_SECONDS),
        draw_and_offer,
        news=current_choices,  # a click on the chart runs only this part, and changes them
        seconds=POLL_SECONDS,
    )


def _offer_more_time(unfinished: Sequence[FrontierJob]) -> None:
    if failure := next((job.failure for job in unfinished if job.failure), None):
        st.error(f"A search failed: {escape_markdown(failure)}")
    if unfinished and st.button("Start again" if failure else "Keep proving the frontier"):
        for job in unfinished:
            job.extend()
        st.rerun()
