"""The panel that has every limit of a mandate."""

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.mandates import market_weights
from sparse_frontier.study.posing.tracking import possible_benchmarks
from sparse_frontier.ui.components.details import open_details, openable_details
from sparse_frontier.ui.components.orders_link import HOLDINGS, link_to_step
from sparse_frontier.ui.components.widgets import bound, limit_box
from sparse_frontier.ui.sidebar.goal import draw_no_target
from sparse_frontier.ui.sidebar.group_limits import offer_group_limits
from sparse_frontier.ui.sidebar.holdings import draw_restrictions

PANEL = "Limits"
BOXES = {
    "min_weight": ("Min position", "The size of a position, long or short, if it is held."),
    "max_weight": ("Max position", "Long or short."),
    "min_cash": ("Min cash", "0 forbids borrowing."),
    "max_cash": ("Max cash", "100, with a minimum of 100, is market neutral."),
    "max_gross": ("Max gross", "Longs plus shorts. A 130/30 fund has 160."),
    "max_group": ("Max sector", "The net weight of any one sector."),
    "max_turnover": ("Max turnover", "Purchases plus sales, from the asset table's holdings."),
    "trade_cost": (
        "Trading cost (bp)",
        "Of the value traded, charged against one year's return. Compare and Backtest are charged "
        "the same, unless you set another cost there.",
    ),
    "max_trades": ("Max trades", "How many weights may change. The rest stay as they are."),
    "min_trade": ("Min trade size", "A weight changes by this much, or not at all."),
    "max_active_group": (
        "Max active sector",
        "How far a sector may be from the asset table's benchmark weights or market caps.",
    ),
}


def draw_limits(choices: Choices, table: ReturnsTable) -> None:
    openable_details(PANEL, lambda: _draw_panel(choices, table))


def open_limits() -> None:
    """Call it from a callback."""
    open_details(PANEL)


def _draw_panel(choices: Choices, table: ReturnsTable) -> None:
    st.caption("In percent of wealth. An empty box is no limit, and all limits apply at once.")
    _draw_weights(choices, table)
    st.markdown("**Trading**")
    _draw_boxes(choices, "max_trades", "min_trade", "max_turnover", "trade_cost")
    st.markdown("**Assets**")
    draw_restrictions(choices, table.names)
    link_to_step(HOLDINGS, "Edit the asset table", icon=":material/table:", width="stretch")


def _draw_weights(choices: Choices, table: ReturnsTable) -> None:
    names = ["min_weight", "max_weight"]
    if choices.benchmark:
        benchmarks = list(dict.fromkeys([*possible_benchmarks(table), choices.benchmark]))
        st.selectbox(
            "Benchmark",
            benchmarks,
            help="It is not held. The portfolio is fully invested, and is measured against it.",
            **bound("benchmark", choices.benchmark, among=benchmarks),
        )
    else:
        st.toggle("Fully invested", **bound("fully_invested", choices.fully_invested))
        names += ["min_cash", "max_cash"]
    if choices.min_risk and not choices.least_risk:
        draw_no_target(choices)
    _draw_boxes(choices, *names, "max_gross", "max_group")
    if choices.max_active_group is not None or market_weights(choices.asset_table):
        limit_box("max_active_group", choices.max_active_group, *BOXES["max_active_group"])
    offer_group_limits(choices)


def _draw_boxes(choices: Choices, *names: str) -> None:
    """Two to a row."""
    places = [place for _ in names[::2] for place in st.columns(2, gap="xsmall")]
    for name, place in zip(names, places, strict=True):
        with place:
            limit_box(name, getattr(choices, name), *BOXES[name])
