"""Gathers what the HTML report shows, each part within a time that a user will wait."""

import time
from dataclasses import replace

from sparse_frontier.api.inputs import Inputs
from sparse_frontier.api.progress import watched
from sparse_frontier.api.results import backtest, comparison, frontier, solution, validation
from sparse_frontier.charts.report import Findings, Walked, html_report
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.validation import weigh_evidence
from sparse_frontier.study.evidence.comparison import Comparison
from sparse_frontier.study.evidence.own_size import Reading, Untested, reading_of, untestable
from sparse_frontier.study.posing.view import View

PART_SECONDS = 15.0


def build_report(inputs: Inputs, walking: Inputs) -> str:
    """`walking` has the data that a walk forward uses."""
    found = solution.search(inputs, inputs.running.time_limit, with_costs=True)
    seconds = min(inputs.running.time_limit, PART_SECONDS)
    view, frontiers, _ = frontier.frontiers_of(inputs, found.view, time.perf_counter() + seconds)
    findings = Findings(
        _held_out(inputs, view, seconds),
        frontiers,
        _backtest(walking, seconds),
        _comparison(walking, seconds),
    )
    return html_report(view, view.portfolio or found.portfolio, findings)


def _held_out(inputs: Inputs, view: View, seconds: float) -> Reading:
    if not view.size:
        return Untested("nothing is held")
    try:
        search = validation.fold_search(inputs)
    except EngineError as error:
        return untestable(view, error)
    with watched(search.kernels) as progress:
        validation.run_folds(inputs, search, [view.size], seconds, progress)
    setting = view.problem.setting
    yearly = weigh_evidence(search.returns, search.procedure, search.fits(), setting, [view.size])
    return reading_of(view, yearly.rescaled(view.units.years), search.procedure)


def _backtest(inputs: Inputs, seconds: float) -> Walked | str:
    own = replace(inputs, choices=replace(inputs.choices, paper_protocol=False))
    try:
        settled, plan = backtest.plan_of(own)
        plan = replace(plan.without_grid(), time_limit=seconds)
        hindsight = backtest.hindsight_of(own, settled.table, plan)
        return Walked(backtest.run(own, settled.table, plan), settled.table, hindsight)
    except EngineError as error:
        return f"There is no backtest. {error}"


def _comparison(inputs: Inputs, seconds: float) -> Comparison | str:
    try:
        return comparison.run(inputs, [], seconds, n_resamples=0)[0]
    except EngineError as error:
        return error.cause
