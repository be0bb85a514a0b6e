"""Problems with nothing to choose, from returns to weights, beside skfolio and PyPortfolioOpt.

    python -m benchmarks.convex_speed PANELS [--sizes 82 419 1500] [--only PATTERN] [--peers NAME]

PANELS holds sp500_82_daily_prices.csv.gz and sp500_419_daily_prices.csv.gz. The 1,500 assets are
simulated. Each peer has its default free solver, and is left out if it is not installed.
Reading, importing and compiling are not timed. It fails if a peer finds a better portfolio.
"""

import argparse
import contextlib
import math
import re
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.machine import describe_machine
from sparse_frontier.data import simulate_market
from sparse_frontier.engine import (
    Constraints,
    LeastRisk,
    Mandate,
    MaxReturn,
    Setting,
    estimate_market,
    solve,
)
from sparse_frontier.engine.common import Floats

DAYS = 252
SIMULATED, SIMULATED_DAYS = 1500, 2520
MOST_RUNS, ENOUGH_SECONDS = 15, 0.5
RISK_BUDGET = 0.2  # a year
# A peer stops at its solver's tolerance, where it may cross a limit and so gain about this much.
PEER_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Case:
    """Fully invested, except that the paper's model has cash and no limit on positions."""

    name: str
    goal: str  # "risk", "return" or "paper"
    long_only: bool
    cap: float | None = None

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        if self.long_only:
            return 0.0, self.cap
        return (None, None) if self.cap is None else (-self.cap, self.cap)


def cases(n_assets: int) -> list[Case]:
    cap = 0.01 if n_assets >= SIMULATED else 0.05
    return [
        Case("Min risk, long-only", "risk", True),
        Case("Min risk, long-short", "risk", False),
        Case(f"Min risk, within ±{cap:.0%}", "risk", False, cap),
        Case(f"Max return, long-only to {cap:.0%}", "return", True, cap),
        Case(f"Max return, within ±{cap:.0%}", "return", False, cap),
        Case("The paper's model, long-only", "paper", True),
        Case("The paper's model, long-short", "paper", False),
    ]


def by_us(returns: pd.DataFrame, case: Case) -> Floats:
    market = estimate_market(returns, periods_per_unit=DAYS, unit="fraction")
    model = LeastRisk() if case.goal == "risk" else MaxReturn(100 * RISK_BUDGET)
    mandate = Mandate(fully_invested=case.goal != "paper", max_weight=case.cap)
    best = solve(market, Setting(model), Constraints(case.long_only, mandate=mandate))
    if not best.proven:
        raise SystemExit(f"{case.name} was not proven.")
    return best.weights


def by_skfolio(returns: pd.DataFrame, case: Case) -> Floats:
    from skfolio.optimization import MeanRisk, ObjectiveFunction

    low, high = case.bounds
    model = MeanRisk(min_weights=low, max_weights=high, budget=None if case.goal == "paper" else 1)
    if case.goal != "risk":
        model.set_params(
            objective_function=ObjectiveFunction.MAXIMIZE_RETURN,
            max_standard_deviation=RISK_BUDGET / math.sqrt(DAYS),
        )
    return np.asarray(model.fit(returns).weights_)


def by_pypfopt(returns: pd.DataFrame, case: Case) -> Floats:
    """It is always fully invested, so the paper's model is its highest Sharpe ratio, scaled."""
    pypfopt = import_module("pypfopt")
    mean = pypfopt.expected_returns.mean_historical_return(
        returns, returns_data=True, compounding=False
    )
    covariance = pypfopt.risk_models.sample_cov(returns, returns_data=True)
    # CVXPY's own choices, unless a commercial solver's trial is installed, which then fails.
    solver = "CLARABEL" if case.goal == "return" else "OSQP"
    frontier = pypfopt.EfficientFrontier(mean, covariance, case.bounds, solver)  # None is ±100%
    if case.goal == "risk":
        frontier.min_volatility()
    elif case.goal == "return":
        frontier.efficient_risk(RISK_BUDGET)
    else:
        frontier.max_sharpe(risk_free_rate=0.0)
        return np.asarray(frontier.weights * RISK_BUDGET / frontier.portfolio_performance()[1])
    return np.asarray(frontier.weights)


