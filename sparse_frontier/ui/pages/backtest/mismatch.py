"""Saying so when the windows hold or pay something unlike what the user chose."""

import math

import streamlit as st

from sparse_frontier.data.common import count
from sparse_frontier.engine import Portfolio
from sparse_frontier.engine.backtest import MOST_COST, Backtest, Plan
from sparse_frontier.study.options import LARGEST_PERCENT
from sparse_frontier.study.text import number
from sparse_frontier.ui.components.notices import Level, notices
from sparse_frontier.ui.state.tab import choose

# Figures this many times apart are very different, unless they are this close.
FAR_APART = 1.5
FEW_HOLDINGS = 1.5
LITTLE_LEVERAGE = 0.25


def draw_mismatch(backtest: Backtest, chosen: Portfolio | None) -> None:
    robust = backtest.performance["robust"]
    if chosen is None or not chosen.holdings or robust.cash_windows == robust.rebalances:
        return
    size, gross = len(chosen.holdings), chosen.gross_exposure
    resized = _differ(robust.mean_assets, size, FEW_HOLDINGS)
    if not (resized or _differ(robust.mean_leverage, gross, LITTLE_LEVERAGE)):
        return
    with notices(Level.WARNING).container(horizontal=True, vertical_alignment="center", wrap=False):
        st.warning(
            f"On all the data you hold {count(size, 'asset')} at {number(gross, 2)}× leverage, but "
            f"the short windows average {robust.mean_assets:.1f} at "
            f"{number(robust.mean_leverage, 2)}×.",
            icon=":material/warning:",
        )
        setting = chosen.setting
        if resized and (setting.beta or setting.max_assets != size):
            st.button(
                f"Keep it to {size}",
                help=f"Hold the best {size} in every window: this caps the holdings, and sets β "
                "to 0.",
                on_click=lambda: choose(max_assets=size, beta=0.0),
            )
        elif robust.mean_leverage > gross:
            limit = min(10.0 * math.ceil(round(10 * gross, 6)), LARGEST_PERCENT)
            st.button(
                f"Limit gross to {limit:g}%",
                help="Add this limit on gross exposure to the mandate.",
                on_click=lambda: choose(max_gross=limit),
            )


def draw_uncharged_cost(plan: Plan) -> None:
    """A link or a scenario can have a mandate's trading cost, and charge the accounts nothing."""
    cost = min(plan.constraints.mandate.trade_cost, MOST_COST)
    if cost and not plan.rules.cost:
        with notices(Level.WARNING).container(
            horizontal=True, vertical_alignment="center", wrap=False
        ):
            st.warning("Your mandate has a trading cost, but these figures are before costs.")
            st.button(f"Charge {cost:g} bp", on_click=choose, kwargs={"cost": cost})


def _differ(first: float, second: float, least: float) -> bool:
    return abs(first - second) > least and max(first, second) > FAR_APART * min(first, second)
