"""What one browser tab remembers: its table of returns and its choices."""

import uuid
from dataclasses import replace
from typing import Any

import streamlit as st

from data import ReturnsTable, load_sample
from study.link import read_parameters, write_parameters
from study.options import Choices, Scaling
from study.units import Units
from ui.session.searches import SEARCHES

_FIGURES = [name for name, each in Choices.declared().items() if each.scaling is not Scaling.NONE]


@st.cache_resource(show_spinner=False)
def _sample() -> ReturnsTable:
    return load_sample()


def viewer_id() -> str:
    return st.session_state.setdefault("viewer", uuid.uuid4().hex)


def current_table() -> ReturnsTable:
    """This tab's data: the built-in sample until it chooses other."""
    table: ReturnsTable | None = st.session_state.get("table")
    return _sample() if table is None else table


def set_table(table: ReturnsTable) -> None:
    """Use `table` on every page. The choices stay, and the old table's search ends."""
    if table.digest != current_table().digest:
        SEARCHES.leave(viewer_id())
        st.session_state.pop("notice", None)
    st.session_state["table"] = table


def current_choices() -> Choices:
    """A new tab, or a reloaded one, starts from its URL."""
    if "choices" not in st.session_state:
        given = {name: st.query_params.get_all(name) for name in st.query_params}
        st.session_state["choices"], problems = read_parameters(given)
        if problems:
            notify(f"Part of this link was ignored. {' '.join(problems[:5])}")
    return st.session_state["choices"]


def set_choices(choices: Choices) -> None:
    st.session_state["choices"] = choices
    st.session_state.pop("notice", None)


def current_units() -> Units:
    # A table of unknown frequency never gets as far as a market.
    choices = current_choices()
    return Units(choices.units, current_table().periods_per_year or 1.0, bool(choices.benchmark))


def choose(**changes: Any) -> None:
    """Change fields of `Choices`, giving figures in the units on screen.

    Call it from a callback, such as a chart's `on_click`, or follow it with `st.rerun()`.
    """
    choices, units = current_choices(), current_units()
    for name in _FIGURES:
        if changes.get(name) is not None:
            changes[name] = units.per_year(name, float(changes[name]))
    if changes.get("max_assets") is not None:
        changes["max_assets"] = int(changes["max_assets"])
    if changes.get("model") == "max-return":
        changes["least_risk"] = False
    elif "least_risk" in changes:
        changes.setdefault("model", "min-risk")
    if changes.get("model", choices.model) != choices.model:
        # β is a variance in one model and a return in the other, so each keeps its own.
        st.session_state[f"beta of {choices.model}"] = choices.beta
        changes.setdefault("beta", st.session_state.get(f"beta of {changes['model']}"))
    set_choices(replace(choices, **changes))


def reset_choices() -> None:
    for model in ("max-return", "min-risk"):
        st.session_state.pop(f"beta of {model}", None)
    st.session_state.pop("custom mandate", None)
    set_choices(Choices(asset_table=current_choices().asset_table))  # that is data, and stays


def write_url() -> None:
    """Streamlit clears the URL on a change of page, and a reload must find the choices there."""
    wanted = write_parameters(current_choices())
    if wanted != {name: st.query_params.get_all(name) for name in st.query_params}:
        st.query_params.from_dict(wanted)


def notify(message: str) -> None:
    """Leave plain text at the top of every page, until a choice or the data next changes."""
    st.session_state["notice"] = message


def current_notice() -> str | None:
    return st.session_state.get("notice")


def show_dialog(name: str | None) -> None:
    """Kept in the session, since a search reruns the page and would close the dialog."""
    st.session_state["dialog"] = name


def shown_dialog() -> str | None:
    return st.session_state.get("dialog")
