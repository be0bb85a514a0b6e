"""What one browser tab remembers: its table of returns and its choices."""

import secrets
import uuid
from collections.abc import Sized
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from sparse_frontier.data import ReturnsTable, load_sample
from sparse_frontier.engine.backtest import MOST_COST
from sparse_frontier.study.options import ACCOUNT_OPTIONS, Choices, Scaling
from sparse_frontier.study.sharing.link import DataMention, read_link, write_parameters
from sparse_frontier.study.units import Units, units_of
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.state.keeping import find_kept, keep, why_absent

_FIGURES = [
    name
    for name, each in Choices.declared().items()
    if each.scaling is not Scaling.NONE and not each.kind.many
]
_PRIVATE = {name: each.label for name, each in Choices.declared().items() if each.private}
LESSON_STEP = "lesson step"


@dataclass(frozen=True, eq=False)
class Loaded:
    table: ReturnsTable
    source: object  # what the Data page needs to read and clean it again
    n_bytes: int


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
        WORKER.leave(viewer_id())
        st.session_state.pop("notice", None)
    _absent().pop("data", None)
    _adopt(Loaded(table, source, table.n_bytes + source_bytes))


def _adopt(loaded: Loaded) -> None:
    st.session_state["table"], st.session_state["loaded"] = loaded.table, loaded
    _keep_data(loaded)


def _keep_data(loaded: Loaded) -> None:
    keep(DataMention.of(loaded.table).fingerprint, loaded, loaded.n_bytes)


def _absent() -> dict[str, Any]:
    """What the link spoke of, and this browser does not have: "data", or a private option."""
    return st.session_state.setdefault("absent", {})


def current_source() -> object:
    """What was given to `set_table` with the table."""
    loaded: Loaded | None = st.session_state.get("loaded")
    return loaded.source if loaded else None


def data_mention() -> DataMention | None:
    """The data that the choices are for, unless that is the sample."""
    table = current_table()
    if table.digest == _sample().digest:
        return _absent().get("data")
    return DataMention.of(table)


def current_choices() -> Choices:
    _open_link()
    return st.session_state["choices"]


def _open_link() -> None:
    """A new tab, or a reloaded one, starts from its URL."""
    if "choices" in st.session_state:
        return
    opened = read_link(_url_parameters())
    if opened.data and isinstance(loaded := find_kept(opened.data.fingerprint), Loaded):
        _adopt(loaded)
    elif opened.data:
        _absent()["data"] = opened.data
    kept: dict[str, Any] = {name: find_kept(token) for name, token in opened.kept.items()}
    _absent().update({name: opened.kept[name] for name, value in kept.items() if not value})
    found = {name: value for name, value in kept.items() if _is_value_of(name, value)}
    st.session_state["tokens"] = {name: (opened.kept[name], found[name]) for name in found}
    st.session_state["choices"] = replace(opened.choices, **found)
    if opened.problems:
        notify(f"Part of this link was ignored. {' '.join(opened.problems[:5])}")


def _is_value_of(name: str, value: object) -> bool:
    return isinstance(value, type(getattr(Choices, name)))


def _url_parameters() -> dict[str, list[str]]:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def set_choices(choices: Choices) -> None:
    st.session_state["choices"] = choices
    st.session_state.pop("notice", None)


def current_units() -> Units:
    return units_of(current_table(), current_choices())


def choose(**changes: Any) -> None:
    """Change fields of `Choices`, giving figures in the units on screen.

    Call it from a callback, such as a chart's `on_click`, or follow it with a rerun.
    """
    choices, units = current_choices(), current_units()
    for name in _FIGURES:
        if changes.get(name) is not None:
            changes[name] = units.per_year(name, float(changes[name]))
    if changes.get("max_assets") is not None:
        changes["max_assets"] = int(changes["max_assets"])
    changes = _with_one_goal(choices, changes)
    if "trade_cost" in changes and choices.cost in (None, min(choices.trade_cost, MOST_COST)):
        # Walks forward are charged what the optimiser heeds, unless they have a cost of their own.
        changes.setdefault("cost", min(changes["trade_cost"], MOST_COST) or None)
    if changes.get("uncertainty", choices.uncertainty) != choices.uncertainty:
        # γ has another scale in each shape, so each keeps its own too.
        st.session_state.setdefault("gammas", {})[choices.uncertainty] = choices.gamma
        changes.setdefault("gamma", st.session_state["gammas"].get(changes["uncertainty"]))
    changed = replace(choices, **changes)
    if changed != choices:  # a widget may report the value that it has, which must leave a notice
        set_choices(changed)


