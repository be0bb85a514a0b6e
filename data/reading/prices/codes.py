"""Numbers that vendors use as signs: for a missing value, or for a quote in place of a trade."""

import numpy as np
import pandas as pd

from ...common import places
from .vocabulary import plain

_ALWAYS_MISSING = (-99.99, -999.0, -999.99, -9999.0, -99999.0)
_MISSING_IF_OUT_OF_SCALE = (-44.0, -55.0, -66.0, -77.0, -88.0, -99.0, -99.9)


def mask_missing_codes(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """A month can lose 66%, but not where the other values are a twentieth of that."""
    values = frame.to_numpy()
    if not (values <= max(_MISSING_IF_OUT_OF_SCALE)).any():
        return frame
    coded = np.isin(values, _ALWAYS_MISSING)
    if (suspect := np.isin(values, _MISSING_IF_OUT_OF_SCALE)).any():
        usual = frame.mask(suspect | coded).abs().median().fillna(0).to_numpy()
        coded |= suspect & (-values > np.where(values <= -99, 5, 20) * usual)
    if coded.any():
        codes = ", ".join(f"{code:g}" for code in np.unique(values[coded])[::-1])
        where = places(pd.DataFrame(coded, frame.index, frame.columns))
        notes.append(f"Codes ({codes}) were taken as missing: {where}.")
    return frame.mask(coded)


def unsign_midpoints(frame: pd.DataFrame, field: str, notes: list[str]) -> pd.DataFrame:
    """Where nothing traded, CRSP and its like give the bid-ask midpoint with a minus sign."""
    negative = frame < 0
    if plain(field) not in ("prc", "altprc"):
        negative &= _flips_sign(frame, negative)
    if not negative.any(axis=None):
        return frame
    notes.append(
        "Negative prices were taken as bid-ask midpoints, and used without their sign: "
        f"{places(negative)}."
    )
    return frame.mask(negative, -frame)


def _flips_sign(frame: pd.DataFrame, negative: pd.DataFrame) -> pd.Series:
    """The columns that change sign while their size hardly moves. Nothing else does."""
    flipping = pd.Series(False, frame.columns)
    values = frame.to_numpy()
    for j in np.flatnonzero(negative.sum() > 1):
        column = values[np.abs(values[:, j]) > 0, j]
        steps = np.abs(np.diff(np.log(np.abs(column))))
        flips = np.diff(np.sign(column)) != 0
        if len(steps) >= 10 and flips.any() and np.mean(steps < 0.2) > 0.6:
            around = np.convolve(flips, np.ones(5), "same") > 0
            flipping.iloc[j] = np.mean(steps[around] < 0.3) > 0.9 and np.median(steps) > 0
    return flipping
