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
from sparse_frontier.study.tables.settings import changed_by_preset, changes
from sparse_frontier.ui.components.details import details
from sparse_frontier.ui.components.escaping import escape_markdown
from sparse_frontier.ui.components.orders_link import HOLDINGS, link_to_step
from sparse_frontier.ui.components.orders_link import LIMITS as LIMITS_STEP
from sparse_frontier.ui.components.widgets import bound, limit_box
from sparse_frontier.ui.sidebar.goal import draw_no_target
from sparse_frontier.ui.state.posing import StillCompilingError, attempt
from sparse_frontier.ui.state.tab import (
    choose,
    current_choices,
    current_table,
    current_units,
    notify,
    set_choices,
)

LIMITS = {
    "min_weight": ("Min position", "The size of a position, long or short, if it is held."),
    "max_weight": ("Max position", "Long or short."),
    "min_cash": ("Min cash", "0 forbids borrowing."),
    "max_cash": ("Max cash", "100, with a minimum of 100, is market neutral."),
    "max_gross": ("Max gross", "Longs plus shorts. A 130/30 fund has 160."),
    "max_group": ("Max sector", "The net weight of any one sector."),
    "max_turnover": ("Max turnover", "Purchases plus sales, from the asset table's holdings."),
    "trade_cost": ("Cost (bp)", "Of the value traded, charged against one year's return."),
}
ON_ORDERS_PAGE = ("max_trades", "min_trade", "group", "max_active_group", "exposure")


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
    if choices.only_note:
        st.caption(f"{choices.only_note} Change it on the Orders page.")
    custom = bool(st.session_state.get("custom mandate"))
    details("Limits and asset table", lambda: _draw_limits(choices, table, preset), custom)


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
    _reset_goal_if_out_of_reach(said)


def _reset_goal_if_out_of_reach(earlier: list[str]) -> None:
    choices = current_choices()
    name = "target" if choices.min_risk else "risk_budget"
    if getattr(choices, name) is None or choices.least_risk:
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
        reasons.append(f"with {shape} uncertainty")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(f"Not shown {' or '.join(reasons)}: {results}.", width="content")
        st.button(":primary[Use the paper's model]", on_click=_use_papers_model, type="tertiary")


def _use_papers_model() -> None:
    choose(uncertainty="covariance")
    if preset_of(current_choices(), current_table()) != NONE:
        choose_preset(NONE)


def _draw_limits(choices: Choices, table: ReturnsTable, preset: str) -> None:
    link_to_step(HOLDINGS, "Edit the asset table", icon=":material/table:", width="stretch")
    st.caption("In percent of wealth. An empty box is no limit, and all limits apply at once.")
    if preset == TRACKING:
        names = list(dict.fromkeys([*possible_benchmarks(table), choices.benchmark]))
        st.selectbox(
            "Benchmark",
            names,
            help="It is not held. The portfolio is fully invested, and is measured against it.",
            **bound("benchmark", choices.benchmark, among=names),
        )
    else:
        st.toggle("Fully invested", **bound("fully_invested", choices.fully_invested))
    shown = [name for name in LIMITS if preset != TRACKING or "cash" not in name]
    boxes = [box for _ in shown[::2] for box in st.columns(2, gap="xsmall")]
    for name, box in zip(shown, boxes, strict=True):
        with box:
            limit_box(name, getattr(choices, name), *LIMITS[name])
    if choices.min_risk and not choices.least_risk:
        draw_no_target(choices)
    link_to_step(LIMITS_STEP, "Trades, sectors, exposures", icon=":material/rule:", width="stretch")
    elsewhere = {name: getattr(choices, name) for name in ON_ORDERS_PAGE}
    if any(value not in (None, ()) for value in elsewhere.values()):
        set_there = changes(Choices(), Choices(**elsewhere), current_units())
        st.caption(escape_markdown("; ".join(f"{x}: {new}" for x, (_, new) in set_there.items())))
