"""The Backtest page, from top to bottom."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from data import ReturnsTable
from engine import EngineError
from engine.backtest import Backtest
from engine.search import depends_on_goal
from study.markets import require_history
from study.plans import survivorship_warning
from study.tables.backtest import headline
from study.units import Units
from ui.backtest_page import results
from ui.backtest_page.mismatch import draw_mismatch
from ui.backtest_page.planning import choose_plan
from ui.backtest_page.running import obtain_backtest
from ui.backtest_page.walking import refuse_walk
from ui.state.tab import current_table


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
