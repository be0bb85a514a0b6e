"""The time that cross-validation and the factor covariance take. Times include estimation.

python -m benchmarks.estimates_speed [PANELS]
"""

import argparse
import multiprocessing
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.engine_speed import DAILY_RATE, Row
from benchmarks.machine import describe_machine, peak_megabytes
from sparse_frontier.data import ReturnsTable, load_files, load_sample, simulate_market
from sparse_frontier.engine import MaxReturn, Setting, estimate_market
from sparse_frontier.engine.market import Estimator
from sparse_frontier.engine.search import PathSearch, kernels_for
from sparse_frontier.engine.validation import FoldSearch, Procedure, weigh_evidence

REPEATS = 3
LONGEST = 10.0  # seconds, for one repeat
SIMULATED_SECONDS = 30.0
THREE_YEARS = 756


def timed(case: str, work: Callable[[], bool]) -> Row:
    """`work` returns whether everything was proven."""
    seconds, proven = [], True
    for _ in range(REPEATS):
        start = time.perf_counter()
        proven &= work()
        seconds.append(time.perf_counter() - start)
    outcome = "every size proven" if proven else "NOT PROVEN"
    return Row(f"{case}: {outcome} (median of {REPEATS})", statistics.median(seconds))


def held_out_curve(name: str, table: ReturnsTable) -> Row:
    procedure, setting = (
        Procedure(table.names, Estimator(periods_per_unit=252)),
        Setting(MaxReturn(10)),
    )

    def work() -> bool:
        fits = FoldSearch(table.returns, procedure, setting).run(setting, time_limit=LONGEST)
        sizes = range(1, table.n_assets + 1)
        return weigh_evidence(table.returns, procedure, fits, setting, sizes).proven

    return timed(f"Cross-validation, {name}", work)


def factor_search(table: ReturnsTable, rows: int = 0) -> PathSearch:
    returns = table.returns[-rows:]
    return PathSearch(estimate_market(returns, risk_free=DAILY_RATE, covariance="factor"))


def real(panels: Path | None) -> Iterator[Row]:
    yield held_out_curve("the sample", load_sample())
    if panels is None:
        return
    yield held_out_curve("sp500_82", load_files(panels / "sp500_82_daily_prices.csv.gz"))
    index = load_files(panels / "sp500_419_daily_prices.csv.gz")

    def whole_path(rows: int) -> bool:
        return bool(factor_search(index, rows).run(LONGEST).proven.all())

    yield timed("Factors, sp500_419", lambda: whole_path(0))
    yield timed("Factors, its last three years", lambda: whole_path(THREE_YEARS))


def simulated(_: Path | None) -> Iterator[Row]:
    table, case = simulate_market(3000, 5000, seed=0), "Factors, 3,000 simulated"
    start, close_at = time.perf_counter(), float("inf")
    search = factor_search(table)
    while (left := start + SIMULATED_SECONDS - time.perf_counter()) > 0 and not search.done:
        if search.run(min(left, 0.5)).gap.max() <= 1e-3:
            close_at = min(close_at, time.perf_counter() - start)
    path, after = search.path(), f"{case}, after {SIMULATED_SECONDS:g} s"
    yield Row(f"{case}: every size within 0.1%", close_at)
    yield Row(f"{after}: widest gap", 100 * path.gap.max(), "%")
    yield Row(f"{after}: not proven", 100 * (~path.proven[1:]).mean(), "% of sizes")
    yield Row(f"{case}: peak memory of the process", peak_megabytes() / 1000, "GB")


def print_case(case: Callable[[Path | None], Iterator[Row]], panels: Path | None) -> None:
    kernels_for()()
    for row in case(panels):
        print(row, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("panels", nargs="?", type=Path, help="the folder of real panels")
    panels = parser.parse_args().panels
    print("| Case | Measured |\n| --- | --- |", flush=True)
    spawn = multiprocessing.get_context("spawn")
    for case in (real, simulated):  # a process each, so that peak memory is the case's own
        process = spawn.Process(target=print_case, args=(case, panels))
        process.start()
        process.join()
    print(f"\n{describe_machine()}")


if __name__ == "__main__":
    main()
