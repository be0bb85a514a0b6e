"""The top of a page: a row for the data and the proof, and one group of notices below it.

Any part of a page can add to the group, at any time in its run, but not from a fragment.
"""

import threading
from enum import IntEnum
from typing import TYPE_CHECKING

import streamlit as st

from sparse_frontier.ui.components.escaping import escape_markdown

if TYPE_CHECKING:  # the name is not public
    from streamlit.delta_generator import DeltaGenerator


class Level(IntEnum):
    """In the order in which notices stand."""

    ERROR = 0  # there is no result, or it must not be acted on
    WARNING = 1  # the result may mislead
    NOTE = 2  # what was assumed


class _Top(threading.local):
    """Each run of a page has one thread, and its header starts this afresh."""

    row: "DeltaGenerator"
    places: list["DeltaGenerator"]
    said: set[str]


_TOP = _Top()


def reserve_top() -> None:
    """The header calls it, once in each run."""
    _TOP.row = st.container(horizontal=True, vertical_alignment="center")
    _TOP.places = [st.container(gap="xsmall") for _ in Level]
    _TOP.said = set()


def status_row() -> "DeltaGenerator":
    """The row above the notices."""
    return _TOP.row


def notices(level: Level) -> "DeltaGenerator":
    """The place of that level, for a notice with buttons: `with notices(Level.ERROR): …`."""
    return _TOP.places[level]


def is_news(text: str) -> bool:
    """Whether the group has yet to say this. From now on, it counts as said."""
    news = text not in _TOP.said
    _TOP.said.add(text)
    return news


def add_notice(level: Level, text: str) -> None:
    """Add plain text to the group, unless it is there already."""
    if not is_news(text):
        return
    place, shown = notices(level), escape_markdown(text)
    if level is Level.NOTE:
        place.caption(shown)
    elif level is Level.WARNING:
        place.warning(shown, icon=":material/warning:")
    else:
        place.error(shown, icon=":material/warning:")
