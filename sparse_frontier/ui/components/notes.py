"""The notes on reading and cleaning. A long one is a table."""

from collections.abc import Iterable
from itertools import groupby

import streamlit as st

from sparse_frontier.data.common import Note
from sparse_frontier.ui.components.escaping import escape_markdown

_LONG = 240  # characters


def draw_notes(notes: Iterable[str]) -> None:
    for tabled, group in groupby(notes, _is_tabled):
        if not tabled:
            st.markdown("\n".join(f"- {escape_markdown(note)}" for note in group))
            continue
        for note in group:
            assert isinstance(note, Note) and note.details is not None
            st.markdown(f"- {escape_markdown(note.headline)}:")
            height = 2 + 28 * min(6, len(note.details)) + 35
            st.dataframe(note.details, hide_index=True, row_height=28, height=height)


def _is_tabled(note: str) -> bool:
    if not isinstance(note, Note) or note.details is None:
        return False
    return len(note) > _LONG and len(note.details) > 3
