"""The Backtest page, from top to bottom."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.backtest import Backtest
from sparse_frontier.engine.search import depends_on_goal
from sparse_frontier.study.evidence.plans import survivorship_warning
from sparse_frontier.study.posing.markets import require_history
from sparse_frontier.study.tables.backtest import headline
from sparse_frontier.study.units import Units
from sparse_frontier.ui.frame.walking import refuse_walk
from sparse_frontier.ui.pages.backtest import results
from sparse_frontier.ui.pages.backtest.mismatch import draw_mismatch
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
        st.warning(warning, icon=":material/warning:")
    draw_mismatch(backtest, planned.portfolio)
    parts: dict[str, Callable[[Backtest, ReturnsTable, Units], None]] = {
        "Growth": results.draw_growth,
        "Years": results.draw_years,
        "Risk": results.draw_risk,
        "Holdings": results.draw_holdings,
        "Promised and realised": results.draw_promises,
        "Grid over β and γ": partial(results.draw_grid, plan=plan),
    }
    if backtest.fitted.history.changing:
        parts["Who was listed"] = results.draw_universe
    tabs = st.tabs(list(parts), key="backtest tab", on_change="rerun")
    for tab, draw in zip(tabs, parts.values(), strict=True):
        if tab.open:
            with tab, st.container(gap="xsmall"):
                draw(backtest, table, units)
    results.draw_notes(backtest)
    results.draw_downloads(backtest, table)
