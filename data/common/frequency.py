"""How many rows make a year."""

import numpy as np
import pandas as pd

from .options import PERIODS_PER_YEAR
from .table import Floats

_DAYS_APART = {
    "weekly": (5, 9),
    "monthly": (26, 35),
    "quarterly": (85, 97),
    "yearly": (350, 380),
}


def days_apart(dates: pd.DatetimeIndex) -> Floats:
    return np.diff(dates.to_numpy()) / np.timedelta64(1, "D")


def detect_frequency(index: pd.Index) -> str | None:
    """A key of `PERIODS_PER_YEAR`, "intraday", or None if there are no regular dates."""
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 2:
        return None
    gaps = days_apart(index)
    typical = np.median(gaps)
    if typical < 0.8:
        return "intraday"
    if np.mean(gaps < 1.5) >= 0.4:
        return "daily"
    return next((name for name, (lo, hi) in _DAYS_APART.items() if lo <= typical <= hi), None)


def periods_per_year(index: pd.Index, given: str | None) -> tuple[float | None, list[str]]:
    """The number of periods in a year, with notes where it is not the obvious one."""
    found = detect_frequency(index)
    if given:
        differs = f"The dates look {found}, but the rows are taken as {given}, as you asked."
        return PERIODS_PER_YEAR[given], [differs] if found not in (None, given) else []
    if found is None:
        cause = "The dates are irregular" if isinstance(index, pd.DatetimeIndex) else "No dates"
        return None, [f"{cause}, so the frequency is unknown. Figures per year need you to set it."]
    if found not in ("daily", "intraday"):
        return PERIODS_PER_YEAR[found], []
    days = 365 if np.mean(index.day_of_week >= 5) > 0.24 else PERIODS_PER_YEAR["daily"]
    if found == "daily":
        return days, [
            "The rows include weekends, so a year has 365 of them."
        ] if days == 365 else []
    per_day = round(index.normalize().value_counts().median())
    minutes = np.median(days_apart(index)) * 24 * 60
    spacing = "hourly" if round(minutes) == 60 else f"{minutes:.3g} minutes apart"
    return per_day * days, [
        f"The rows are intraday ({spacing}), not daily. A year is taken as {per_day} rows on each "
        f"of {days} days, and an overnight move counts as one period."
    ]
