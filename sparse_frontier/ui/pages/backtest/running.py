"""Running a backtest inside the page's own script.

Streamlit ends a script at its next update of the page. So any click, and closing the tab, stops the
backtest at its next progress report, and runs never pile up.
"""

import streamlit as st

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import count
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.backtest import Backtest, Plan, run_backtest
from sparse_frontier.study.evidence.plans import history_of
from sparse_frontier.ui.background.threads import TOTAL_THREADS, lengthy_claim
from sparse_frontier.ui.frame.walking import refuse_walk
from sparse_frontier.ui.state.backtests import is_quick, remembered_backtests
from sparse_frontier.ui.state.posing import COMPILING

REMEMBERED = 4


def obtain_backtest(table: ReturnsTable, plan: Plan, name: str = "backtest") -> Backtest | None:
    """The result. Until there is one, a message or a button stands in its place."""
    key, finished = (table.digest, plan.as_searched()), remembered_backtests()
    if key not in finished:
        cancelled = st.session_state.get("backtest cancelled") == key
        asked = st.session_state.get("backtest asked") == key
        if not asked and (cancelled or not is_quick(table, plan)):
            windows = len(plan.rules.starts(table.n_periods))
            size = f"{count(windows, 'window')} of {count(table.n_assets, 'asset')}"
            st.info(f"The {name} was cancelled." if cancelled else f"This {name} has {size}.")
            if plan.derived.goal and plan.constraints.mandate:
                st.caption(
                    "It is usually far quicker with your own risk budget and “Max holdings k”. "
                    "A suggested budget is near the least possible, where proofs are slow."
                )
            icon = ":material/play_arrow:"
            st.button(f"Run the {name}", type="primary", on_click=_ask, args=(key,), icon=icon)
            return None
        if (backtest := _run(table, plan, key)) is None:
            return None
        finished[key] = backtest
    finished[key] = finished[key].with_charges(plan.rules.cost, plan.rules.borrow_fee)
    finished.move_to_end(key)
    while len(finished) > REMEMBERED:
        finished.popitem(last=False)
    return finished[key]


def _run(table: ReturnsTable, plan: Plan, key: object) -> Backtest | None:
    slot = st.empty()
    with slot.container(horizontal=True, vertical_alignment="center"):
        bar = st.progress(0.0, "Starting…")
        st.button("Cancel", on_click=_cancel, args=(key,), icon=":material/stop:")
        with st.spinner(COMPILING):
            for warm_up in plan.kernels:
                warm_up()

    def report(done: int, total: int) -> None:
        bar.progress(done / total, f"Window {done} of {total}")

    try:
        backtest = run_backtest(
            history_of(table, plan.benchmark),
            plan,
            workers=TOTAL_THREADS - 1,
            progress=report,
            claim=lengthy_claim,
        )
    except EngineError as error:
        with slot.container():
            refuse_walk(error)
        return None
    slot.empty()
    return backtest


def _ask(key: object) -> None:
    st.session_state["backtest asked"] = key


def _cancel(key: object) -> None:
    st.session_state["backtest asked"], st.session_state["backtest cancelled"] = None, key
