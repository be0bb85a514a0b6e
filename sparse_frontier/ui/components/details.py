"""Parts of a page that open on a click. Once the server has been crowded, closed ones are empty."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sparse_frontier.ui.background.worker import WORKER


def details(label: str, draw: Callable[[], None]) -> None:
    _fill(st.expander(label, **_on_demand(label)), draw)


def openable_details(label: str, draw: Callable[[], None]) -> None:
    """As `details`, for a part that `open_details` can open too."""
    box = st.expander(label, key=label, on_change="rerun")
    if box.open or not _on_demand(label):
        with box:
            draw()


def open_details(label: str) -> None:
    """Call it from a callback."""
    st.session_state[label] = True


def popover(label: str, icon: str, draw: Callable[[], None]) -> None:
    _fill(st.popover(label, icon=icon, type="tertiary", **_on_demand(f"popover {icon}")), draw)


def _on_demand(key: str) -> dict[str, Any]:
    if WORKER.crowded:
        st.session_state["details on demand"] = True
    return {"key": key, "on_change": "rerun"} if st.session_state.get("details on demand") else {}


def _fill(box: Any, draw: Callable[[], None]) -> None:
    if box.open is not False:
        with box:
            draw()
