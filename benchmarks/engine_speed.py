"""The engine's speed, gaps and memory.

    python -m benchmarks.engine_speed [PANELS] [--reference FOLDER] [--only CASE ...]

PANELS is a folder of the files named in docs/benchmarks.md, and FOLDER holds their best known
Sharpe paths. Cases whose files are absent are skipped. Reading and compiling are not timed.
"""

import argparse
import multiprocessing
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.machine import describe_machine, peak_megabytes
from sparse_frontier.data import load_files, simulate_market
from sparse_frontier.engine import (
    Constraints,
    Market,
    MaxReturn,
    MinRisk,
    Setting,
    estimate_market,
    optimise,
    sharpe_path,
)
from sparse_frontier.engine.search import PathSearch, kernels_for, solve_with

INDEX = "sp500_419_daily_prices"
DAILY_RATE, EXCESS_TARGET, GAMMA = 0.02, 0.001, 0.001
# The paper's settings on the index, with the best objective known from an independent solver.
BEST_KNOWN = {
    Setting(MinRisk(EXCESS_TARGET, GAMMA), 5e-5): 3.1747341e-4,
    Setting(MinRisk(EXCESS_TARGET, GAMMA), 1e-5): 1.6944900e-4,
    Setting(MaxReturn(1, GAMMA), 1e-3): -0.1207132,
    Setting(MaxReturn(1, GAMMA), 5e-4): -0.1475692,
    Setting(MaxReturn(1, GAMMA), 1e-4): -0.1961001,
    Setting(MaxReturn(1, GAMMA), 5e-5): -0.2077225,
}


@dataclass(frozen=True)
class Row:
    case: str
    measured: float
    unit: str = "s"

    def __str__(self) -> str:
        return f"| {self.case} | {self.measured:.3g} {self.unit} |"


def panel(args: argparse.Namespace, name: str) -> Market:
    files = sorted(args.panels.glob(f"{name}.csv*")) if args.panels else []
    if not files:
        raise FileNotFoundError(name)
    table = load_files(files[:1])
    rate = DAILY_RATE if "daily" in name else 0.0
    return estimate_market(table.returns, table.names, risk_free=rate)


def whole_paths(args: argparse.Namespace) -> Iterator[Row]:
    for name, long_only, runs in (
        ("sp500_82_daily_prices", False, 9),
        ("nasdaq100_82_weekly_returns", False, 3),
        ("sp100_98_weekly_prices", False, 3),
        (INDEX, True, 3),
    ):
        market, constraints = panel(args, name), Constraints(long_only)
        seconds = statistics.median(sharpe_path(market, constraints).seconds for _ in range(runs))
        kind = "long-only size" if long_only else "size"
        yield Row(f"{name}: every {kind} proven (median of {runs})", seconds)


def index_incumbents(args: argparse.Namespace) -> Iterator[Row]:
    search = PathSearch(panel(args, INDEX))
    if args.reference is None:
        raise FileNotFoundError("the --reference folder")
    reference = pd.read_csv(args.reference / f"{INDEX}.csv")["sharpe"].to_numpy()
    first = close = matched = np.inf
    while (path := search.run(0.05)).seconds < 30 and max(close, matched) == np.inf:
        shortfall = 1 - path.sharpe[1:] / reference
        if shortfall.max() <= 0.01:
            first = min(first, path.seconds)
        if shortfall.max() <= 0.001:
            close = min(close, path.seconds)
        # The known objectives are printed to seven digits.
        if all(optimise(path, s).objective <= v + 5e-7 * abs(v) for s, v in BEST_KNOWN.items()):
            matched = min(matched, path.seconds)
    yield Row("sp500_419: first portfolios, all within 1% of the best known", min(first, close))
    yield Row("sp500_419: every size within 0.1% of the best known", close)
    yield Row("sp500_419: the paper's six settings matched or beaten", matched)


def index_settings(args: argparse.Namespace) -> Iterator[Row]:
    market = panel(args, INDEX)
    for setting in BEST_KNOWN:
        if isinstance(setting.model, MinRisk):
            search = PathSearch(market)
            seconds = search.path().seconds if solve_with(search, setting, 60).proven else np.inf
            yield Row(f"sp500_419: P1 at β = {setting.beta:g} proven", seconds)


def index_gaps(args: argparse.Namespace) -> Iterator[Row]:
    path = sharpe_path(panel(args, INDEX), time_limit=60)
    gap, unproven = 100 * path.gap, np.flatnonzero(~path.proven)
    after = "sp500_419 after 60 s: widest gap"
    yield Row(f"{after}, k ≤ 8 (open: {unproven[0]} to {unproven[-1]})", gap[:9].max(), "%")
    for first in (1, 36, 73):
        yield Row(f"{after}, k ≥ {first}", gap[first:].max(), "%")
    yield Row("sp500_419 after 60 s: gaps above 1%", (gap > 1).sum(), "sizes")
    yield Row("sp500_419: peak memory of the process", peak_megabytes(), "MB")


def simulated(_: argparse.Namespace) -> Iterator[Row]:
    table = simulate_market(2000, 5000, seed=0)
    start = time.perf_counter()
    search = PathSearch(estimate_market(table.returns, risk_free=DAILY_RATE))
    setting, found = Setting(MaxReturn(1, GAMMA), max_assets=50), []
    for _step in range(60):
        sharpe = search.run(0.5, only=[setting]).sharpe[50]
        found.append((time.perf_counter() - start, sharpe))
    search.run(20)
    best = search.path().sharpe[50]
    seconds = next((at for at, sharpe in found if sharpe >= 0.99 * best), np.inf)
    yield Row("2,000 simulated: 50 holdings within 1% of the last found, from returns", seconds)
    yield Row("2,000 simulated: peak memory of the process", peak_megabytes() / 1000, "GB")


CASES: dict[str, Callable[[argparse.Namespace], Iterator[Row]]] = {
    case.__name__: case
    for case in (whole_paths, index_incumbents, index_settings, index_gaps, simulated)
}


def print_case(name: str, args: argparse.Namespace) -> None:
    kernels_for()()
    try:
        for row in CASES[name](args):
            print(row, flush=True)
    except FileNotFoundError as missing:
        print(f"| {name} | skipped: needs {missing} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("panels", nargs="?", type=Path)
    parser.add_argument("--reference", type=Path)
    parser.add_argument("--only", nargs="+", choices=list(CASES), default=list(CASES))
    args = parser.parse_args()
    print("| Case | Measured |\n| --- | --- |", flush=True)
    for name in args.only:  # a process each, so that peak memory is the case's own
        process = multiprocessing.get_context("spawn").Process(target=print_case, args=(name, args))
        process.start()
        process.join()
    print(f"\n{describe_machine()}")


if __name__ == "__main__":
    main()
