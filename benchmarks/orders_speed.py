"""The processor time from a portfolio to checked orders for 50 holdings. The target is 0.2 s.

python -m benchmarks.orders_speed
"""

import statistics
import time
from dataclasses import replace

import numpy as np

from benchmarks.machine import describe_machine
from sparse_frontier.data import ReturnsTable, simulate_market
from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.engine import solve
from sparse_frontier.study.money.advice import advise_orders
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.markets import build_estimator, build_market
from sparse_frontier.study.posing.problems import build_problem
from sparse_frontier.study.posing.settling import settle

N_HOLDINGS, REPEATS, TARGET_SECONDS = 50, 5, 0.2
FUND = Choices(
    model="min-risk",
    least_risk=True,
    long_only=True,
    fully_invested=True,
    max_weight=2.04,  # so that all 50 are held
    trade_cost=10.0,
)


def account(table: ReturnsTable, prices: list[float], worth: float) -> AssetTable:
    """Random holdings of every asset, in ten sectors."""
    values = np.random.default_rng(1).dirichlet(np.ones(N_HOLDINGS)) * worth
    rows = (
        AssetRow(name, sector=f"S{i % 10}", shares=float(np.ceil(values[i] / prices[i])))
        for i, name in enumerate(table.names)
    )
    return AssetTable(tuple(rows))


def measure(case: str, table: ReturnsTable, choices: Choices) -> None:
    settled = settle(table, choices)
    estimator = build_estimator(table, choices, "year")
    problem = build_problem(estimator, build_market(table, estimator), settled.choices, table)
    portfolio = solve(problem.market, problem.setting, problem.constraints, time_limit=5)
    seconds = []
    for _ in range(REPEATS):
        start = time.process_time()
        found = advise_orders(portfolio, settled.wealth, choices).orders
        seconds.append(time.process_time() - start)
    assert found is not None
    median = statistics.median(seconds)
    verdict = "met" if median <= TARGET_SECONDS else "MISSED"
    print(f"{case}: {len(found.trades)} orders in {median:.3f} s ({verdict})")


def main() -> None:
    print(describe_machine())
    prices = 10 ** np.random.default_rng(0).uniform(0.7, 2.9, N_HOLDINGS)
    table = replace(simulate_market(N_HOLDINGS, 750, seed=0), last_prices=prices)
    for worth in (1e4, 1e5, 1e7):
        choices = replace(FUND, asset_table=account(table, prices.tolist(), worth))
        measure(f"About {worth:,.0f}", table, choices)
        measure(f"About {worth:,.0f}, sector limits", table, replace(choices, max_group=10.1))
        measure(f"About {worth:,.0f}, fractional", table, replace(choices, fractional=True))


if __name__ == "__main__":
    main()
