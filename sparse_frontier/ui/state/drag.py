"""What the browser last said of a slider under the pointer.

A held slider only previews its figure. The choices, and so the URL and the browser's history,
change once, on release.
"""

from typing import NamedTuple

import streamlit as st

REPORTER = "drag-reporter"


class Drag(NamedTuple):
    name: str  # of the choice
    label: str  # of the stop
    serial: int
    held: bool


def last_drag() -> Drag | None:
    try:
        return Drag(**st.session_state[REPORTER]["drag"])
    except (KeyError, TypeError):
        return None


def held_slider() -> Drag | None:
    drag = last_drag()
    return drag if drag is not None and drag.held else None


def is_dragging() -> bool:
    return held_slider() is not None
