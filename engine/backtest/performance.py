"""The figures that sum up a track."""

import math
from dataclasses import dataclass

import numpy as np

from ..common import Floats, sharpe_with_influence, standard_error
from .track import Track

TAIL = 0.05


@dataclass(frozen=True)
class Performance:
    """Returns are in percent a year. None is undefined, such as the Sharpe ratio of cash.

    Against a benchmark, the Sharpe ratio is the information ratio, excess returns are active
    returns, and volatility is the tracking error.
    """

    rebalances: int
    sharpe: float | None
    sharpe_error: float | None  # one standard error
    mean_excess_return: float
    compound_return: float  # cash included
    volatility: float
    max_drawdown: float
    turnover: float  # purchases plus sales in a year, as a multiple of wealth
    mean_leverage: float
    max_leverage: float
    mean_assets: float
    promised_excess_return: float | None  # the mean of the worst cases
    promises_kept: float | None  # the share of invested periods that reached theirs
    cash_windows: int  # by choice, or for want of a feasible portfolio
    infeasible_windows: int
    unproven_windows: int
    ruined: bool
    realised_excess_return: float | None  # over the windows that made a promise
    expected_shortfall: float  # the mean loss in the worst twentieth of the rows, in percent a row


def measure(track: Track) -> Performance:
    """Needs at least one holding period."""
    per_year = track.plan.periods_per_year
    years = track.rows.size / per_year
    spread = _spread(track.excess)
    promising = track.promised != 0  # a mandate can force a worst case below zero
    kept = track.realised[promising] >= track.promised[promising]
    answered, own = track.answered, track.total if track.benchmark is None else track.excess
    worst = np.sort(own)[: math.ceil(TAIL * own.size)]
    return Performance(
        rebalances=track.starts.size,
        sharpe=float(track.excess.mean()) / spread * math.sqrt(per_year) if spread else None,
        sharpe_error=_error(sharpe_with_influence(track.excess)[1], per_year) if spread else None,
        mean_excess_return=float(track.excess.mean() * per_year),
        compound_return=compound_return(track),
        volatility=spread * math.sqrt(per_year),
        max_drawdown=float(track.drawdown.max()),
        turnover=float(track.traded.sum() / years),
        mean_leverage=float(track.leverage.mean()),
        max_leverage=float(track.leverage.max()),
        mean_assets=float(track.n_held.mean()),
        promised_excess_return=float(track.promised[answered].mean()) if promising.any() else None,
        promises_kept=float(kept.mean()) if promising.any() else None,
        cash_windows=int((track.n_held == 0).sum()),
        infeasible_windows=sum(not decision.feasible for decision in track.decisions),
        unproven_windows=sum(not decision.proven for decision in track.decisions),
        ruined=track.ruined,
        realised_excess_return=float(track.realised[answered].mean()) if promising.any() else None,
        expected_shortfall=-float(worst.mean()),
    )


def compound_return(track: Track) -> float:
    """In percent a year."""
    years = track.rows.size / track.plan.periods_per_year
    # A few rows of wild returns, raised to a year, would overflow.
    growth = math.exp(min(math.log(track.wealth[-1]) / years, 700)) if track.wealth[-1] > 0 else 0.0
    return 100 * (growth - 1)


def sharpe_difference(first: Track, second: Track) -> tuple[float, float] | None:
    """The first Sharpe ratio less the second, and its standard error, on the same rows.

    Two strategies move together, so their difference is known better than either ratio.
    """
    a, b, per_year = first.excess, second.excess, first.plan.periods_per_year
    if not (np.array_equal(first.rows, second.rows) and _spread(a) and _spread(b)):
        return None
    (of_a, noise_a), (of_b, noise_b) = sharpe_with_influence(a), sharpe_with_influence(b)
    return (of_a - of_b) * math.sqrt(per_year), _error(noise_a - noise_b, per_year)


def _spread(excess: Floats) -> float:
    varies = excess.size > 1 and np.ptp(excess) > 1e-12 * np.abs(excess).max()
    return float(excess.std(ddof=1)) if varies else 0.0


def _error(influence: Floats, per_year: float) -> float:
    return standard_error(influence) * math.sqrt(per_year)
