"""What became of a strategy's portfolios: drift, trades, costs and returns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..common import Flags, Floats, Ints
from .history import History
from .period import Exit, cash_rate, free_share, hold, opening_weights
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
    exits: tuple[Exit, ...] = ()
    halts: int = 0  # how many began while their asset was held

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
    def answered(self) -> Flags:
        """The holding periods with a promise. Under a mandate, an infeasible one makes none."""
        mandate = self.plan.constraints.mandate
        return np.array([decision.feasible or not mandate for decision in self.decisions])

    @property
    def running_totals(self) -> tuple[Floats, Floats]:
        """The promised and the realised return above cash, summed over the `answered` rows."""
        periods = np.arange(self.rows.size) // self.plan.rules.hold
        promised, counted = self.promised[periods], self.answered[periods]
        return np.cumsum(promised) / self.plan.periods_per_year, np.cumsum(self.excess * counted)


def follow(history: History, plan: Plan, decisions: Mapping[int, Decision]) -> Track:
    """Trade into each decision at its row, which is its key, starting from cash."""
    tape, rate = history.tape(plan.periods_per_year), cash_rate(plan)
    held, next_row = np.zeros(len(history.names)), 0
    rows, excess, traded = [np.zeros(0, dtype=np.int64)], [np.zeros(0)], [np.zeros(0)]
    followed: list[Decision] = []
    exits: list[Exit] = []
    halts, ruined = 0, False
    for start, wanted in decisions.items():
        sold = 0.0
        if start != next_row:  # over skipped dates nothing is held
            sold = float(np.abs(held).sum())
            held = np.zeros_like(held)
        stuck = held * tape.halted[start - 1]
        free = free_share(stuck)
        decision = kept_if_infeasible(wanted, (held - stuck) / free if free else 0 * held, plan)
        followed.append(decision)
        target = all_weights(decision, len(held))
        period = hold(tape, start, target, stuck, plan)

        trades = period.trades.copy()
        trades[0] += sold + np.abs(opening_weights(target, stuck) - held).sum()
        costs = plan.rules.cost / 1e4 * trades * np.maximum(1 + rate + period.gain, 0)
        gain = period.gain - costs

        losses = np.flatnonzero(1 + rate + gain <= 0)
        ruined = losses.size > 0
        length = losses[0] + 1 if ruined else plan.rules.hold
        rows.append(start + np.arange(length))
        excess.append(100 * np.maximum(gain[:length], -1 - rate))
        traded.append(trades[:length])
        exits += [each for each in period.exits if each.row < start + length]
        halts += period.halts
        if ruined:
            break
        held, next_row = period.last, start + plan.rules.hold

    starts = np.array(list(decisions)[: len(followed)], dtype=np.int64)
    held_rows, gains = np.concatenate(rows), np.concatenate(excess)
    index = None if history.benchmark is None else history.benchmark[held_rows]
    if index is not None:
        gains += 100 * rate - index
    trading = np.concatenate(traded)
    return Track(
        plan, starts, tuple(followed), held_rows, gains, trading, ruined, index, tuple(exits), halts
    )


def benchmark_track(benchmark: Floats, beside: Track) -> Track:
    """The benchmark itself, free of costs, on the rows of another track."""
    nothing = np.zeros(beside.rows.size)
    index = benchmark[beside.rows]
    return replace(
        beside, excess=nothing, traded=nothing, ruined=False, benchmark=index, exits=(), halts=0
    )


def kept_if_infeasible(decision: Decision, held: Floats, plan: Plan) -> Decision:
    """Selling everything would break most mandates, so under one nothing is traded."""
    if decision.feasible or not plan.constraints.mandate:
        return decision
    assets = np.flatnonzero(held)
    return replace(decision, assets=assets, weights=held[assets])


def all_weights(decision: Decision, n_assets: int) -> Floats:
    """Every asset's weight, with zero for those that are not bought."""
    weights = np.zeros(n_assets)
    weights[decision.assets] = decision.weights
    return weights
