"""What became of a strategy's portfolios: drift, trades, costs and returns."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common import Flags, Floats, Ints
from .history import History
from .plan import Plan
from .window import Decision


class Exit(NamedTuple):
    """A holding that was sold because its prices stopped."""

    row: int  # the first without a return
    asset: int
    weight: float  # on the eve of that row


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
    hold, rate, benchmark = plan.rules.hold, _cash_rate(plan), history.benchmark
    held, next_row = np.zeros(len(history.names)), 0
    rows, excess, traded = [np.zeros(0, dtype=np.int64)], [np.zeros(0)], [np.zeros(0)]
    ruined, followed, exits = False, [], list[Exit]()
    for start, wanted in decisions.items():
        decision = kept_if_infeasible(wanted, held if start == next_row else 0 * held, plan)
        followed.append(decision)
        target = np.zeros_like(held)
        target[decision.assets] = decision.weights
        # Over skipped dates nothing is held, so everything is sold and bought anew.
        change = np.abs(target - held) if start == next_row else np.abs(target) + np.abs(held)
        gain, trades, last, left = _hold(history, start, decision, plan)
        trades[0] += change.sum()
        gain -= plan.rules.cost / 1e4 * trades * np.maximum(1 + rate + gain, 0)

        losses = np.flatnonzero(1 + rate + gain <= 0)
        ruined = losses.size > 0
        length = losses[0] + 1 if ruined else hold
        rows.append(start + np.arange(length))
        excess.append(100 * np.maximum(gain[:length], -1 - rate))
        traded.append(trades[:length])
        exits += [each for each in left if each.row < start + length]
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
    return Track(
        plan, starts, tuple(followed), held_rows, gains, trading, ruined, index, tuple(exits)
    )


def benchmark_track(benchmark: Floats, beside: Track) -> Track:
    """The benchmark itself, free of costs, on the rows of another track."""
    nothing = np.zeros(beside.rows.size)
    index = benchmark[beside.rows]
    return replace(beside, excess=nothing, traded=nothing, ruined=False, benchmark=index, exits=())


def kept_if_infeasible(decision: Decision, held: Floats, plan: Plan) -> Decision:
    """Selling everything would break most mandates, so under one nothing is traded."""
    if decision.feasible or not plan.constraints.mandate:
        return decision
    assets = np.flatnonzero(held)
    return replace(decision, assets=assets, weights=held[assets])


def drifted(decision: Decision, history: History, start: int, plan: Plan) -> Floats:
    """Every asset's weight after `decision` is held from row `start`."""
    weights = np.zeros(len(history.names))
    weights[decision.assets] = _hold(history, start, decision, plan)[2]
    return weights


def _cash_rate(plan: Plan) -> float:
    return plan.risk_free / plan.periods_per_year / 100


def _hold(
    history: History, start: int, decision: Decision, plan: Plan
) -> tuple[Floats, Floats, Floats, list[Exit]]:
    """Each row's excess return and the trades that precede it, the last weights, and the exits.

    A holding is sold at its first missing return, and is cash from then on.
    """
    rules, rate, weights = plan.rules, _cash_rate(plan), decision.weights
    moves = history.own[start : start + rules.hold, decision.assets] / 100
    gone = np.logical_or.accumulate(np.isnan(moves), axis=0)
    leaving = np.flatnonzero(gone[-1])
    sold_at, kept = gone[:, leaving].argmax(axis=0), np.ones(len(leaving))
    if leaving.size:
        ended = history.ends[decision.assets[leaving]] <= start + sold_at  # and not only suspended
        kept += ended * rules.delisting_return / 100
        moves[gone] = rate
        moves[sold_at, leaving] = kept * (1 + rate) - 1
    trades = np.zeros(len(moves))
    if rules.drift:
        positions = weights * np.cumprod(1 + moves, axis=0)
        cash = (1 - weights.sum()) * (1 + rate) ** np.arange(1, len(moves) + 1)
        after = _shares(positions, positions.sum(axis=1) + cash)
        before = np.vstack([weights, after[:-1]])
        gain = (before * (moves - rate)).sum(axis=1)
    else:
        before, gain = np.broadcast_to(weights, moves.shape), (moves - rate) @ weights
        after = _shares(weights * (1 + moves), 1 + rate + gain)
        trades[1:] = (np.abs(weights - after[:-1]) * ~gone[1:]).sum(axis=1)
    sold = before[sold_at, leaving]
    np.add.at(trades, sold_at, np.abs(sold) * kept)
    gain += (
        rules.borrow_fee / 100 / plan.periods_per_year * (before.clip(max=0) * ~gone).sum(axis=1)
    )
    exits = map(Exit, (start + sold_at).tolist(), decision.assets[leaving].tolist(), sold.tolist())
    return gain, trades, after[-1] * ~gone[-1], sorted(exits)


def _shares(positions: Floats, wealth: Floats) -> Floats:
    """Once wealth is gone the track ends, so those rows need only stay finite."""
    return positions / np.where(wealth > 0, wealth, np.inf)[:, None]
