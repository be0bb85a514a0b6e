"""One choice of mandate, with its limits behind it."""

from functools import partial

import streamlit as st

from data import ReturnsTable
from data.common import listed
from study.options import LARGEST_PERCENT, Choices
from study.presets import CUSTOM, NONE, PRESETS, TRACKING, preset_of, with_preset
from study.tracking import likely_benchmarks
from ui.components.escaping import escape_markdown
from ui.session.state import current_choices, current_table, set_choices
from ui.sidebar.asset_table import show_asset_table
from ui.sidebar.goal import draw_no_target
from ui.sidebar.widgets import bound

BOX_WIDTH = 118


def draw_mandate(choices: Choices, table: ReturnsTable) -> None:
    preset = preset_of(choices, table)
    if preset != TRACKING and st.session_state.get("custom mandate"):
        preset = CUSTOM
    st.selectbox(
        "Mandate",
        PRESETS,
        format_func=lambda name: PRESETS[name],
        help="Limits that a real fund must keep to. Each is solved exactly.",
        **bound("preset", preset, change=choose_preset),
    )
    with st.expander(
        "Limits and asset table", expanded=bool(st.session_state.get("custom mandate"))
    ):
        _draw_limits(choices, table, preset)


def choose_preset(preset: str) -> None:
    set_choices(with_preset(current_choices(), preset, current_table()))
    st.session_state["custom mandate"] = preset == CUSTOM
    st.session_state["preset chosen"] = True


def offer_no_mandate(result: str, why: str = "The paper's model has no limits on weights.") -> None:
    """Where a result of the paper does not hold under a mandate."""
    st.info(f"**{result} does not apply under a mandate.** {why}")
    st.button("Clear the mandate", on_click=choose_preset, args=(NONE,), icon=":material/close:")


def _draw_limits(choices: Choices, table: ReturnsTable, preset: str) -> None:
    limit = partial(_limit, choices)
    st.caption("In percent of wealth. An empty box is no limit, and all limits apply at once.")
    if preset == TRACKING:
        names = list(dict.fromkeys([*likely_benchmarks(table), *table.names, choices.benchmark]))
        st.selectbox(
            "Benchmark",
            names,
            help="It is not held. The portfolio is fully invested, and is measured against it.",
            **bound("benchmark", choices.benchmark),
        )
    else:
        st.toggle("Fully invested", **bound("fully_invested", choices.fully_invested))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        limit("min_weight", "Min position", "The size of a position, long or short, if it is held.")
        limit("max_weight", "Max position", "Long or short.")
        limit("max_gross", "Max gross", "Longs plus shorts. A 130/30 fund has 160.")
        if preset != TRACKING:
            limit("min_cash", "Min cash", "0 forbids borrowing.", signed=True)
            limit(
                "max_cash", "Max cash", "100, with a least of 100, is market neutral.", signed=True
            )
        limit("max_group", "Max sector", "Its net weight.", signed=True)
        limit(
            "max_turnover", "Max turnover", "Purchases plus sales, from the asset table's holdings."
        )
        st.number_input(
            "Cost (bp)",
            0.0,
            10_000.0,
            value=None,
            step=5.0,
            format="%g",
            width=BOX_WIDTH,
            help="Of the value traded, charged against one year's return.",
            **bound("trade_cost", choices.trade_cost, lambda entry: float(entry or 0)),
        )
    if choices.min_risk and not choices.least_risk:
        draw_no_target(choices)
    if choices.group:
        st.caption(escape_markdown(f"Limits by sector: {listed(choices.group, 6)}"))
    st.button(
        "Edit the asset table",
        on_click=show_asset_table,
        args=(True,),
        icon=":material/table:",
        width="stretch",
        help="Sectors and their limits, current holdings, and each asset's own limits.",
    )


def _limit(choices: Choices, name: str, label: str, explanation: str, signed: bool = False) -> None:
    st.number_input(
        label,
        -LARGEST_PERCENT if signed else 0.0,
        LARGEST_PERCENT,
        value=None,
        step=1.0,
        format="%g",
        placeholder="No limit",
        help=explanation,
        width=BOX_WIDTH,
        **bound(name, getattr(choices, name)),
    )
