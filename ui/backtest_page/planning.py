"""From the sidebar and the page's own controls to the plan of a backtest."""

from dataclasses import replace
from itertools import product
from typing import Any

import streamlit as st

from data import ReturnsTable
from engine import EngineError
from engine.backtest import Plan, Rules, paper_protocol
from engine.backtest.plan import MOST_COST, usual_rules
from engine.market import MIN_PERIODS
from ui.markets import suggestion_for
from ui.searches import SEARCHES
from ui.state import viewer_id
from ui.summary import draw_data_line
from ui.text import escape_markdown, number
from ui.units import Units
from ui.view import current_view

MOST_SECONDS = 600
_KEPT: dict[str, Any] = {"persist_state": "session"}
_BOX: dict[str, Any] = {"width": 140, **_KEPT}


def choose_plan(table: ReturnsTable) -> tuple[Plan, Units]:
    """Draw the controls. The units are those in which β and γ are shown."""
    paper = st.session_state.get("paper protocol", False)
    view = None if paper else current_view(prove=False)
    if view is None:
        SEARCHES.leave(viewer_id())
        draw_data_line(table)
    per_year = table.periods_per_year or paper_protocol.DAYS_A_YEAR
    try:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            rules = _rules(paper_protocol.paper_rules(per_year) if paper else usual_rules(per_year))
            more = st.popover("Grid and time")
            st.toggle(
                "Paper's protocol",
                key="paper protocol",
                help="Run the paper's out-of-sample test on this data, instead of your settings.",
                **_KEPT,
            )
        if view is None:
            units = Units("period", paper_protocol.DAYS_A_YEAR)
            plan = replace(_paper_plan(per_year), rules=rules)
        else:
            units, choices = view.units, view.choices
            plan = Plan(
                choices.setting(suggestion_for(table)),
                replace(rules, screen=choices.screen),
                per_year,
                choices.risk_free,
                choices.constraints(table.names),
                choices.covariance,
            )
        with more:
            plan = replace(plan, time_limit=_time_limit())
            plan = plan if paper else _with_grid(plan, units)
        plan.rules.starts(table.n_periods)
    except EngineError as error:
        st.error(escape_markdown(str(error)), icon=":material/error:")
        st.stop()
    return plan, units


def _rules(usual: Rules) -> Rules:
    # Rows mean another length of time at another frequency, so each keeps its own choice.
    window = st.number_input(
        "Window (rows)",
        MIN_PERIODS,
        value=usual.window,
        key=f"backtest window {usual.window}",
        help="How many past rows each portfolio is estimated from.",
        **_BOX,
    )
    hold = st.number_input(
        "Hold (rows)",
        1,
        value=usual.hold,
        key=f"backtest hold {usual.hold}",
        help="How long each portfolio is held. Rows after the last whole period are not used.",
        **_BOX,
    )
    cost = st.number_input(
        "Cost (bp)",
        0.0,
        MOST_COST,
        step=5.0,
        format="%g",
        key="backtest cost",
        help="What trading costs, in basis points (hundredths of a percent) of the value traded.",
        **_BOX,
    )
    return replace(usual, window=window, hold=hold, cost=cost)


def _time_limit() -> float:
    return st.number_input(
        "Time limit (s)",
        1,
        MOST_SECONDS,
        30,
        step=10,
        key="backtest seconds",
        help="Seconds of searching, shared among all windows. Estimating them comes on top.",
        **_KEPT,
    )


def _with_grid(plan: Plan, units: Units) -> Plan:
    beta, gamma = plan.setting.beta, plan.setting.model.gamma
    betas = _values("beta", "β", (beta, 3 * beta, beta / 3), units)
    gammas = _values("gamma", "γ", (gamma, 3 * gamma, 6 * gamma), units)
    return replace(plan, betas=betas, gammas=gammas)


def _values(name: str, letter: str, usual: tuple[float, ...], units: Units) -> tuple[float, ...]:
    """Typed in the units on screen, and returned per year."""
    usual = tuple(sorted(set(usual)))
    text = st.text_input(
        f"Values of {letter} in the grid, separated by spaces",
        placeholder="  ".join(f"{units.shown(name, value):.3g}" for value in usual),
        key=f"backtest {name}s per {units.per}",
        **_KEPT,
    )
    try:
        typed = tuple(units.per_year(name, float(word.strip(",;"))) for word in text.split())
    except ValueError:
        raise EngineError(
            f"Under “Grid and time”, give the values of {letter} as numbers with spaces between "
            "them, such as 0.1 0.2."
        ) from None
    return typed or usual


def _paper_plan(per_year: float) -> Plan:
    with st.sidebar:
        st.subheader("The paper's protocol", anchor=False)
        beta, gamma = st.radio(
            "Row of the paper's table (per day)",
            list(product(paper_protocol.BETAS, paper_protocol.GAMMAS)),
            format_func=lambda cell: f"β = {number(cell[0])}, γ = {cell[1]:.2f}",
            key="paper cell",
            **_KEPT,
        )
        st.markdown(
            f"- Least risk (P1), with cash at {paper_protocol.RISK_FREE}% a day and a target "
            f"{paper_protocol.TARGET_OVER_RATE} times that. Positions are therefore tiny.\n"
            "- The optimised strategies choose among the assets whose own Sharpe ratio exceeds γ "
            "in size. Dates with none are skipped.\n"
            "- Weights stay constant between rebalances.\n"
            "- The paper's warm start is left out, so that each window can be proven."
        )
        st.caption("Your own settings return when you switch the protocol off.")
    return paper_protocol.paper_plan(per_year, beta, gamma)
