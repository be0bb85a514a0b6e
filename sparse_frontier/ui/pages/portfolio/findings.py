"""Gathers what the report shows, from the jobs and results that the other pages share."""

import uuid
from dataclasses import dataclass, replace

import streamlit as st

from sparse_frontier.charts.report import Findings, Walked
from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import EngineError, Portfolio
from sparse_frontier.engine.analysis import Suggestion
from sparse_frontier.engine.backtest import run_backtest
from sparse_frontier.study.evidence.comparison import Comparison, line_up, size_to_compare
from sparse_frontier.study.evidence.plans import history_of, own_plan
from sparse_frontier.study.evidence.walks import walk_hindsight
from sparse_frontier.study.options import BacktestOptions, Choices
from sparse_frontier.study.posing.frontiers import Frontiers, exact_frontier
from sparse_frontier.study.posing.view import View
from sparse_frontier.ui.background.comparison import as_it_stands, trials
from sparse_frontier.ui.background.worker import WORKER
from sparse_frontier.ui.pages.portfolio.held_out import awaited_reading
from sparse_frontier.ui.state.backtests import Remembered, is_quick, remembered_backtests
from sparse_frontier.ui.state.frontiers import frontier_jobs, trace
from sparse_frontier.ui.state.loading import walk_table
from sparse_frontier.ui.state.recipes import EFFORT, uncompiled_kernels
from sparse_frontier.ui.state.shared import suggestion_for
from sparse_frontier.ui.state.tab import current_choices

# The most that a download waits for each part.
FRONTIER_SECONDS = 5.0
EVIDENCE_SECONDS = 10.0


@dataclass(frozen=True)
class Gatherer:
    """What it needs of the tab, since a download is built outside the script's thread."""

    table: ReturnsTable  # as a walk forward uses it
    own: Choices
    plain: Suggestion
    backtests: Remembered
    effort: int = 1

    @classmethod
    def for_this_tab(cls, view: View) -> "Gatherer":
        plain, effort = suggestion_for(view.table), st.session_state.get(EFFORT, 1)
        return cls(walk_table(), current_choices(), plain, remembered_backtests(), effort)

    def findings(self, view: View, portfolio: Portfolio) -> Findings:
        try:
            backtest: Walked | str = self._backtest(view)
        except EngineError as error:
            backtest = f"There is no backtest. {error}"
        held_out = awaited_reading(view, portfolio)
        return Findings(held_out, _frontiers(view), backtest, self._comparison(view))

    def _backtest(self, view: View) -> Walked:
        if self.own.changing_universe and self.table.ragged:
            raise EngineError("That of the changing universe is on the Backtest page, to download.")
        options = replace(BacktestOptions.of(self.own), paper_protocol=False, betas=(), gammas=())
        seconds = options.backtest_seconds
        settled, plan = own_plan(self.table, self.own, view.choices, options, seconds)
        table = settled.table
        hindsight = walk_hindsight(self.own, plan, table.names)
        for (digest, known), backtest in self.backtests.copy().items():
            if digest == table.digest and known.without_grid() == plan.as_searched():
                charged = backtest.with_charges(plan.rules.cost, plan.rules.borrow_fee)
                return Walked(charged, table, hindsight)
        if not is_quick(table, plan):
            raise EngineError("It takes a while: run it on the Backtest page, then download again.")
        plan = replace(plan, time_limit=min(seconds, EVIDENCE_SECONDS))
        return Walked(run_backtest(history_of(table, plan.benchmark), plan), table, hindsight)

    def _comparison(self, view: View) -> Comparison | str:
        try:
            lineup = line_up(self.table, self.own, size_to_compare(view), self.plain)
        except EngineError as error:
            return error.cause
        if uncompiled_kernels(lineup):
            return "The search is still being compiled. Download again for a comparison."
        watches = trials(lineup, self.effort)
        viewer = uuid.uuid4().hex
        WORKER.wait_for(viewer, list(watches.values()), "report", EVIDENCE_SECONDS)
        WORKER.leave(viewer)
        if any(watch.needs_work for watch in watches.values()):
            return "Some strategies are still untested. Let Compare finish, and download again."
        return as_it_stands(lineup, watches)


def _frontiers(view: View) -> Frontiers:
    if not view.per_goal:
        return exact_frontier(view)
    jobs = frontier_jobs(view)
    trace(jobs, FRONTIER_SECONDS, uuid.uuid4().hex)
    sparse, dense = (job.frontier(view.units.years) for job in jobs)
    return sparse, dense
