"""Offering the factor covariance where a large market's gap stays wide."""

import streamlit as st

from study.options import Choices
from ui.session.jobs import Job
from ui.session.proof import poll_interval
from ui.session.state import choose, current_table

LARGE_MARKET = 100  # assets
PATIENCE = 5.0  # seconds of search, by which the gap has all but stopped falling
WIDE_GAP = 0.01


def offer_factors(choices: Choices, job: Job, running: bool) -> None:
    """The offer appears by itself while the search runs."""
    if current_table().moments or choices.covariance == "factor":
        return
    if job.done or job.path().max_size < LARGE_MARKET:
        return

    @st.fragment(run_every=2 * poll_interval() if running else None)
    def offer() -> None:
        if job.spent < PATIENCE or job.path().gap.max() < WIDE_GAP:
            return
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                "With this many assets the gap closes slowly. A factor covariance is a simpler "
                "model of risk, which can usually be proven.",
                width="content",
            )
            if st.button("Use factors", type="tertiary", icon=":material/bolt:"):
                choose(covariance="factor")
                st.rerun()

    offer()
