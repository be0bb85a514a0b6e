"""Sliders whose figure follows the data until it is set, with the way back."""

from collections.abc import Sequence

import streamlit as st

from sparse_frontier.study.options import Choices
from sparse_frontier.ui.components.widgets import slider_with_box
from sparse_frontier.ui.state.tab import choose

# The mark takes the empty corner above a slider's box, so that the sidebar grows no longer.
# The label has the rest of that corner, and so fits on one line.
_STYLE = """<style>
[class*="st-key-figure-of-"] {position: relative}
[class*="st-key-figure-of-"] > div:has([class*="st-key-mark-of-"]) {
    position: absolute; top: 0; right: 0; width: 70px}
[class*="st-key-figure-of-"] [data-testid="stSlider"] label {width: calc(100% + 33px)}
[class*="st-key-mark-of-"] button {min-height: 0; padding: 0}
[class*="st-key-mark-of-"] button p {font-size: 0.875rem; white-space: nowrap}
</style>"""


def style_marks() -> None:
    """Once on a page that has such sliders."""
    st.html(_STYLE)


def figure_slider(
    choices: Choices,
    name: str,
    label: str,
    explanation: str,
    value: float,
    stops: Sequence[float],
    least: float = 0.0,
) -> None:
    """A slider and its box, marked as automatic or with a button that makes it so again."""
    with st.container(key=f"figure-of-{name}", gap=None):
        slider_with_box(name, label, explanation, value, stops, least)
        with st.container(key=f"mark-of-{name}", horizontal_alignment="right"):
            _draw_mark(choices, name)


def _draw_mark(choices: Choices, name: str) -> None:
    if getattr(choices, name) is None:
        rule = choices.automatic_rule(name)
        st.badge("Automatic", color="gray", help=f"Suggested until you set it. {rule}")
    else:
        st.button(
            ":primary[Use auto]",
            key=f"automatic {name}",
            help="You set this figure. Go back to the one that is suggested from the data.",
            on_click=choose,
            kwargs={name: None},
            type="tertiary",
        )
