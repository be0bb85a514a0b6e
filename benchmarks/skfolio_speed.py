"""`SparseMeanRisk` beside skfolio's `MeanRisk` with SCIP, and the highest ratio for ten of 419.

    python -m benchmarks.skfolio_speed PANELS [--only PATTERN] [--no-peer]

docs/benchmarks.md names the files. Each time is the processor time of a whole `fit` on one thread,
with the estimation of the moments. Ours is the median of five, and compiling is not timed.
"""

import argparse
import importlib.util
import re
import statistics
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd
from skfolio import RiskMeasure
from skfolio.datasets import load_sp500_dataset
from skfolio.optimization import MeanRisk, ObjectiveFunction
from threadpoolctl import threadpool_limits

from benchmarks.machine import describe_machine
from sparse_frontier.engine import Constraints, Mandate, MaxSharpe, Setting, estimate_market, solve
from sparse_frontier.engine.skfolio_estimator import SparseMeanRisk

DAYS = 252
RATIO = {"objective_function": ObjectiveFunction.MAXIMIZE_RATIO}
# SCIP needs these scales to be accurate on daily fractions.
WITH_SCIP = {
    "solver": "SCIP",
    "scale_objective": 100,
    "scale_constraints": 100,
    "solver_params": {
        "scip_params": {
            "numerics/feastol": 1e-8,
            "limits/gap": 1e-8,
            "limits/time": 60,
            "timing/clocktype": 1,
        }
    },
}


def within(volatility: float) -> dict[str, Any]:
    """The most return at this yearly volatility."""
    return {
        "objective_function": ObjectiveFunction.MAXIMIZE_RETURN,
        "max_standard_deviation": volatility / DAYS**0.5,
    }


def holding(count: int, least: float, most: float) -> dict[str, Any]:
    return {"cardinality": count, "threshold_long": least, "max_weights": most}


HEALTH = {"linear_constraints": ["JNJ + LLY + MRK + PFE + UNH <= 0.3"]}
# Each case's number of stocks, and the parameters that both estimators get.
CASES: dict[str, tuple[int, dict[str, Any]]] = {
    "least_risk_5_of_20": (20, holding(5, 0.05, 0.3)),
    "most_return_6_of_20": (20, within(0.18) | holding(6, 0.05, 0.25)),
    "target_4_of_20": (20, {"min_return": 0.25 / DAYS} | holding(4, 0.1, 0.4)),
    "ratio_4_of_20": (20, RATIO | {"cardinality": 4}),
    "long_short_6_of_20": (20, {"cardinality": 6, "min_weights": -0.4, "max_weights": 0.4}),
    "sector_5_of_20": (20, within(0.2) | holding(5, 0.05, 0.35) | HEALTH),
    "least_risk_10_of_82": (82, holding(10, 0.02, 0.2)),
    "most_return_10_of_82": (82, within(0.2) | holding(10, 0.02, 0.2)),
    "ratio_5_of_82": (82, RATIO | {"cardinality": 5}),
}
RATIOS = [MaxSharpe(), MaxSharpe(0.3), MaxSharpe(0.15, "box"), MaxSharpe(0.3, "diagonal")]
FUND = Constraints(True, mandate=Mandate(fully_invested=True, min_weight=0.02, max_weight=0.2))


@cache
def returns_of(n_stocks: int, panels: Path) -> pd.DataFrame:
    if n_stocks == 20:
        prices = load_sp500_dataset().loc["2013":]
    else:
        prices = pd.read_csv(panels / f"sp500_{n_stocks}_daily_prices.csv.gz", index_col=0)
    return prices.pct_change().dropna()


def timed(work: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    """The median processor time, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.process_time()
        result = work()
        seconds.append(time.process_time() - start)
    return statistics.median(seconds), result


def compare_estimators(panels: Path, pattern: str, with_peer: bool) -> None:
    print("| Case | Ours | MeanRisk with SCIP | Times faster | Largest difference of a weight |")
    print("| --- | --- | --- | --- | --- |")
    factors = []
    for name, (n_stocks, parameters) in CASES.items():
        if not re.search(pattern, name):
            continue
        returns = returns_of(n_stocks, panels)
        shared = {"risk_measure": RiskMeasure.STANDARD_DEVIATION, **parameters}
        seconds, ours = timed(partial(SparseMeanRisk(**shared).fit, returns), 5)
        row = [name, f"{1000 * seconds:.0f} ms" + ("" if ours.proven_ else ", not proven")]
        if with_peer:
            theirs_took, theirs = timed(partial(MeanRisk(**shared, **WITH_SCIP).fit, returns), 1)
            factors.append(theirs_took / seconds)
            difference = abs(theirs.weights_ - ours.weights_).max()
            row += [f"{theirs_took:.2f} s", f"{factors[-1]:.0f}", f"{difference:.0e}"]
        print(f"| {' | '.join(row)} |", flush=True)
    if factors:
        print(f"\nGeometric mean: {statistics.geometric_mean(factors):.0f} times faster.")


def time_ratios(panels: Path) -> None:
    returns = returns_of(419, panels)
    market = estimate_market(returns, risk_free=0.02, periods_per_unit=DAYS, unit="fraction")
    print("\n| Highest ratio, ten of 419 | Ratio | Time |\n| --- | --- | --- |")
    for model in RATIOS:
        setting = Setting(model, max_assets=10)
        seconds, best = timed(partial(solve, market, setting, FUND, time_limit=20, threads=1), 3)
        proof = "proven" if best.proven else f"gap {best.gap:.2%}"
        case = f"{model.uncertainty}, γ = {model.gamma:g}"
        print(f"| {case} | {best.worst_case_sharpe:.4f} | {seconds:.2f} s, {proof} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("panels", type=Path, help="the folder of panels")
    parser.add_argument("--only", default="", metavar="PATTERN", help="the cases whose names match")
    parser.add_argument("--no-peer", action="store_true", help="leave out MeanRisk")
    args = parser.parse_args()
    has_scip = importlib.util.find_spec("pyscipopt") is not None
    if not has_scip:
        print("pyscipopt is not installed, so MeanRisk is left out.")
    with threadpool_limits(1):  # idle BLAS threads spin, which counts as processor time
        compare_estimators(args.panels, args.only, with_peer=has_scip and not args.no_peer)
        if re.search(args.only, "ratio_10_of_419"):
            time_ratios(args.panels)
    print(describe_machine())


if __name__ == "__main__":
    main()
