"""Running the page again when its browser reconnects, perhaps to a server that lacks its data."""

import streamlit as st

IDLE_POLL_SECONDS = 24 * 60 * 60


def rerun_on_reconnecting() -> None:
    """Streamlit does so only for a page that polls, so every page has one poll that never matters.

    Otherwise the stale page would stay, and a click on another page would clear the address, which
    alone tells the new server of the tab's settings, and that its data is missing.
    """
    _idle_poll()


@st.fragment(run_every=IDLE_POLL_SECONDS)
def _idle_poll() -> None:
    """It draws nothing."""
