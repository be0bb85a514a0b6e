"""`backtest`: how the portfolios would have done on data that they were not fitted to."""

import argparse

from engine.backtest import run_backtest

from .backtest_options import add_backtest_options, build_plan
from .backtest_report import backtest_report
from .cluster import executor_for
from .data_options import load_table
from .report import Report
from .searching import watched_search


def add_options(parser: argparse.ArgumentParser) -> None:
    add_backtest_options(parser)


def run(args: argparse.Namespace) -> Report:
    table = load_table(args)
    plan = build_plan(table, args)
    with executor_for(args.dask, args.workers) as (executor, workers), watched_search() as watch:
        status, cancel = watch
        result = run_backtest(
            table.returns,
            table.names,
            plan,
            executor=executor,
            workers=workers,
            cancel=cancel,
            progress=lambda done, total: status.show(
                f"Window {done} of {total}. Ctrl-C stops here."
            ),
        )
    return backtest_report(result, table, args.per)
