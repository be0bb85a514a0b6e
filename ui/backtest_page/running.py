"""Running a backtest inside the page's own script.

Streamlit ends a script at its next update of the page. So any click, and closing the tab, stops the
backtest at its next progress report, and runs never pile up.
"""

from collections import OrderedDict

import streamlit as st

from data import ReturnsTable
from data.common import count
from engine import EngineError
from engine.backtest import Backtest, Plan, run_backtest
from engine.search import compile_kernels
from ui.components.escaping import escape_markdown
from ui.session.view import COMPILING

# Up to this many windows × assets, a backtest takes a few seconds and starts without being asked.
QUICK = 4000
REMEMBERED = 4


def require_backtest(table: ReturnsTable, plan: Plan) -> Backtest:
    """The result. Until there is one, the page stops here."""
    key = (table.digest, plan)
    finished = st.session_state.setdefault("backtests", OrderedDict())
    if key not in finished:
        windows = len(plan.rules.starts(table.n_periods))
        cancelled = st.session_state.get("backtest cancelled") == key
        asked = st.session_state.get("backtest asked") == key
        if not asked and (cancelled or windows * max(table.n_assets, 10) > QUICK):
            size = f"{count(windows, 'window')} of {count(table.n_assets, 'asset')}"
            st.info("The backtest was cancelled." if cancelled else f"This backtest has {size}.")
            icon = ":material/play_arrow:"
            st.button("Run the backtest", type="primary", on_click=_ask, args=(key,), icon=icon)
            st.stop()
        finished[key] = _run(table, plan, key)
        while len(finished) > REMEMBERED:
            finished.popitem(last=False)
    return finished[key]


def _run(table: ReturnsTable, plan: Plan, key: object) -> Backtest:
    slot = st.empty()
    with slot.container(horizontal=True, vertical_alignment="center"):
        bar = st.progress(0.0, "Starting…")
        st.button("Cancel", on_click=_cancel, args=(key,), icon=":material/stop:")
        with st.spinner(COMPILING):
            compile_kernels(plan.constraints)

    def report(done: int, total: int) -> None:
        bar.progress(done / total, f"Window {done} of {total}")

    try:
        backtest = run_backtest(table.returns, table.names, plan, progress=report)
    except EngineError as error:
        slot.error(escape_markdown(str(error)), icon=":material/error:")
        st.stop()
    slot.empty()
    return backtest


def _ask(key: object) -> None:
    st.session_state["backtest asked"] = key


def _cancel(key: object) -> None:
    st.session_state["backtest asked"], st.session_state["backtest cancelled"] = None, key
