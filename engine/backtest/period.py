"""The accounts of one holding period. Weights and gains are fractions of wealth."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..common import Floats
from .halts import Tape
from .plan import Plan


class Exit(NamedTuple):
    """A holding that was sold because its prices stopped."""

    row: int  # the first without a return
    asset: int
    weight: float  # on the eve of that row


@dataclass(frozen=True, eq=False)
class Period:
    gain: Floats  # each row's return above cash, after the borrow fee and before trading costs
    trades: Floats  # before each row, apart from the rebalance that opens the period
    last: Floats  # the weights after the last row
    exits: tuple[Exit, ...] = ()
    halts: int = 0  # how many began while their asset was held


def cash_rate(plan: Plan) -> float:
    """What cash earns in a row, as a fraction."""
    return plan.risk_free / plan.periods_per_year / 100


def free_share(stuck: Floats) -> float:
    """The share of wealth that is not tied up in these halted holdings."""
    return max(1 - float(stuck.clip(min=0).sum()), 0.0)


def opening_weights(target: Floats, stuck: Floats) -> Floats:
    """Halted holdings stay as they are, and the rest of wealth goes into `target`."""
    return np.where(stuck != 0, stuck, target * free_share(stuck))


def hold(
    tape: Tape, start: int, target: Floats, stuck: Floats, plan: Plan, foresight: bool = True
) -> Period:
    """The period that opens at row `start` with the `opening_weights`, which have every asset.

    Without `foresight`, a gap that is open at the period's end counts as the end of its prices.
    """
    held = (target != 0) | (stuck != 0)
    own = tape.part(slice(start, start + plan.rules.hold), held)
    if not foresight:
        own = own.without_foresight()
    if stuck.any() or own.halted.any() or np.isnan(own.moves).any():
        period = _through_gaps(own, target[held], stuck[held], plan)
    elif plan.rules.drift:
        period = _drifting(own.moves / 100, target[held], plan)
    else:
        period = _constant(own.moves / 100, target[held], plan)
    last = np.zeros_like(target)
    last[held] = period.last
    assets = np.flatnonzero(held)
    exits = (Exit(start + x.row, int(assets[x.asset]), x.weight) for x in period.exits)
    return replace(period, last=last, exits=tuple(exits))


def _drifting(moves: Floats, weights: Floats, plan: Plan) -> Period:
    """Nothing is traded. The borrow fee comes out of cash, so it changes no position."""
    rate = cash_rate(plan)
    positions = weights * np.cumprod(1 + moves, axis=0)
    fees = _borrow_fee(np.vstack([weights, positions[:-1]]), plan)
    interest = (1 + rate) ** np.arange(1, len(moves) + 1)
    cash = interest * (1 - weights.sum() - np.cumsum(fees / interest))
    after = _shares(positions, positions.sum(axis=1) + cash)
    before = np.vstack([weights, after[:-1]])
    gain = (before * (moves - rate)).sum(axis=1) - _borrow_fee(before, plan)
    return Period(gain, np.zeros(len(moves)), after[-1])


def _constant(moves: Floats, weights: Floats, plan: Plan) -> Period:
    """The weights are restored after every row."""
    rate = cash_rate(plan)
    gain = (moves - rate) @ weights - _borrow_fee(weights, plan)
    after = _shares(weights * (1 + moves), 1 + rate + gain)
    trades = np.zeros(len(moves))
    trades[1:] = np.abs(weights - after[:-1]).sum(axis=1)
    return Period(gain, trades, after[-1])


def _through_gaps(tape: Tape, target: Floats, stuck: Floats, plan: Plan) -> Period:
    """Row by row, since some holding is halted or leaves.

    One that leaves is sold at its first missing return, and is cash from then on. One that was
    `stuck` at the rebalance is sold at its first price.
    """
    rate, n_rows = cash_rate(plan), len(tape.moves)
    weights = opening_weights(target, stuck)
    gain, trades = np.zeros(n_rows), np.zeros(n_rows)
    gone = np.zeros(len(weights), dtype=bool)
    exits: list[Exit] = []
    halts = 0
    for row in range(n_rows):
        halted = tape.halted[row - 1] if row else stuck != 0
        if row:
            wanted = weights
            if not plan.rules.drift:
                wanted = opening_weights(target * ~gone, weights * (halted & (stuck != 0)))
            wanted = np.where(halted, weights, np.where(stuck != 0, 0.0, wanted))
            trades[row] = np.abs(wanted - weights).sum()
            weights = wanted
        halts += int(np.count_nonzero(weights[tape.halted[row] & ~halted]))

        moves = tape.moves[row] / 100
        missing = np.isnan(moves)
        for asset in np.flatnonzero(missing & (weights != 0)).tolist():
            exits.append(Exit(row, asset, float(weights[asset])))
        recovered = 1 + tape.ended[row] * plan.rules.delisting_return / 100
        trades[row] += np.abs(weights * recovered)[missing].sum()
        moves = np.where(missing, recovered * (1 + rate) - 1, moves)
        gone |= missing

        kept = weights * ~gone
        gain[row] = weights @ (moves - rate) - _borrow_fee(kept, plan)
        weights = _shares(kept * (1 + moves), 1 + rate + gain[row])
    return Period(gain, trades, weights, tuple(exits), halts)


def _borrow_fee(positions: Floats, plan: Plan) -> Floats:
    """For holding these through one row, in their own unit."""
    short = -positions.clip(max=0).sum(axis=-1)
    return short * plan.rules.borrow_fee / 100 / plan.periods_per_year


def _shares(positions: Floats, wealth: Floats) -> Floats:
    """Once wealth is gone the track ends, so those rows need only stay finite."""
    return positions / np.where(wealth > 0, wealth, np.inf)[..., None]
