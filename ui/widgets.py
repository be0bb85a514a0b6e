"""Widgets that show one field of the choices, and write it back when they are moved.

The choices are the only truth. A link, a click on a chart or a scenario changes them, and the
widgets follow.
"""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from ui.link import LARGEST_FIGURE
from ui.state import choose
from ui.text import number


def bound(
    name: str, value: object, read: Callable[[Any], object] = lambda value: value, key: str = ""
) -> dict[str, Any]:
    """The arguments that tie a widget showing `value` to the choice called `name`."""
    key = key or name
    # Setting an equal value would overwrite what the user is in the middle of typing.
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value
    return {
        "key": key,
        "on_change": lambda: choose(**{name: read(st.session_state[key])}),
        "persist_state": "session",
    }


def slider(name: str, label: str, explanation: str, value: float, stops: Sequence[float]) -> None:
    """A slider over `stops`, with `value` among them even if it was typed."""
    # Streamlit tells stops apart by their labels, so the labels are the options.
    values = {number(stop, 4): stop for stop in (*stops, value)}
    labels = sorted(values, key=lambda text: values[text])
    binding = bound(name, number(value, 4), _read_label, key=f"{name}_slider")
    st.select_slider(label, labels, help=explanation, **binding)


def _read_label(label: str) -> float:
    return float(label.replace("−", "-").replace(",", ""))


def typed(
    name: str, label: str, value: float, least: float = 0.0, step: float = 0.1, **options: Any
) -> None:
    st.number_input(
        label,
        min_value=min(least, value),
        max_value=max(LARGEST_FIGURE, value),
        required=True,
        step=step,
        format="%.4g",
        **bound(name, value, float),
        **options,
    )


def slider_with_box(
    name: str,
    label: str,
    explanation: str,
    value: float,
    stops: Sequence[float],
    least: float = 0.0,
) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        slider(name, label, explanation, value, stops)
        typed(name, f"{label}, typed", value, least, width=76, label_visibility="collapsed")
