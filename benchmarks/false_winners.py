"""How often the comparison names a winner, on simulated markets where the truth is known.

    python -m benchmarks.false_winners [--markets 400] [--first-seed 0] [--kind NAME]

Every market goes through the whole comparison: the standard strategies, their five folds, and
the verdict. Only the walk forward is skipped, as it has no say in the verdict. The exit status is
1 if a rate misses its target.
"""

import argparse
import math
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sparse_frontier.data import ReturnsTable
from sparse_frontier.data.common import AssetRow, AssetTable
from sparse_frontier.engine.analysis import PLAIN_SUGGESTION
from sparse_frontier.engine.common import Floats
from sparse_frontier.engine.comparison import Trial, finish
from sparse_frontier.study.evidence.comparison import Comparison, line_up, weigh
from sparse_frontier.study.options import Choices

NAMES = tuple("ABCDEFGH")
N_WEEKS = 400
MOST_FALSE_WINNERS = 0.06
LEAST_TRUE_WINNERS = 0.90
# In percent a week. The three have a Sharpe ratio of 2.4 together, and equal weights one of 1.1.
EDGE = 0.7

BEST_THREE = Choices(risk_budget=15.0, gamma=0.0, beta=0.0, max_assets=3, window=N_WEEKS)
Case = tuple[Floats, Choices]


def _one_factor(shocks: Floats) -> Floats:
    """Weekly returns in percent, from a shock to the market and one to each asset."""
    return 1.5 * shocks[:, :1] + 2.5 * shocks[:, 1:]


def _normal_returns(random: np.random.Generator) -> Floats:
    return _one_factor(random.standard_normal((N_WEEKS, 1 + len(NAMES))))


def zero_means(random: np.random.Generator) -> Case:
    """Every portfolio's true Sharpe ratio is zero."""
    return _normal_returns(random), BEST_THREE


def fat_tails(random: np.random.Generator) -> Case:
    """Zero means again. Shocks are Student's t with 4 degrees, each with a GARCH(1, 1) variance."""
    shocks = random.standard_t(4, (N_WEEKS, 1 + len(NAMES))) / math.sqrt(2)
    variances = np.ones(shocks.shape[1])
    for week in shocks:
        week *= np.sqrt(variances)
        variances = 0.05 + 0.10 * week**2 + 0.85 * variances
    return _one_factor(shocks), BEST_THREE


def drifted_holdings(random: np.random.Generator) -> Case:
    """Zero means, and a fund that bought equal weights at the start and may now trade 10%."""
    returns = _normal_returns(random)
    values = np.prod(1 + returns / 100, axis=0)
    weights = 100 * values / values.sum()
    rows = (AssetRow(name, current_weight=x) for name, x in zip(NAMES, weights, strict=True))
    fund = replace(
        BEST_THREE,
        risk_budget=25.0,
        max_assets=None,
        long_only=True,
        fully_invested=True,
        max_turnover=10.0,
        asset_table=AssetTable(tuple(rows)),
    )
    return returns, fund


def least_risk(random: np.random.Generator) -> Case:
    """The assets are alike, so equal weights are the safest. Some funds may be half in cash."""
    fund = replace(BEST_THREE, model="min-risk", least_risk=True, max_assets=None)
    return _normal_returns(random), replace(fund, max_cash=float(random.choice([0, 50])))


def three_stand_out(random: np.random.Generator) -> Case:
    """Three assets earn `EDGE`, and the other five nothing."""
    returns = _normal_returns(random)
    returns[:, :3] += EDGE
    return returns, BEST_THREE


@dataclass(frozen=True)
class Kind:
    draw: Callable[[np.random.Generator], Case]
    has_winner: bool = False
    has_loser: bool = False  # whether some recipe is truly worse than equal weights

    def meets_target(self, share_of_winners: float) -> bool:
        if self.has_winner:
            return share_of_winners >= LEAST_TRUE_WINNERS
        return share_of_winners <= MOST_FALSE_WINNERS


KINDS = {
    "zero means": Kind(zero_means),
    "fat tails": Kind(fat_tails),
    "drifted holdings": Kind(drifted_holdings),
    "least risk": Kind(least_risk, has_loser=True),
    "three stand out": Kind(three_stand_out, has_winner=True, has_loser=True),
}


def compare(kind: str, seed: int) -> Comparison:
    """The comparison of one market. No two kinds share their random numbers."""
    random = np.random.default_rng([seed, list(KINDS).index(kind)])
    return compare_returns(*KINDS[kind].draw(random))


def compare_returns(returns: Floats, choices: Choices) -> Comparison:
    """The finished comparison of these weekly returns."""
    table = ReturnsTable(NAMES, returns, None, 52)
    lineup = line_up(table, choices, choices.max_assets, PLAIN_SUGGESTION)
    outcomes = {}
    for row in lineup.rows:
        outcome = finish(Trial, lineup.history, row.recipe, math.inf)
        assert outcome is not None
        outcomes[row.name] = outcome
    return weigh(lineup, outcomes, {})


def count_verdicts(kind: str, seeds: range) -> tuple[int, int]:
    """On how many markets a winner is named, and on how many some recipe is "clearly worse"."""
    winners = losers = 0
    for seed in seeds:
        contest = compare(kind, seed).contest
        assert contest is not None and contest.scores, "no recipe could have won"
        winners += contest.winner is not None
        losers += bool(contest.clear_losses)
    return winners, losers


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--markets", type=int, default=400, help="of each kind")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--kind", action="append", choices=KINDS, help="only this; repeat for more")
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.markets)
    print("| Market | A winner | Falsely “clearly worse” | Target | Processor time |")
    print("| --- | --- | --- | --- | --- |")
    all_met = True
    for name in args.kind or KINDS:
        started = time.process_time()
        winners, losers = count_verdicts(name, seeds)
        met = KINDS[name].meets_target(winners / len(seeds))
        all_met &= met
        false_losers = "" if KINDS[name].has_loser else f"{losers / len(seeds):.1%}"
        print(
            f"| {name} | {winners} of {len(seeds)}, {winners / len(seeds):.1%} | {false_losers} | "
            f"{'met' if met else 'MISSED'} | {time.process_time() - started:.0f} s |",
            flush=True,
        )
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
