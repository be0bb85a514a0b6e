"""What one browser tab remembers: its table of returns and its choices."""

import uuid
from dataclasses import replace
from typing import Any

import streamlit as st

from data import ReturnsTable, load_sample
from study.link import DataMention, read_mention, read_parameters, write_parameters
from study.options import Choices, Scaling
from study.units import Units
from ui.session.browser_script import run_browser_script
from ui.session.keeping import KEPT_MINUTES, Loaded, find_kept, keep
from ui.session.searches import SEARCHES

_FIGURES = [name for name, each in Choices.declared().items() if each.scaling is not Scaling.NONE]


@st.cache_resource(show_spinner=False)
def _sample() -> ReturnsTable:
    return load_sample()


def viewer_id() -> str:
    return st.session_state.setdefault("viewer", uuid.uuid4().hex)


def current_table() -> ReturnsTable:
    """This tab's data: the built-in sample until it chooses other."""
    _open_link()
    table: ReturnsTable | None = st.session_state.get("table")
    return _sample() if table is None else table


def set_table(table: ReturnsTable, source: object = None, source_bytes: int = 0) -> None:
    """Use `table` on every page. The choices stay, and the old table's search ends."""
    if table.digest != current_table().digest:
        SEARCHES.leave(viewer_id())
        st.session_state.pop("notice", None)
    st.session_state.pop("absent data", None)
    _adopt(Loaded(table, source, table.n_bytes + source_bytes))


def _adopt(loaded: Loaded) -> None:
    st.session_state["table"], st.session_state["loaded"] = loaded.table, loaded
    keep(loaded)


def current_source() -> object:
    """What was given to `set_table` with the table."""
    loaded: Loaded | None = st.session_state.get("loaded")
    return loaded.source if loaded else None


def data_mention() -> DataMention | None:
    """The data that the choices are for, unless that is the sample."""
    table = current_table()
    if table.digest == _sample().digest:
        return st.session_state.get("absent data")
    return DataMention.of(table)


def current_choices() -> Choices:
    _open_link()
    return st.session_state["choices"]


def _open_link() -> None:
    """A new tab, or a reloaded one, starts from its URL."""
    if "choices" in st.session_state:
        return
    given = _url_parameters()
    choices, problems = read_parameters(given)
    if mention := read_mention(given):
        if loaded := find_kept(mention):
            _adopt(loaded)
        else:
            st.session_state["absent data"] = mention
    st.session_state["choices"] = choices
    if problems:
        notify(f"Part of this link was ignored. {' '.join(problems[:5])}")


def _url_parameters() -> dict[str, list[str]]:
    return {name: st.query_params.get_all(name) for name in st.query_params}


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
    st.session_state.pop("absent data", None)
    set_choices(Choices(asset_table=current_choices().asset_table))  # that is data, and stays


def write_url() -> None:
    """Streamlit clears the URL on a change of page, and a reload must find everything from it."""
    run_browser_script()
    if loaded := st.session_state.get("loaded"):
        keep(loaded)  # again, since a broken connection counts as a closed tab
    wanted = write_parameters(current_choices(), data_mention())
    if wanted != _url_parameters():
        st.query_params.from_dict(wanted)


def notify(message: str) -> None:
    """Leave plain text at the top of every page, until a choice or the data next changes."""
    st.session_state["notice"] = message


def current_notice() -> str | None:
    notice: str | None = st.session_state.get("notice")
    if (absent := st.session_state.get("absent data")) is None:
        return notice
    # This one stays while the choices change, as the results are still those of other data.
    return (
        f"You are seeing the sample, but these settings were for {absent.description}. Data stays "
        f"with the browser that loaded it, for up to {KEPT_MINUTES} minutes after its tab closes. "
        f"On the Data page, load it again, or load the sample to go on with that. {notice or ''}"
    )


def show_dialog(name: str | None) -> None:
    """Kept in the session, since a search reruns the page and would close the dialog."""
    st.session_state["dialog"] = name


def shown_dialog() -> str | None:
    return st.session_state.get("dialog")