def _with_one_goal(choices: Choices, changes: dict[str, Any]) -> dict[str, Any]:
    """`changes`, with the earlier goal turned off, and the β that the new one last had."""
    if changes.get("max_sharpe"):
        changes = changes | {"model": "max-return", "least_risk": False, "beta": None}
    elif changes.get("model") == "max-return":
        changes = changes | {"least_risk": False, "max_sharpe": False}
    elif "model" in changes or "least_risk" in changes:
        changes = {"model": "min-risk", "max_sharpe": False} | changes
    before = choices.objective
    after = replace(choices, **changes).objective
    if after == before:
        return changes
    # β is a variance in one model and a return in the other, so each keeps its own.
    st.session_state[f"beta of {before}"] = choices.beta
    return {"beta": st.session_state.get(f"beta of {after}")} | changes


def reset_choices() -> None:
    """The account, with its currency, and the kept recipes are no settings, and stay."""
    for objective in ("max-return", "min-risk", "max-sharpe"):
        st.session_state.pop(f"beta of {objective}", None)
    for key in ("custom mandate", "asking benchmark", "gammas"):
        st.session_state.pop(key, None)
    _absent().clear()
    own = current_choices()
    set_choices(Choices(**{name: getattr(own, name) for name in (*ACCOUNT_OPTIONS, "recipes")}))


def write_url() -> None:
    """Streamlit clears the URL on a change of page, and a reload must find everything from it."""
    if loaded := st.session_state.get("loaded"):
        _keep_data(loaded)  # again, since a broken connection counts as a closed tab
    choices = current_choices()
    wanted = write_parameters(choices, data_mention(), _keep_private(choices))
    if wanted != _url_parameters():
        st.query_params.from_dict(wanted)


def _keep_private(choices: Choices) -> dict[str, str]:
    """The address has only a random token for each, which says nothing of its value."""
    tokens = st.session_state.setdefault("tokens", {})
    written: dict[str, str] = {}
    for name in _PRIVATE:
        if not (value := getattr(choices, name)):
            written |= {name: _absent()[name]} if name in _absent() else {}
            continue
        _absent().pop(name, None)
        if name not in tokens or tokens[name][1] != value:
            tokens[name] = secrets.token_hex(6), value
        written[name] = tokens[name][0]
        keep(
            written[name],
            tokens[name][1],
            n_bytes=500 * (len(value) if isinstance(value, Sized) else 1),
        )
    return written


def notify(message: str) -> None:
    """Leave plain text at the top of every page, until a choice or the data next changes."""
    st.session_state["notice"] = message


def current_notice() -> str | None:
    """What is absent stays named while the choices change, as the results are still without it."""
    notices = []
    if data := _absent().get("data"):
        notices.append(
            f"You are seeing the sample, but these settings were for {data.description}. "
            f"{why_absent()} On the Data page, load it again, or go on with the sample."
        )
    if labels := [label.lower() for name, label in _PRIVATE.items() if name in _absent()]:
        notices.append(
            f"This link comes without its {' and '.join(labels)}, so the results may differ. "
            f"{why_absent()} A scenario carries everything. Reset to go on without."
        )
    return " ".join([*notices, st.session_state.get("notice", "")]).strip() or None


def step_in_progress() -> int | None:
    """The index of the lesson's current step, or None outside the lesson."""
    return st.session_state.get(LESSON_STEP)


def projecting() -> bool:
    return bool(st.session_state.get("projecting"))


def project(on: bool) -> None:
    st.session_state["projecting"] = on
