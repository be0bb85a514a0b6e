"""Tabs that compute only what is shown."""

from collections.abc import Callable, Mapping, Sequence

import streamlit as st

from sparse_frontier.study.posing.view import View


def draw_tabs(view: View, key: str, tabs: Mapping[str, Callable[[View], None]]) -> None:
    shown = st.tabs(list(tabs), key=key, on_change="rerun")
    for tab, draw in zip(shown, tabs.values(), strict=True):
        if tab.open:
            with tab, st.container(gap="xsmall"):
                draw(view)


def choose_view(name: str, labels: Sequence[str]) -> str:
    """A switch between ways to look at one tab's question. Returns the chosen label."""
    key = f"{name} view"
    st.session_state.setdefault(key, labels[0])  # in the session, where the lesson can set it
    chosen = st.segmented_control(
        "Show",
        labels,
        required=True,
        label_visibility="collapsed",
        key=key,
        persist_state="session",
    )
    return chosen or labels[0]
