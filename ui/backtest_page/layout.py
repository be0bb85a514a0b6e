"""The Backtest page, from top to bottom."""

import streamlit as st

from ui.backtest_page import results
from ui.backtest_page.planning import choose_plan
from ui.backtest_page.running import require_backtest
from ui.session.state import current_table


def draw_page() -> None:
    table = current_table()
    plan, units = choose_plan(table)
    backtest = require_backtest(table, plan)

    results.draw_verdict(backtest)
    parts = {
        "Growth": results.draw_growth,
        "Risk": results.draw_risk,
        "Holdings": results.draw_holdings,
        "Promised and realised": results.draw_promises,
        "Grid over β and γ": results.draw_grid,
    }
    tabs = st.tabs(list(parts), key="backtest tab", on_change="rerun")
    for tab, draw in zip(tabs, parts.values(), strict=True):
        if tab.open:
            with tab, st.container(gap="xsmall"):
                draw(backtest, table, units)
    results.draw_notes(backtest)
    results.draw_downloads(backtest, table, units)
