"""From the sidebar and the page's own controls to the plan of a backtest."""

from dataclasses import replace
from itertools import product
from typing import Any

import streamlit as st

from data import ReturnsTable
from engine import EngineError
from engine.backtest import (
    BETAS,
    DAYS_A_YEAR,
    GAMMAS,
    MOST_COST,
    RISK_FREE,
    TARGET_OVER_RATE,
    Plan,
    Rules,
    paper_rules,
    usual_rules,
)
from engine.market import MIN_PERIODS
from study.options import BacktestOptions, Choices
from study.plans import build_plan, paper_choices, paper_grid
from study.text import number
from study.units import Units
from ui.components.data_line import draw_data_line
from ui.components.escaping import escape_markdown
from ui.session.searches import SEARCHES
from ui.session.state import viewer_id
from ui.session.view import current_view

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
    per_year = table.periods_per_year or DAYS_A_YEAR
    try:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            usual = paper_rules(per_year) if paper else usual_rules(per_year)
            options = replace(_rules(usual), paper_protocol=paper)
            more = st.popover("Grid and time")
            st.toggle(
                "Paper's protocol",
                key="paper protocol",
                help="Run the paper's out-of-sample test on this data, instead of your settings.",
                **_KEPT,
            )
        if view is None:
            units, choices = Units("period", DAYS_A_YEAR), _paper_choices()
        else:
            units, choices = view.units, view.choices
        with more:
            seconds = _time_limit()
            options = paper_grid(options) if paper else _with_grid(options, choices, units)
        plan = build_plan(table, choices, options, seconds)
        plan.rules.starts(table.n_periods)
    except EngineError as error:
        st.error(escape_markdown(str(error)), icon=":material/error:")
        st.stop()
    return plan, units


def _rules(usual: Rules) -> BacktestOptions:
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
    return BacktestOptions(window=window, hold=hold, cost=cost)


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


def _with_grid(options: BacktestOptions, choices: Choices, units: Units) -> BacktestOptions:
    beta, gamma = choices.beta or 0.0, choices.gamma or 0.0
    betas = _values("beta", "β", (beta, 3 * beta, beta / 3), units)
    gammas = _values("gamma", "γ", (gamma, 3 * gamma, 6 * gamma), units)
    return replace(options, betas=betas, gammas=gammas)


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


def _paper_choices() -> Choices:
    with st.sidebar:
        st.subheader("The paper's protocol", anchor=False)
        beta, gamma = st.radio(
            "Row of the paper's table (per day)",
            list(product(BETAS, GAMMAS)),
            format_func=lambda cell: f"β = {number(cell[0])}, γ = {cell[1]:.2f}",
            key="paper cell",
            **_KEPT,
        )
        st.markdown(
            f"- Least risk (P1), with cash at {RISK_FREE}% a day and a target "
            f"{TARGET_OVER_RATE} times that. Positions are therefore tiny.\n"
            "- The optimised strategies choose among the assets whose own Sharpe ratio exceeds γ "
            "in size. Dates with none are skipped.\n"
            "- Weights stay constant between rebalances.\n"
            "- The paper's warm start is left out, so that each window can be proven."
        )
        st.caption("Your own settings return when you switch the protocol off.")
    return paper_choices(beta, gamma)
