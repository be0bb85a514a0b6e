"""Whether numbers are prices, returns or percent returns."""

import math

import numpy as np
import pandas as pd

from ...common import (
    CHOICES,
    DataError,
    Kind,
    Reading,
    UnclearError,
    listed,
    periods_per_year,
)
from ..cells.findings import Findings
from .codes import mask_missing_codes, unsign_midpoints

# Yearly volatility in the file's own unit: 120% is very high, and 3% is very low.
_FRACTION_BELOW, _PERCENT_ABOVE = 1.2, 3.0
# The same bounds for one period of unknown length.
_FRACTION_BELOW_UNDATED, _PERCENT_ABOVE_UNDATED = 0.15, 0.5
_ENOUGH_ROWS = 20


def interpret(frame: pd.DataFrame, reading: Reading, found: Findings) -> tuple[pd.DataFrame, Kind]:
    """Prices as they are, or returns in percent, and what the file held."""
    kind, with_percent_sign, notes = reading.kind, found.with_percent_sign, found.notes
    frame = mask_missing_codes(frame, notes)
    if kind in (None, "prices") and not with_percent_sign:
        frame = unsign_midpoints(frame, found.chosen_field, notes)
    if with_percent_sign >= set(frame.columns[frame.notna().any()]):
        if kind == "prices":
            raise DataError(
                "The values have percent signs, so they are not prices. Change the kind."
            )
        notes.append("The values have percent signs, and were read as returns in percent.")
        return frame, "percent"
    if kind is None:
        frame, are_prices = _keep_one_kind(frame, with_percent_sign, notes)
        kind = "prices" if are_prices else None
    if marked := [name for name in frame if name in with_percent_sign and kind != "percent"]:
        raise DataError(
            f"Only some columns have percent signs: {listed(marked)}. Write all in the same way."
        )
    if reading.kind not in (None, "prices") and (frame.min() > 2).all():
        notes.append("The values look like prices, but were read as returns, as you asked.")
    kind = kind or _detect_unit(frame, reading.frequency, notes)
    return (frame * 100 if kind == "returns" else frame), kind


def _keep_one_kind(
    frame: pd.DataFrame, with_percent_sign: set[str], notes: list[str]
) -> tuple[pd.DataFrame, bool]:
    """Prices are positive and stay near the last one. Returns scatter around zero."""
    negative = (frame < 0).sum()
    positive = frame.where(frame > 0)
    step = np.log(positive).ffill().diff().where(positive.notna()).abs().median()
    varies = frame.max() > frame.min()
    return_like = (negative >= 0.2 * frame.count()) & varies & (frame.abs().median() < 20)
    return_like &= (negative > 1) | ~(step < 0.1)  # one bad price in a short column
    return_like |= frame.columns.isin(with_percent_sign)
    price_like = (step < 0.3) & varies & ~return_like
    if return_like.any():
        # An interest rate beside returns is also positive and steady, but it is small.
        price_like &= frame.median() > 5 * frame.loc[:, return_like].std().median()
    are_prices = bool(price_like.any() and price_like.sum() >= return_like.sum())
    if not are_prices and not return_like.any():
        if not varies.any() or positive.median().median() > 20:
            return frame, True
        if not negative.any():
            raise _unclear("The values are all positive, yet jump about too much for prices.")
    odd = return_like if are_prices else price_like
    if odd.any():
        theirs, ours = ("returns", "prices") if are_prices else ("prices", "returns")
        notes.append(
            f"Left out, for looking like {theirs} among {ours}: {listed(frame.columns[odd])}."
        )
    frame = frame.loc[:, ~odd]
    _refuse_lookalikes(frame, are_prices)
    return frame, are_prices


def _refuse_lookalikes(frame: pd.DataFrame, are_prices: bool) -> None:
    if len(frame) < _ENOUGH_ROWS:
        return
    # About 2 for independent draws, and near 0 for a level that accumulates.
    roughness = (frame.diff().var() / frame.var()).median()
    if are_prices and roughness > 1.2 and ((frame.median() - 1).abs() < 0.05).all():
        raise _unclear(
            "The values scatter around 1 like gross returns. If they are, subtract 1 from each."
        )
    if not are_prices and roughness < 0.3:
        raise _unclear(
            "The values go below zero, yet build on each other like cumulative returns. If they "
            "are, give prices or each period's return instead."
        )


def _detect_unit(frame: pd.DataFrame, frequency: str | None, notes: list[str]) -> Kind:
    periods, _ = periods_per_year(frame.index, frequency)
    frame = _without_outliers(frame)
    spread = frame.std()
    typical = spread[spread > 0].median()
    if periods:
        size, low, high = typical * math.sqrt(periods), _FRACTION_BELOW, _PERCENT_ABOVE
    else:
        size, low, high = typical, _FRACTION_BELOW_UNDATED, _PERCENT_ABOVE_UNDATED
    span = "year" if periods else "period"
    values = frame.to_numpy()[frame.notna().to_numpy()]
    # Hardly anyone rounds returns to whole percents, but two decimals of a percent are usual.
    coarse = len(values) > 100 and np.allclose(values, values.round(2), rtol=0, atol=1e-12)
    if size >= high or np.mean(values < -1) > 0.02:
        notes.append(f"Read as returns in percent: a typical volatility is {size:.3g}% a {span}.")
        return "percent"
    if size <= low and not coarse:
        notes.append(
            f"Read as returns in fractions (0.01 is 1%): a typical volatility is "
            f"{100 * size:.3g}% a {span}."
        )
        return "returns"
    raise UnclearError(
        f"The returns may be fractions or percent: a typical volatility is {100 * size:.3g}% a "
        f'{span} as fractions ("returns"), and {size:.3g}% as percent. Which are they?',
        "kind",
        ("returns", "percent"),
    )


def _without_outliers(frame: pd.DataFrame) -> pd.DataFrame:
    """One wild cell must not decide the unit of all the others."""
    size = np.abs(frame.to_numpy())
    moves = size[size > 0]
    return frame.mask(size > 25 * np.quantile(moves, 0.8)) if len(moves) else frame


def _unclear(problem: str) -> UnclearError:
    return UnclearError(f"{problem} What kind of values are they?", "kind", CHOICES["kind"])
