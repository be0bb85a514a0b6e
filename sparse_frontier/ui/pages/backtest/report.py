"""The backtest's section of the HTML report. It may be built outside the script's thread."""

from collections.abc import Callable
from dataclasses import replace
from html import escape

import plotly.graph_objects as go

from sparse_frontier.charts.backtest import growth_figure
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.backtest import Backtest, run_backtest
from sparse_frontier.study.evidence.plans import build_plan, history_of
from sparse_frontier.study.options import BacktestOptions
from sparse_frontier.study.posing.view import View
from sparse_frontier.study.tables.backtest import (
    backtest_notes,
    headline,
    method,
    overview_table,
    years_table,
)
from sparse_frontier.ui.pages.backtest.running import Remembered, is_quick

# The most searching that a download waits for.
REPORT_SECONDS = 10.0


def backtest_section(view: View, remembered: Remembered, chart: Callable[[go.Figure], str]) -> str:
    """HTML for the view's own settings, from the tab's `remembered` results if it is among them.

    `chart` turns a figure into HTML.
    """
    try:
        backtest = _backtest(view, remembered)
    except EngineError as error:
        return _paragraphs(f"There is no backtest. {error}")
    years = years_table(backtest, view.table)
    tables = (
        frame.to_html(index=False, border=0, na_rep="none", float_format="{:.1f}".format)
        for frame in (overview_table(backtest), years)
        if not frame.empty
    )
    growth = chart(growth_figure(backtest, view.table).update_layout(height=340))
    return (
        _paragraphs(f"{method(backtest, view.table)} {headline(backtest)}")
        + growth
        + "<br>".join(tables)
        + _paragraphs(*backtest_notes(replace(backtest, grid=()), view.table))
    )


def _backtest(view: View, remembered: Remembered) -> Backtest:
    if view.choices.changing_universe and view.table.ragged:
        raise EngineError("That of the changing universe is on the Backtest page, to download.")
    table, options = view.table, replace(BacktestOptions.of(view.choices), paper_protocol=False)
    seconds, derived = options.backtest_seconds, view.problem.derived
    plan = build_plan(table, view.choices, options, seconds, derived=derived).without_grid()
    for (digest, known), backtest in remembered.copy().items():
        if digest == table.digest and known.without_grid() == plan.as_searched():
            return backtest.with_charges(plan.rules.cost, plan.rules.borrow_fee)
    if not is_quick(table, plan):
        raise EngineError("It takes a while: run it on the Backtest page, then download again.")
    plan = replace(plan, time_limit=min(plan.time_limit, REPORT_SECONDS))
    return run_backtest(history_of(table, plan.benchmark), plan)


def _paragraphs(*texts: str) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)
