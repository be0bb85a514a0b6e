"""What each further trade gains: the best portfolio within 0, 1, 2, … trades."""

from collections.abc import Mapping
from html import escape

import plotly.graph_objects as go
import streamlit as st

from sparse_frontier.charts.parts import current_mark, line, marks
from sparse_frontier.charts.theme import BOUND, WORST_CASE, figure
from sparse_frontier.data.common import count
from sparse_frontier.engine import Portfolio
from sparse_frontier.study.posing.problems import with_max_trades
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.mandate import current_weights, trades
from sparse_frontier.study.text import number
from sparse_frontier.ui.background.searches import SearchWatch, search_job
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.components.page import show_chart
from sparse_frontier.ui.components.polling import follow_watches
from sparse_frontier.ui.frame.proof import rerun_when_compiled
from sparse_frontier.ui.state.posing import COMPILING, search_is_ready

N_POINTS = 13


def counts_to_chart(max_trades: int | None, n_assets: int) -> range:
    """Up to two more than the user's limit, and no more trades than there are assets."""
    last = min(max((max_trades or 0) + 2, N_POINTS - 1), n_assets)
    return range(max(last + 1 - N_POINTS, 0), last + 1)


def draw_gains(view: View) -> None:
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
    remarks = ["Fitted figures, after the trading cost."]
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


def gains_figure(found: Mapping[int, Portfolio], view: View) -> go.Figure:
    units, by_risk = view.units, view.choices.min_risk
    values = {n: x.volatility if by_risk else x.worst_case_return for n, x in found.items()}

    def hover(n: int) -> str:
        gain = f" ({values[n] - values[n - 1]:+.2f} from the last trade)" if n - 1 in values else ""
        made = trades(found[n].holdings, view.choices.asset_table)
        moves = "".join(f"<br>{escape(name)} {100 * x:+.1f}%" for name, x in made.items())
        return f"Within {count(n, 'trade')}: {number(values[n])}%{gain}{moves}"

    traces = [line(list(values), list(values.values()), "", WORST_CASE)]
    for name, colour, proven in (("Proven", WORST_CASE, True), ("Best found", BOUND, False)):
        if alike := [n for n in found if found[n].proven == proven]:
            traces.append(
                marks(alike, [values[n] for n in alike], name, colour, list(map(hover, alike)))
            )
    if (own := view.choices.max_trades) in values:
        traces.append(current_mark([own], [values[own]], "Your limit", [hover(own)]))
    measure = units.risk if by_risk else f"Lowest expected {units.gain}"
    return figure(
        traces, "Most trades", f"{measure} ({units.percent})", height=300, xaxis={"dtick": 1}
    )
