"""Values that cannot be right, and values that deserve a second look."""

from itertools import pairwise

import numpy as np
import pandas as pd

from ..common import MOST_ASSETS, Caution, DataError, Floats, Note, count, listed, note_on, when
from .gaps import run_lengths

_PENCE_TOLERANCE = 0.1  # in log10: a factor of 79 to 126, to allow for the day's own move
_LONGEST_SPIKE = 5
_SPIKE_TOLERANCE = np.log(1.1)
_CERTAIN_SPIKE = np.log(2.5)
STALE_ROWS = 20


def mask_nonpositive_prices(prices: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    bad = prices <= 0
    if bad.sum(axis=None) > 0.2 * prices.count().sum() and (prices < 0).mean(axis=None) > 0.2:
        raise DataError("Too many values are negative for prices. Read them as returns instead.")
    if bad.any(axis=None):
        notes.append(note_on("Zero or negative prices were taken as missing", bad))
    return prices.mask(bad)


def mask_impossible_returns(returns: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    bad = returns < -100
    often = bad.sum() > np.maximum(2, 0.02 * returns.count())
    if often.any():
        raise DataError(
            f"{listed(returns.columns[often], 5)} would often lose more than 100%. If the values "
            "are in percent, set the kind to percent; all columns must have the same unit."
        )
    if bad.any(axis=None):
        notes.append(note_on("Losses of more than 100% were taken as missing", bad))
    return returns.mask(bad)


def rescale_pence(prices: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Undo switches between pounds and pence, by putting all prices in the unit of the last."""
    step = np.log10(prices).ffill().diff()
    switch = (step.abs() - 2).abs() < _PENCE_TOLERANCE
    if not switch.any(axis=None):
        return prices
    level = np.sign(step).where(switch, 0).cumsum()
    jump = "Prices jump 100-fold, as between pounds and pence"
    notes.append(note_on(f"{jump}, and were rescaled to the latest unit", switch))
    return prices * 100.0 ** (level.iloc[-1] - level)


def mask_spikes(prices: pd.DataFrame, daily: bool, notes: list[str]) -> pd.DataFrame:
    """Remove prices that leap away and, within a few rows, leap back to where they were.

    A price can really halve and recover once. It is an error if that recurs, or is larger still.
    """
    least = np.log(1.8 if daily else 5)
    spikes = np.zeros(prices.shape, dtype=bool)
    leaps = np.log(prices).ffill().diff().abs() > least
    for j in np.flatnonzero(leaps.sum() > 1):
        rows = np.flatnonzero(prices.iloc[:, j].notna())
        level = np.log(prices.iloc[rows, j].to_numpy())
        trips = _round_trips(level, least)
        for out, back in trips:
            if len(trips) > 1 or abs(level[out] - level[out - 1]) > _CERTAIN_SPIKE:
                spikes[rows[out:back], j] = True
    if spikes.any():
        headline = "Prices that leap away and straight back were taken as errors, and so as missing"
        notes.append(note_on(headline, pd.DataFrame(spikes, prices.index, prices.columns)))
    return prices.mask(spikes)


def _round_trips(level: Floats, least: float) -> list[tuple[int, int]]:
    """The row of each leap in a log price that is soon undone, and the row that undoes it."""
    step = np.diff(level, prepend=level[0])
    trips: list[tuple[int, int]] = []
    for out, back in pairwise(np.flatnonzero(np.abs(step) > least).tolist()):
        left_over = max(abs(step[out] + step[back]), abs(level[back] - level[out - 1]))
        is_a_return = bool(trips) and trips[-1][1] == out
        if not is_a_return and back - out <= _LONGEST_SPIKE and left_over < _SPIKE_TOLERANCE:
            trips.append((out, back))
    return trips


def handle_jumps(returns: pd.DataFrame, daily: bool, jumps: str, notes: list[str]) -> pd.DataFrame:
    """Real crashes and unadjusted splits look alike, so by default both are kept and named."""
    factor = 1.5 if daily else 1.9
    growth = 1 + returns / 100
    large = (growth > factor) | (growth < 1 / factor)
    if not large.any(axis=None):
        return returns
    what = f"moves beyond {factor - 1:+.0%} or {1 / factor - 1:+.0%} in one period"
    moves = returns.where(large).dropna(axis=1, how="all")
    advice, dropped = "", {}
    if jumps == "drop-assets":
        headline, returns = f"Dropped the assets with {what}", returns.loc[:, ~large.any()]
        dropped = dict.fromkeys(moves.columns, what)
    elif jumps == "drop-rows":
        headline = f"Dropped {count(large.any(axis=1).sum(), 'row')} with {what}"
        returns = returns[~large.any(axis=1)]
    else:
        headline = (
            f"Kept {count(large.sum(axis=None), 'large jump')} ({what}), which may be real, or be "
            "splits or errors"
        )
        advice = " Check them, or set jumps to drop the rows or the assets."
    text = f"{headline}: {_largest_moves(moves)}.{advice}"
    notes.append(Note(text, f"{headline}.{advice}"[:-1], _every_move(moves), dropped))
    return returns


def _every_move(moves: pd.DataFrame) -> pd.DataFrame:
    j, i = np.nonzero(moves.notna().to_numpy().T)
    return pd.DataFrame(
        {
            "Asset": moves.columns[j],
            "When": list(map(when, moves.index[i])),
            "Move (%)": moves.to_numpy()[i, j].round(1),
        }
    )


def _largest_moves(moves: pd.DataFrame) -> str:
    size = np.log((1 + moves / 100).clip(lower=1e-12)).abs()

    def describe(name: str) -> str:
        worst = size[name].nlargest(min(3, size[name].count())).index.sort_values()
        shown = listed(f"{when(row)}: {moves.at[row, name]:+.0f}%" for row in worst)
        more = size[name].count() - len(worst)
        return f"{name} ({shown} and {more} more)" if more else f"{name} ({shown})"

    names = size.max().sort_values(ascending=False, kind="stable").index
    return listed(describe(name) if i < MOST_ASSETS else name for i, name in enumerate(names))


def flag_stale_runs(returns: pd.DataFrame, notes: list[str]) -> None:
    still = returns == 0
    stale = still & (run_lengths(still) >= STALE_ROWS)
    if stale.any(axis=None):
        headline = (
            f"Kept runs of {STALE_ROWS} or more zero returns, which understate risk if the asset "
            "was not trading"
        )
        notes.append(note_on(headline, stale))


def caution_on_zero_means(returns: pd.DataFrame) -> list[Caution]:
    values = returns.to_numpy()
    if not (np.abs(values.mean(axis=0)) <= 1e-6 * values.std(axis=0)).all():
        return []
    problem = (
        "Every mean return is zero, as when the means were subtracted. Such data shows risk but "
        "no gain. Load prices or the original returns to aim for a return."
    )
    return [Caution(problem)]
