"""Tabs that compute only what is shown."""

from collections.abc import Callable, Mapping

import streamlit as st

from sparse_frontier.study.posing.view import View


def draw_tabs(view: View, key: str, tabs: Mapping[str, Callable[[View], None]]) -> None:
    shown = st.tabs(list(tabs), key=key, on_change="rerun")
    for tab, draw in zip(shown, tabs.values(), strict=True):
        if tab.open:
            with tab, st.container(gap="xsmall"):
                draw(view)
