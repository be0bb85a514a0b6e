"""`backtest`: how the portfolios would have done on data that they were not fitted to."""

import argparse
from dataclasses import replace

from sparse_frontier.api.cluster import add_running_options, executor_for
from sparse_frontier.commands.backtest_report import backtest_report
from sparse_frontier.commands.flags import Inputs, add_flags, has_goal, values_given
from sparse_frontier.commands.report import Report
from sparse_frontier.commands.search_options import add_method_options, uses_paper
from sparse_frontier.commands.searching import watched_search
from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import EngineError
from sparse_frontier.engine.backtest import TARGET_OVER_RATE, Plan, run_backtest
from sparse_frontier.engine.market import periods_in
from sparse_frontier.study.evidence.plans import build_plan, history_of, paper_choices, rows_a_year
from sparse_frontier.study.options import (
    AssetOptions,
    BacktestOptions,
    Choices,
    GoalOptions,
    MandateOptions,
)
from sparse_frontier.study.posing.settling import Settled
from sparse_frontier.study.posing.tracking import naming_benchmark
from sparse_frontier.study.units import Units


def add_options(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, "setting", GoalOptions)
    add_flags(parser, "assets", AssetOptions)
    add_flags(parser, "mandate (weights in percent of wealth)", MandateOptions)
    add_method_options(parser)
    add_flags(parser, "backtest", BacktestOptions)
    add_running_options(parser, "windows")


def attempt(given: Inputs, args: argparse.Namespace) -> None:
    inputs = given.settled("year")
    plan = _plan(inputs.table, inputs.choices, args)
    plan.rules.starts(inputs.table.n_periods)
    plan.allowed_assets(inputs.table.names)


def run(given: Inputs, args: argparse.Namespace) -> Report:
    inputs = given.settled("year")
    try:
        return _report(inputs, args)
    except EngineError as error:
        raise naming_benchmark(error, inputs.choices.benchmark) from None


def _report(inputs: Settled, args: argparse.Namespace) -> Report:
    table, choices = inputs.table, inputs.choices
    if args.paper_protocol and args.units is None:
        choices = replace(choices, units="period")
    plan = _plan(table, choices, args)
    with (
        executor_for(args.dask, args.workers) as (executor, workers),
        watched_search(*plan.kernels) as watch,
    ):
        status, cancel = watch
        result = run_backtest(
            history_of(table, plan.benchmark),
            plan,
            executor=executor,
            workers=workers,
            cancel=cancel,
            progress=lambda done, total: status.show(
                f"Window {done} of {total}. Ctrl-C stops here."
            ),
        )
    return backtest_report(result, table, Units(choices.units, plan.periods_per_year), inputs.notes)


def _plan(table: ReturnsTable, choices: Choices, args: argparse.Namespace) -> Plan:
    per_year = rows_a_year(table)
    to_years = per_year / periods_in(choices.units, per_year)
    yearly = choices.rescaled(to_years)
    options = BacktestOptions.of(yearly)
    if options.paper_protocol:
        yearly = _with_paper_defaults(yearly, args)
    if not has_goal(args) and (yearly.benchmark or not options.paper_protocol):
        other = "" if yearly.benchmark else ", or use --paper-protocol"
        raise EngineError(f"Choose a model with --least-risk, --target or --risk-budget{other}.")
    drop_rate = args.drop_rate if uses_paper(args) else None
    return build_plan(table, yearly, options, args.time_limit, drop_rate)


def _with_paper_defaults(yearly: Choices, args: argparse.Namespace) -> Choices:
    """The paper's figures for whatever was not given."""
    paper = paper_choices()
    missing = {"risk_free", "beta", "gamma"} - values_given(args, Choices).keys()
    if yearly.benchmark:
        missing.discard("risk_free")  # no cash is held
    filled = replace(yearly, **{name: getattr(paper, name) for name in missing})
    if has_goal(args):
        return filled
    return replace(filled, model="min-risk", target=TARGET_OVER_RATE * filled.risk_free)
