"""What became of a strategy's portfolios: drift, trades, costs and returns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..common import Floats, Ints
from .plan import Plan
from .window import Decision


@dataclass(frozen=True, eq=False)
class Track:
    """One strategy's history. It ends early, in `ruined`, if all its wealth is lost."""

    plan: Plan
    starts: Ints  # the first row of each holding period
    decisions: tuple[Decision, ...]
    rows: Ints  # every row held
    excess: Floats  # each row's return above cash or the benchmark, after costs, in percent
    traded: Floats  # before each row, as a fraction of wealth
    ruined: bool
    benchmark: Floats | None = None  # its return in each of those rows, in percent

    @property
    def total(self) -> Floats:
        """Each row's whole return, in percent."""
        cash = self.plan.risk_free / self.plan.periods_per_year
        return self.excess + (cash if self.benchmark is None else self.benchmark)

    @cached_property
    def wealth(self) -> Floats:
        """After each row, starting from 1."""
        return np.cumprod(np.maximum(1 + self.total / 100, 0), dtype=np.float64)

    @property
    def drawdown(self) -> Floats:
        """The fall from the highest wealth so far, in percent of it."""
        return 100 * (1 - self.wealth / np.maximum.accumulate(np.maximum(self.wealth, 1)))

    @property
    def n_held(self) -> Ints:
        return np.array([decision.assets.size for decision in self.decisions], dtype=np.int64)

    @property
    def leverage(self) -> Floats:
        """The gross exposure bought at each rebalance."""
        return np.array([np.abs(decision.weights).sum() for decision in self.decisions])

    @property
    def promised(self) -> Floats:
        """Each holding period's worst-case return above cash, in percent a year."""
        return np.array([decision.promised for decision in self.decisions])

    @property
    def realised(self) -> Floats:
        """Each holding period's mean return above cash, in percent a year."""
        period = np.searchsorted(self.starts, self.rows, side="right") - 1
        return np.bincount(period, self.excess) / np.bincount(period) * self.plan.periods_per_year

    @property
    def running_totals(self) -> tuple[Floats, Floats]:
        """The promised and the realised return above cash, summed row by row, in percent."""
        promised = np.repeat(self.promised, self.plan.rules.hold)[: self.rows.size]
        return np.cumsum(promised) / self.plan.periods_per_year, np.cumsum(self.excess)


def follow(
    returns: Floats, plan: Plan, decisions: Mapping[int, Decision], benchmark: Floats | None = None
) -> Track:
    """Trade into each decision at its row, which is its key, starting from cash.

    `returns` are the assets' own, even with a `benchmark`.
    """
    hold, rate = plan.rules.hold, _cash_rate(plan)
    held, next_row = np.zeros(returns.shape[1]), 0
    rows, excess, traded = [np.zeros(0, dtype=np.int64)], [np.zeros(0)], [np.zeros(0)]
    ruined, followed = False, []
    for start, wanted in decisions.items():
        decision = kept_if_infeasible(wanted, held if start == next_row else 0 * held, plan)
        followed.append(decision)
        target = np.zeros_like(held)
        target[decision.assets] = decision.weights
        # Over skipped dates nothing is held, so everything is sold and bought anew.
        change = np.abs(target - held) if start == next_row else np.abs(target) + np.abs(held)
        moves = returns[start : start + hold, decision.assets] / 100
        gain, trades, last = _hold(moves, decision.weights, rate, plan.rules.drift)
        trades[0] = change.sum()
        gain -= plan.rules.cost / 1e4 * trades * np.maximum(1 + rate + gain, 0)

        losses = np.flatnonzero(1 + rate + gain <= 0)
        ruined = losses.size > 0
        length = losses[0] + 1 if ruined else hold
        rows.append(start + np.arange(length))
        excess.append(100 * np.maximum(gain[:length], -1 - rate))
        traded.append(trades[:length])
        if ruined:
            break
        held, next_row = target, start + hold
        held[decision.assets] = last

    starts = np.array(list(decisions)[: len(followed)], dtype=np.int64)
    held_rows, gains = np.concatenate(rows), np.concatenate(excess)
    index = None if benchmark is None else benchmark[held_rows]
    if index is not None:
        gains += 100 * rate - index
    trading = np.concatenate(traded)
    return Track(plan, starts, tuple(followed), held_rows, gains, trading, ruined, index)


def benchmark_track(benchmark: Floats, beside: Track) -> Track:
    """The benchmark itself, free of costs, on the rows of another track."""
    nothing = np.zeros(beside.rows.size)
    index = benchmark[beside.rows]
    return replace(beside, excess=nothing, traded=nothing, ruined=False, benchmark=index)


def kept_if_infeasible(decision: Decision, held: Floats, plan: Plan) -> Decision:
    """Selling everything would break most mandates, so under one nothing is traded."""
    if decision.feasible or not plan.constraints.mandate:
        return decision
    assets = np.flatnonzero(held)
    return replace(decision, assets=assets, weights=held[assets])


def drifted(decision: Decision, returns: Floats, plan: Plan) -> Floats:
    """Every asset's weight after `decision` is held through these rows."""
    weights, moves = np.zeros(returns.shape[1]), returns[:, decision.assets] / 100
    weights[decision.assets] = _hold(moves, decision.weights, _cash_rate(plan), plan.rules.drift)[2]
    return weights


def _cash_rate(plan: Plan) -> float:
    return plan.risk_free / plan.periods_per_year / 100


def _hold(
    moves: Floats, weights: Floats, rate: float, drift: bool
) -> tuple[Floats, Floats, Floats]:
    """Each row's excess return, the trades that precede it, and the weights after the last row."""
    trades = np.zeros(len(moves))
    if drift:
        positions = weights * np.cumprod(1 + moves, axis=0)
        cash = (1 - weights.sum()) * (1 + rate) ** np.arange(1, len(moves) + 1)
        after = _shares(positions, positions.sum(axis=1) + cash)
        gain = (np.vstack([weights, after[:-1]]) * (moves - rate)).sum(axis=1)
    else:
        gain = (moves - rate) @ weights
        after = _shares(weights * (1 + moves), 1 + rate + gain)
        trades[1:] = np.abs(weights - after[:-1]).sum(axis=1)
    return gain, trades, after[-1]


def _shares(positions: Floats, wealth: Floats) -> Floats:
    """Once wealth is gone the track ends, so those rows need only stay finite."""
    return positions / np.where(wealth > 0, wealth, np.inf)[:, None]
