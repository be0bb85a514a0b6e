"""One line on every page that says which data is in use, with its notes one click away."""

import streamlit as st

from data import ReturnsTable
from data.common import count
from study.text import describe_table
from ui.components.escaping import escape_markdown
from ui.components.navigation import page_file


def draw_data_line(table: ReturnsTable) -> None:
    title = escape_markdown(table.title[:40] or "Your data")
    notes = f" · {count(len(table.notes), 'note')}" if table.notes else ""
    with st.popover(f"{title}{notes}", icon=":material/database:", type="tertiary"):
        st.markdown(describe_table(table))
        st.markdown("\n".join(f"- {escape_markdown(note)}" for note in table.notes))
        st.page_link(page_file("data"), label="Use other data", icon=":material/upload:")
