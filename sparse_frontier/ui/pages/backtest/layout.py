"""The Backtest page, from top to bottom."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.backtest import Backtest
from sparse_frontier.engine.search import depends_on_goal
from sparse_frontier.study.evidence.plans import survivorship_warning
from sparse_frontier.study.posing.cash_rate import backtest_cash_warning
from sparse_frontier.study.posing.markets import require_history
from sparse_frontier.study.tables.backtest import headline
from sparse_frontier.study.units import Units
from sparse_frontier.ui.components.cash_rate import draw_cash_warning
from sparse_frontier.ui.components.notices import Level, add_notice
from sparse_frontier.ui.frame.walking import refuse_walk
from sparse_frontier.ui.pages.backtest import results
from sparse_frontier.ui.pages.backtest.mismatch import draw_mismatch, draw_uncharged_cost
from sparse_frontier.ui.pages.backtest.planning import choose_plan
from sparse_frontier.ui.pages.backtest.running import obtain_backtest
from sparse_frontier.ui.state.tab import current_table


def draw_page() -> None:
    try:
        require_history(current_table(), "A backtest")
        planned = choose_plan()
    except EngineError as error:
        refuse_walk(error)
        return
    table, plan, units = planned.table, planned.plan, planned.units
    # Where the grid takes searches of its own, it waits until its tab is opened.
    per_goal = depends_on_goal(plan.constraints, plan.setting)
    backtest = obtain_backtest(table, plan.without_grid() if per_goal else plan)
    if backtest is None:
        return

    st.markdown(headline(backtest))
    if warning := survivorship_warning(table):
        add_notice(Level.WARNING, warning)
    if warning := backtest_cash_warning(backtest):
        draw_cash_warning(warning)
    draw_mismatch(backtest, planned.portfolio)
    draw_uncharged_cost(plan)
    parts: dict[str, Callable[[Backtest, ReturnsTable, Units], None]] = {
        "Growth and risk": partial(results.draw_performance, differing=planned.against_compare),
        "Holdings": results.draw_holdings,
        "Promised and realised": results.draw_promises,
        "Grid over β and γ": partial(results.draw_grid, plan=plan),
    }
    tabs = st.tabs(list(parts), key="backtest tab", on_change="rerun")
    for tab, draw in zip(tabs, parts.values(), strict=True):
        if tab.open:
            with tab, st.container(gap="xsmall"):
                draw(backtest, table, units)
    results.draw_notes(backtest, planned.hindsight)
    results.draw_downloads(backtest, table)
