"""The time of a backtest under the paper's protocol.

    python -m benchmarks.backtest_speed [FILE]

The docs time 34 years of Fama and French's 49 industries. Without a file, a
simulated market of that shape stands in. Reading the file and compiling are not timed.
"""

import argparse
import math
import statistics
import time
from dataclasses import replace

from benchmarks.machine import describe_machine
from sparse_frontier.data import load_files, simulate_market
from sparse_frontier.engine.backtest import History, run_backtest
from sparse_frontier.engine.search import kernels_for
from sparse_frontier.study.evidence.plans import build_plan, paper_choices, paper_grid
from sparse_frontier.study.options import BacktestOptions

RUNS = 3


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", nargs="?", help="daily prices or returns")
    file = parser.parse_args().file
    table = simulate_market(49, 8564, 0) if file is None else load_files([file])
    grid = build_plan(
        table, paper_choices(), paper_grid(BacktestOptions(paper_protocol=True)), math.inf
    )
    plans = {"β = 1e-6, γ = 0.10": replace(grid, betas=(), gammas=()), "All four cells": grid}
    kernels_for()()

    print(
        f"{table.title}: {table.n_assets} assets, {table.n_periods} rows. Median of {RUNS} runs.\n"
    )
    print("| Backtest | Rebalances | Not proven | Seconds |\n" + "| --- " * 4 + "|")
    for title, plan in plans.items():
        times = []
        for _ in range(RUNS):
            start = time.perf_counter()
            result = run_backtest(History(table.returns, table.names), plan)
            times.append(time.perf_counter() - start)
        seconds = statistics.median(times)
        print(f"| {title} | {result.rebalances} | {result.unproven} | {seconds:.2f} |")
    print(f"\n{describe_machine()}")


if __name__ == "__main__":
    main()