Solver = Callable[[pd.DataFrame, Case], Floats]
PEERS: dict[str, tuple[str, Solver]] = {
    "skfolio": ("skfolio", by_skfolio),
    "PyPortfolioOpt": ("pypfopt", by_pypfopt),
}


def timed(
    solver: Solver, returns: pd.DataFrame, case: Case, clock: Callable[[], float]
) -> tuple[float, float]:
    """The median time of some runs, or of one if it is long, and the objective of the weights."""
    times: list[float] = []
    while len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS:
        start = clock()
        weights = solver(returns, case)
        times.append(clock() - start)
    earned = returns.to_numpy() @ weights
    return statistics.median(times), float(earned.var() if case.goal == "risk" else -earned.mean())


def row(
    returns: pd.DataFrame, case: Case, peers: dict[str, Solver], clock: Callable[[], float]
) -> list[str]:
    ours, objective = timed(by_us, returns, case, clock)
    cells = [f"{returns.shape[1]:,}", case.name, f"{1000 * ours:,.1f} ms"]
    for name, solver in peers.items():
        try:
            seconds, theirs = timed(solver, returns, case, clock)
        except Exception as error:  # each peer has its own errors for a solver that gives up
            cells.append(f"fails: {type(error).__name__}")
            continue
        excess = (theirs - objective) / abs(objective)
        if excess < -PEER_TOLERANCE:
            raise SystemExit(f"{name} is better by {-excess:.1e} on {case.name}.")
        cells.append(f"{1000 * seconds:,.1f} ms, {seconds / ours:.1f}×, {excess:+.0e}")
    return cells


def returns_of(panels: Path, n_assets: int) -> pd.DataFrame:
    """Daily, as fractions."""
    if n_assets == SIMULATED:
        table = simulate_market(SIMULATED, SIMULATED_DAYS, 0)
        return pd.DataFrame(table.returns / 100, columns=list(table.names))
    path = panels / f"sp500_{n_assets}_daily_prices.csv.gz"
    return pd.read_csv(path, index_col=0, parse_dates=True).pct_change().iloc[1:].copy()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    sizes = [82, 419, SIMULATED]
    parser.add_argument("panels", type=Path, help="the folder of panels")
    parser.add_argument("--sizes", type=int, nargs="+", choices=sizes, default=sizes)
    parser.add_argument("--only", default="", metavar="PATTERN", help="the cases whose names match")
    parser.add_argument("--peers", nargs="*", choices=list(PEERS), default=list(PEERS))
    parser.add_argument("--cpu", action="store_true", help="processor time, for a busy machine")
    args = parser.parse_args()
    clock = time.process_time if args.cpu else time.perf_counter
    peers = {
        name: solver
        for name, (module, solver) in PEERS.items()
        if find_spec(module) and name in args.peers
    }
    few = returns_of(args.panels, sizes[0])
    for solver in (by_us, *peers.values()):
        for case in cases(sizes[0]):
            with contextlib.suppress(Exception):  # the table will say so
                solver(few, case)

    print("| " + " | ".join(["Assets", "Problem", "Ours", *peers]) + " |")
    print("| --- " * (3 + len(peers)) + "|")
    for n_assets in args.sizes:
        returns = returns_of(args.panels, n_assets)
        for case in cases(n_assets):
            if re.search(args.only, case.name):
                print("| " + " | ".join(row(returns, case, peers, clock)) + " |", flush=True)
    print("\nA peer has its time, that over ours, and by what share its objective is worse.")
    print(describe_machine())


if __name__ == "__main__":
    main()
