"""Stated moments are never repaired: assets are chosen, and what is implausible is pointed out."""

from dataclasses import replace

import numpy as np

from ..common import (
    PERIODS_PER_YEAR,
    Caution,
    Cleaning,
    DataError,
    Moments,
    Panel,
    ReturnsTable,
    listed,
)
from .selection import choose_assets

_USUAL_VOLATILITY = 1.0, 150.0  # percent a year
_USUAL_SHARPE = 0.02, 5.0  # of the best asset, over cash at zero


def table_of_moments(panel: Panel, moments: Moments, cleaning: Cleaning) -> ReturnsTable:
    if cleaning.start or cleaning.end or cleaning.resample:
        raise DataError("Moments have no rows to cut or resample. Leave out dates and resampling.")
    notes = list(panel.notes)
    if replace(cleaning, assets=(), drop=()) != Cleaning():
        notes.append("Moments have no rows to clean, so the rules for cleaning were not used.")
    names = choose_assets(panel.values, cleaning, notes).columns
    moments = moments.of(panel.values.columns.get_indexer(names).tolist())
    _refuse_impossible(moments, list(names))
    periods = PERIODS_PER_YEAR[panel.frequency or ""]
    return ReturnsTable(
        tuple(names),
        np.empty((0, len(names))),
        periods_per_year=periods,
        notes=tuple(notes),
        title=panel.title,
        detected=panel.detected,
        cautions=_cautions_on_units(moments, periods),
        moments=moments,
    )


def _refuse_impossible(moments: Moments, names: list[str]) -> None:
    values, vectors = np.linalg.eigh(moments.correlation)
    if values[0] < 1e-10:
        loading = np.abs(vectors[:, 0])
        involved = [names[i] for i in np.argsort(-loading) if loading[i] > 0.1 * loading.max()]
        raise DataError(
            f"The matrix gives a mix of {listed(involved, 5)} a variance of zero or less. Look for "
            "a typing error, give more decimals, or leave one of them out."
        )


def _cautions_on_units(moments: Moments, periods: float) -> tuple[Caution, ...]:
    volatility = moments.volatility * np.sqrt(periods)
    typical = float(np.median(volatility))
    sharpe = np.nan_to_num(np.abs(moments.mean) * periods / volatility).max()
    if not _USUAL_VOLATILITY[0] <= typical <= _USUAL_VOLATILITY[1]:
        odd = f"the typical volatility is {typical:,.4g}% a year"
    elif sharpe and not _USUAL_SHARPE[0] <= sharpe <= _USUAL_SHARPE[1]:
        odd = f"no asset's yearly mean is over {sharpe:.2g} times its volatility"
        odd = odd if sharpe < 1 else f"a yearly mean is {sharpe:,.0f} times its volatility"
    else:
        return ()
    return (Caution(f"As read, {odd}. Check the units and the frequency that you stated."),)
