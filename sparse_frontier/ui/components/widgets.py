"""Widgets that show one field of the choices, and write it back when they are moved.

The choices are the only truth. A link, a click on a chart or a scenario changes them, and the
widgets follow.
"""

import math
import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any, Literal

import streamlit as st

from sparse_frontier.study.options import LARGEST_FIGURE, Choices, Figure, Whole
from sparse_frontier.study.text import number
from sparse_frontier.ui.state.drag import Drag, held_slider
from sparse_frontier.ui.state.tab import choose

SECONDS_TO_LOAD = 30.0
_NOT_DRAWN = object()
_FIRST_SENT = "widget values first sent"


def bound(
    name: str,
    value: object,
    read: Callable[[Any], object] = lambda value: value,
    key: str = "",
    change: Callable[[Any], None] | None = None,
    given_as: Literal["value", "default", "state"] = "value",
    among: Iterable[object] | None = None,
) -> dict[str, Any]:
    """The arguments that tie a widget showing `value` to the choice called `name`.

    A widget that is no single choice gives `change`, which gets its new value. `given_as` names the
    argument that takes the value, unless that is its index `among` the options. A box that can be
    emptied must have no default, and gets its value through the session state.
    """
    stem = key or name
    key = _current_key(stem)
    # A default that the browser has not sent back is not in the session state.
    defaults = st.session_state.setdefault("widget defaults", {})
    shown = st.session_state.get(key, defaults.get(stem, _NOT_DRAWN))
    if shown is not _NOT_DRAWN and not _same(shown, value):
        # A new widget, not a new value: a request that the browser sent before it heard of the
        # change would carry the old value, and pass for the user moving it back.
        _editions()[stem] += 1
        key, shown = _current_key(stem), _NOT_DRAWN
    given: dict[str, Any]
    if given_as == "state":
        _send(stem, value, is_new=shown is _NOT_DRAWN)
        given = {"value": None}
    else:
        defaults[stem] = value
        given = {given_as: value} if among is None else {"index": list(among).index(value)}

    def moved() -> None:
        if key != _current_key(stem):
            return
        if change is None:
            choose(**{name: read(st.session_state[key])})
        else:
            change(st.session_state[key])

    return {"key": key, "on_change": moved} | given


def _send(stem: str, value: object, is_new: bool) -> None:
    """A value in the session state reaches the browser in one run only. A box whose code is still
    loading would miss it, and later report itself as emptied, so it is sent again for a while.
    After that it is left alone, as the user may be in the middle of typing.
    """
    first_sent = st.session_state.setdefault(_FIRST_SENT, {})
    if is_new or stem not in first_sent:
        first_sent[stem] = time.monotonic()
    elif not value or time.monotonic() > first_sent[stem] + SECONDS_TO_LOAD:
        return
    st.session_state[_current_key(stem)] = value


def _current_key(stem: str) -> str:
    return f"{stem}-{_editions().setdefault(stem, 0)}"


def _editions() -> Counter[str]:
    """In one entry, since every number box walks through the whole session state."""
    return st.session_state.setdefault("widget editions", Counter())


def renew_widgets() -> None:
    """Makes every bound widget anew, so that no request sent earlier can pass for a move."""
    _editions().update(list(_editions()))


def _same(shown: object, value: object) -> bool:
    if isinstance(shown, float) and isinstance(value, float):
        return math.isclose(shown, value, rel_tol=1e-11)  # a change of units and back rounds
    return shown == value


def send_values_again() -> None:
    """The browser makes the widgets anew on each page."""
    st.session_state.pop(_FIRST_SENT, None)


def slider(name: str, label: str, explanation: str, value: float, stops: Sequence[float]) -> None:
    """A slider over `stops`, with `value` among them even if it was typed."""
    stem, drag = f"{name}_slider", held_slider()
    if drag is not None and drag.name == name and _current_key(stem) in st.session_state:
        # Any change to a slider that is held would move it from under the pointer.
        shown = st.session_state[_current_key(stem)]
    else:
        # Streamlit tells stops apart by their labels, so the labels are the options.
        values = {_label(stop): stop for stop in (*stops, value)}
        st.session_state[f"stops of {name}"] = sorted(values, key=lambda text: values[text])
        shown = _label(value)
    binding = bound(name, shown, _read_label, key=stem)
    st.select_slider(label, st.session_state[f"stops of {name}"], help=explanation, **binding)


def stops_of(name: str) -> dict[str, float]:
    """A slider's figures, in the units on screen, by their labels."""
    return {label: _read_label(label) for label in st.session_state.get(f"stops of {name}", ())}


def figure_at(drag: Drag) -> float | None:
    """None if the slider has no such stop."""
    return stops_of(drag.name).get(drag.label)


def release_slider(drag: Drag) -> None:
    """The slider's own report may come a run later, and the old figure would flash up."""
    key = _current_key(f"{drag.name}_slider")
    if (figure := figure_at(drag)) is not None and st.session_state.get(key) != drag.label:
        choose(**{drag.name: figure})


@lru_cache(maxsize=4096)
def _label(stop: float) -> str:
    return number(stop, 4)


def _read_label(label: str) -> float:
    return float(label.replace("−", "-").replace(",", ""))


def typed(
    name: str, label: str, figure: float, least: float = 0.0, required: bool = False, **options: Any
) -> None:
    """A box for an exact figure. Unless that is `required`, emptying it means zero."""
    st.number_input(
        label,
        min_value=min(least, figure),
        max_value=max(LARGEST_FIGURE, figure),
        format="%.4g",
        **bound(
            name, figure, lambda entry: float(entry or 0), given_as="value" if required else "state"
        ),
        required=required,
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
    row = f"slider-row-{name}"
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, key=row):
        slider(name, label, explanation, value, stops)
        box = {"width": 88, "label_visibility": "collapsed", "step": 0.1}
        typed(name, f"{label}, typed", value, least, required=True, **box)


def limit_box(name: str, value: float | None, label: str, explanation: str) -> None:
    """A box for a limit of the mandate. Emptied, it is no limit."""
    kind, empty = Choices.declared()[name].kind, getattr(Choices, name)
    assert isinstance(kind, Figure | Whole)
    whole = isinstance(kind, Whole)
    st.number_input(
        label,
        *((int if whole else float)(side) for side in (kind.least, kind.most)),  # type: ignore[arg-type]
        format="%d" if whole else "%g",
        placeholder="None",
        help=explanation,
        **bound(name, value, lambda entry: empty if entry is None else entry, given_as="state"),
    )
