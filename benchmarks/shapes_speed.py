"""The other shapes of uncertainty at scale, trades at scale, and the best trackers found in 2 s.

    python -m benchmarks.shapes_speed PANELS REFERENCE [--only PATTERN]

docs/benchmarks.md names the files. Reading and compiling are not timed.
"""

import re
import statistics
import time

import pandas as pd

from benchmarks.machine import describe_machine
from benchmarks.mandate_cases import Case, case_parser, matching, problem_of
from benchmarks.mandate_speed import proof
from sparse_frontier.data import load_sample
from sparse_frontier.engine import Constraints, MaxReturn, Setting, estimate_market, solve
from sparse_frontier.engine.problem import Shape
from sparse_frontier.engine.search import open_search

FUND = "--long-only --fully-invested"
TEN = f"{FUND} --risk-budget 18 --max-assets 10"
LARGE = {
    "diagonal10_419": f"{TEN} --uncertainty diagonal --gamma 0.6",
    "diagonal_fund_419": f"{TEN} --uncertainty diagonal --gamma 0.6 --min-weight 2 --max-weight 20",
    "diagonal_wary_419": "--risk-budget 18 --max-assets 10 --uncertainty diagonal --gamma 2.9",
    "box10_419": f"{TEN} --uncertainty box --gamma 0.2",
    "box_fund_419": f"{TEN} --uncertainty box --gamma 0.2 --min-weight 2 --max-weight 20",
    "trades8_419": f"{FUND} --risk-budget 20 --gamma 0.3 --max-assets 18 --max-weight 15 "
    "--max-trades 8 --min-trade 2 --trade-cost 20",
}
GAMMAS: dict[Shape, list[float]] = {"diagonal": [0.3, 0.6, 1.1, 2.0], "box": [0.1, 0.2, 0.5, 1.0]}
TRACKING_SECONDS = 2.0


def every_size(shape: Shape, gamma: float) -> float:
    table = load_sample()
    market, times = estimate_market(table.returns, table.names, periods_per_unit=252), []
    for _ in range(5):
        start = time.perf_counter()
        path = open_search(market, Constraints(), Setting(MaxReturn(15, gamma, shape))).run(10)
        times.append(time.perf_counter() - start if path.proven.all() else float("inf"))
    return statistics.median(times)


def main() -> None:
    args = case_parser(__doc__).parse_args()
    print("| Case | Measured |\n| --- | --- |")
    for shape, gammas in GAMMAS.items():
        if re.search(args.only, name := f"sample_{shape}"):
            times = ", ".join(f"{every_size(shape, gamma):.3f}" for gamma in gammas)
            print(f"| {name}: every size, at γ = {gammas} | {times} s |", flush=True)
    for name, flags in LARGE.items():
        if re.search(args.only, name):
            facts = "sp500_419_facts.csv" * ("trades" in name)
            problem = problem_of(args.panels, "sp500_419_daily_prices", flags, facts)
            seconds, best = proof(Case(name, problem, 0.0), 20)
            print(f"| {name} | {seconds:.3f} s, gap {best.gap:.2%} |", flush=True)
    rows = pd.read_csv(args.reference / "tracking.csv")
    for row in matching(rows, "case", args.only).itertuples():
        problem = problem_of(args.panels, row.panels, row.flags)
        best = solve(problem.market, problem.setting, problem.given, time_limit=TRACKING_SECONDS)
        excess = best.volatility / row.best_known_tracking_error - 1
        print(
            f"| {row.case} | {excess:+.2%} against the best known, gap {best.gap:.0%} |", flush=True
        )
    print(describe_machine())


if __name__ == "__main__":
    main()
