"""What each further trade gains: the best portfolio within 0, 1, 2, … trades."""

from collections.abc import Mapping

import streamlit as st

from sparse_frontier.charts.trades import gains_figure
from sparse_frontier.data.common import count
from sparse_frontier.engine import Portfolio
from sparse_frontier.study.posing.problems import with_max_trades
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.mandate import current_weights
from sparse_frontier.ui.background.searches import SearchWatch, search_job
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.components.page import show_chart
from sparse_frontier.ui.components.polling import follow_watches
from sparse_frontier.ui.frame.proof import rerun_when_compiled
from sparse_frontier.ui.sidebar.limits import open_limits
from sparse_frontier.ui.state.posing import COMPILING, search_is_ready

N_POINTS = 13


def counts_to_chart(max_trades: int | None, n_assets: int) -> range:
    """Up to two more than the user's limit, and no more trades than there are assets."""
    last = min(max((max_trades or 0) + 2, N_POINTS - 1), n_assets)
    return range(max(last + 1 - N_POINTS, 0), last + 1)


def draw_trades_step(view: View | None) -> None:
    """The chart, and the way to the limits. There is no view while the problem is refused."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "Every limit, on trades too, is in the sidebar's **Limits** panel.", width="content"
        )
        st.button("Open the limits", on_click=open_limits, icon=":material/rule:")
    if view is not None:
        st.subheader("What each trade gains", anchor=False)
        _draw_gains(view)


def _draw_gains(view: View) -> None:
    if not current_weights(view.choices.asset_table):
        st.info("Give your holdings in the first step, to see what each further trade gains.")
        return
    counts = counts_to_chart(view.choices.max_trades, view.table.n_assets)
    problems = {n: with_max_trades(view.problem, view.choices, view.table, n) for n in counts}
    for problem in problems.values():
        if not search_is_ready(problem.kernels):
            st.info(COMPILING)
            rerun_when_compiled(problem.kernels)
            return
    watches = {
        n: SearchWatch(
            search_job(p.market, p.constraints, p.setting, view.passing), p.setting, True
        )
        for n, p in problems.items()
    }
    patience = 0.0 if view.passing or WORKER.crowded else 0.5
    follow_watches(list(watches.values()), "trades", patience, lambda: _draw(view, watches))


def _draw(view: View, watches: Mapping[int, SearchWatch]) -> None:
    found: dict[int, Portfolio] = {}
    for n, watch in watches.items():
        if best := watch.job.best(watch.setting):
            best = best.rescaled(view.market, view.units.years)
            # An unfinished search can be behind one that was allowed fewer trades.
            if best.proven or all(best.objective <= each.objective for each in found.values()):
                found[n] = best
    settled = not any(watch.job.needs_search(watch.setting) for watch in watches.values())
    remarks = ["In-sample figures, after the trading cost."]
    if found:
        show_chart(gains_figure(found, view), "gains of trades")
    if settled and not found:
        remarks.append(f"No portfolio within {count(max(watches), 'trade')} meets your limits.")
    elif settled and min(found) > min(watches):
        remarks.append(f"Your goal and limits take at least {count(min(found), 'trade')}.")
    if view.setting.beta:
        remarks.append("With β above 0, a trade may also go to holding fewer assets.")
    if not settled:
        remarks.append("**Some points are only the best found, or still to come.**")
    st.caption(" ".join(remarks))
