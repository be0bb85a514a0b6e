"""The standard comparison of strategies, and a backtest of a changing universe.

    python -m benchmarks.comparison_speed PANELS

Each command runs in a process of its own. Reading and compiling are not timed.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import cli
from benchmarks.dashboard_server import compile_searches
from benchmarks.machine import describe_machine
from sparse_frontier.data import load_files, load_sample
from sparse_frontier.engine.analysis import PLAIN_SUGGESTION
from sparse_frontier.engine.comparison import Trial
from sparse_frontier.study.evidence.comparison import line_up
from sparse_frontier.study.options import Choices

SIX = ["--risk-budget", "15", "--gamma", "0.2", "--max-assets", "6"]
MEMBERS = "sp500_members_2013_2018_daily_prices.csv.gz"


def answer(*arguments: object) -> Any:
    """The command's JSON, and its peak memory as `megabytes`."""
    command = [sys.executable, cli.__file__, *map(str, arguments), "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        printed = process.stdout.read() if process.stdout else b""
        peak = os.wait4(process.pid, 0)[2].ru_maxrss
    return json.loads(printed) | {"megabytes": peak / 1e3}


def first_row(file: Path | None) -> str:
    table, start = load_files([file]) if file else load_sample(), time.perf_counter()
    own = Choices(risk_budget=15.0, gamma=0.2, beta=0.0, max_assets=6)
    lineup = line_up(table, own, 6, PLAIN_SUGGESTION)
    recipe = lineup.rows[0].recipe
    assert recipe is not None
    trial, held_out = Trial(lineup.history, recipe, 60.0), math.inf
    while not trial.done:
        trial.run(seconds=0)
        if trial.result and trial.result.held_out is not None:
            held_out = min(held_out, time.perf_counter() - start)
    walked = time.perf_counter() - start
    return f"cross-validated in {held_out:.2f} s, and walked forward in {walked:.2f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("panels", type=Path, help="the folder of panels")
    panels = parser.parse_args().panels
    answer("solve", "sample", *SIX, "--max-weight", "20")  # compiles, in a process of its own
    print("| Case | Measured |\n| --- | --- |")
    twenty = ["--risk-budget", "15", "--long-only", "--max-assets", "20"]
    walked = answer("backtest", panels / MEMBERS, "--changing-universe", *twenty)
    print(
        f"| Changing S&P 500, 20 long-only holdings | {walked['rebalances']} rebalances in "
        f"{walked['seconds']:.1f} s, {walked['unproven']} not proven, {walked['megabytes']:.0f} MB "
        "|"
    )
    compile_searches()
    files = {"The sample": None, "sp500_82": panels / "sp500_82_daily_prices.csv.gz"}
    for name, file in files.items():
        found = answer("compare", file or "sample", *SIX)
        unproven = sum(not row["proven"] for row in found["recipes"])
        print(
            f"| {name}: {len(found['recipes'])} strategies of six holdings | "
            f"{found['seconds']:.1f} s, {unproven} not proven. The first row is {first_row(file)} |"
        )
    print(describe_machine())


if __name__ == "__main__":
    main()
