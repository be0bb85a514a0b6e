"""One choice of mandate, with its limits behind it."""

from dataclasses import replace

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import EngineError, InfeasibleError
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.presets import (
    CUSTOM,
    NONE,
    PRESETS,
    TRACKING,
    preset_of,
    with_preset,
)
from sparse_frontier.study.posing.tracking import likely_benchmarks, possible_benchmarks
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.settings import changed_by_preset
from sparse_frontier.study.text import SHAPE_NAMES
from sparse_frontier.ui.components.widgets import bound
from sparse_frontier.ui.sidebar.holdings import draw_holdings
from sparse_frontier.ui.sidebar.limits import draw_limits, open_limits
from sparse_frontier.ui.state.posing import StillCompilingError, attempt
from sparse_frontier.ui.state.tab import (
    choose,
    current_choices,
    current_table,
    current_units,
    notify,
    set_choices,
)


def draw_mandate(choices: Choices, table: ReturnsTable) -> None:
    preset = preset_of(choices, table)
    if preset != TRACKING and st.session_state.get("custom mandate"):
        preset = CUSTOM
    asking = preset != TRACKING and st.session_state.get("asking benchmark") == table.digest
    st.selectbox(
        "Mandate",
        PRESETS,
        format_func=lambda name: PRESETS[name],
        help="Limits that a real fund must keep to. Each is solved exactly.",
        **bound("preset", TRACKING if asking else preset, change=choose_preset, among=PRESETS),
    )
    if asking:
        _ask_for_benchmark(table)
    draw_holdings(choices)
    if choices.only_note:
        st.caption(f"{choices.only_note} Change it on the Orders page.")
    draw_limits(choices, table)


def _ask_for_benchmark(table: ReturnsTable) -> None:
    st.selectbox(
        "This data has no index. Track what?",
        possible_benchmarks(table),
        index=None,
        placeholder="Choose a benchmark",
        key="benchmark asked for",
        on_change=lambda: choose_preset(TRACKING, st.session_state["benchmark asked for"]),
    )
    st.caption("Until you choose, the results are those of your earlier settings.")


def choose_preset(preset: str, benchmark: str | None = None) -> None:
    """Tracking waits for a `benchmark` where the data suggests none."""
    before, table = current_choices(), current_table()
    asking = preset == TRACKING and not (benchmark or before.benchmark or likely_benchmarks(table))
    st.session_state["asking benchmark"] = table.digest if asking else None
    if asking:
        return
    after = with_preset(before, preset, table)
    set_choices(replace(after, benchmark=benchmark) if benchmark else after)
    changed = changed_by_preset(before, preset, table, current_units())
    said = []
    if changed:
        said.append(f"This mandate replaced settings of yours. {changed}.")
        notify(said[0])
    st.session_state["custom mandate"] = preset == CUSTOM
    if preset == CUSTOM:
        open_limits()
    _reset_goal_if_out_of_reach(said)


def _reset_goal_if_out_of_reach(earlier: list[str]) -> None:
    choices = current_choices()
    name = "target" if choices.min_risk else "risk_budget"
    if getattr(choices, name) is None or not choices.goal_has_figure:
        return
    try:
        attempt(current_table(), choices)
    except InfeasibleError:
        choose(**{name: None})
        reset = f"This mandate cannot meet your {name.replace('_', ' ')}, so that was reset."
        notify(" ".join([*earlier, reset]))
    except (EngineError, StillCompilingError):
        return  # the page says why


def offer_papers_model(view: View, results: str) -> None:
    """One line, where `results` of the paper hold only in its own model."""
    shape = view.choices.uncertainty
    reasons = []
    if view.has_mandate:
        reasons.append("under a mandate")
    if shape != "covariance":
        reasons.append(f"with the {SHAPE_NAMES[shape].lower()} uncertainty set")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"Not shown {' or '.join(reasons)}: {results}.", width="content")
        st.button(":primary[Use the paper's model]", on_click=_use_papers_model, type="tertiary")


def _use_papers_model() -> None:
    choose(uncertainty="covariance")
    if preset_of(current_choices(), current_table()) != NONE:
        choose_preset(NONE)
