"""Ragged histories: the rows that a few assets cost all the others, and dropping those few."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ..common import Caution, DataError, Mask, Note, UnclearError, count, listed, when
from .gaps import run_lengths

TOLERATED_LOSS, SEVERE_SHARE = 0.1, 0.2
_MOST_DROPPED = 0.25
_MOST_ROUNDS = 50


class History:
    """Which asset lacks which return, once gaps of up to `max_gap` prices are bridged."""

    def __init__(self, frame: pd.DataFrame, are_prices: bool, max_gap: int) -> None:
        present = frame.notna().to_numpy()
        begun = np.flatnonzero(present.any(axis=1))
        self.frame = frame = frame.iloc[begun[0] : begun[-1] + 1]
        present = present[begun[0] : begun[-1] + 1]
        self.first = present.argmax(axis=0)
        self.last = len(frame) - 1 - present[::-1].argmax(axis=0)
        # A holiday on the last day or two is not the end of an asset.
        self.ended = len(frame) - 1 - self.last > max_gap
        missing = ~present
        if are_prices and missing.any():
            row = np.arange(len(frame))[:, None]
            listed_then = (self.first <= row) & (row <= self.last)
            missing &= ~listed_then | (run_lengths(frame.isna()).to_numpy() > max_gap)
        self.lacking = missing[1:] | missing[:-1] if are_prices else missing
        self.n_rows = len(self.lacking)

    def rows_without(self, dropped: Mask) -> int:
        return int((~self.lacking[:, ~dropped].any(axis=1)).sum())

    @property
    def n_common(self) -> int:
        return int((~self.lacking.any(axis=1)).sum())

    def costliest(self) -> Mask:
        """Those that end early, then as few others as keep nine rows in ten.

        If dropping a quarter of the assets is not enough, those that leave the most returns.
        """
        n_assets = len(self.ended)
        dropped = self.ended & (self.ended.sum() <= n_assets / 2)
        most = min(n_assets - 1, dropped.sum() + max(1, int(_MOST_DROPPED * n_assets)))
        tried = [(dropped, self.rows_without(dropped))]
        while tried[-1][1] < (1 - TOLERATED_LOSS) * self.n_rows and dropped.sum() < most:
            batch = min(most - dropped.sum(), 1 + most // _MOST_ROUNDS)
            dropped = dropped.copy()
            dropped[np.argsort(-self._blame(dropped), kind="stable")[:batch]] = True
            tried.append((dropped, self.rows_without(dropped)))
        if tried[-1][1] < (1 - TOLERATED_LOSS) * self.n_rows:
            gains = [each for each in tried if each[1] > self.n_common] or tried[:1]
            dropped = max(gains, key=lambda each: (~each[0]).sum() * each[1])[0]
        kept_rows = ~self.lacking[:, ~dropped].any(axis=1)
        return dropped & (self.lacking[kept_rows].any(axis=0) | self.ended)

    def _blame(self, dropped: Mask) -> np.ndarray:
        """Each lost row is shared between the assets that lack it."""
        lacking = self.lacking & ~dropped
        return np.einsum("i,ij->j", 1 / np.maximum(1, lacking.sum(axis=1)), lacking)

    def flaws(self, assets: Mask) -> dict[str, str]:
        """What each of these assets lacks, the one that lacks most first."""
        lost, index, found = self.lacking.sum(axis=0), self.frame.index, {}
        for j in sorted(
            np.flatnonzero(assets & (lost > 0)), key=lambda j: (~self.ended[j], -lost[j])
        ):
            in_gaps = lost[j] - self.first[j] - (len(index) - 1 - self.last[j])
            parts = {
                f"from {when(index[self.first[j]])}": self.first[j] > 0,
                f"until {when(index[self.last[j]])}": self.last[j] < len(index) - 1,
                f"gaps of {count(in_gaps, 'row')}": in_gaps > 0,
            }
            found[self.frame.columns[j]] = ", ".join(text for text, true in parts.items() if true)
        return found

    def describe(self, assets: Mask, most: int) -> str:
        return listed((f"{name} ({flaw})" for name, flaw in self.flaws(assets).items()), most)


def drop_costliest(frame: pd.DataFrame, history: History, notes: list[str]) -> pd.DataFrame:
    if not (dropped := history.costliest()).any():
        return frame
    flaws = history.flaws(dropped)
    headline = (
        f"Dropped the {count(len(flaws), 'asset')} that cost the most history, to keep "
        f"{history.rows_without(dropped):,} rows instead of {history.n_common:,}"
    )
    notes.append(
        Note(
            f"{headline}: {history.describe(dropped, 100)}.",
            headline,
            pd.DataFrame({"Asset": list(flaws), "History": list(flaws.values())}),
            {name: f"costing the others history ({flaw})" for name, flaw in flaws.items()},
        )
    )
    return frame.loc[:, ~dropped]


def refuse_no_overlap(history: History, may_drop: bool) -> None:
    if history.n_common >= 2:
        return
    culprits = history.describe(np.ones_like(history.ended), 8)
    problem = f"The assets have too few dates in common, because of {culprits}."
    if may_drop and (n_rows := history.rows_without(dropped := history.costliest())) >= 2:
        raise UnclearError(
            f"{problem} Drop {listed(history.flaws(dropped), 5)} to keep {n_rows:,} rows? "
            "A backtest can instead follow the changing universe.",
            "ragged",
            ["drop-assets"],
        )
    raise DataError(f"{problem} Leave such assets out, raise the least coverage, or resample.")


def caution_on_loss(history: History, may_drop: bool) -> list[Caution]:
    n_lost = history.n_rows - history.n_common
    if n_lost <= TOLERATED_LOSS * history.n_rows and not history.ended.any():
        return []
    problem = f"{n_lost:,} of {history.n_rows:,} rows are left out"
    if history.ended.any():
        problem += f", including all after {when(history.frame.index[history.last.min()])}"
    problem += f", because of {history.describe(np.ones_like(history.ended), 2)}."
    severe = history.n_common < SEVERE_SHARE * history.n_rows
    if severe:
        problem = (
            f"Almost nothing is left: the assets have only {history.n_common:,} rows in common. "
            f"{problem}"
        )
    caution = Caution(problem, severe=severe, all_rows=history.n_rows)
    if not may_drop or not (dropped := history.costliest()).any():
        return [caution]
    which = listed(history.flaws(dropped)) if dropped.sum() < 3 else count(dropped.sum(), "asset")
    action = f"drop {which} to keep {history.rows_without(dropped):,} rows"
    aim = "For a portfolio of today's members" if history.ended.any() else "For a portfolio"
    return [replace(caution, action=f"{aim}, {action}", remedy={"ragged": "drop-assets"})]
