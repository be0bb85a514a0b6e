"""From time stamps to rows: a daily price belongs to its trading day, in whatever zone."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...common import Floats, Ints, Mask, count, detect_frequency, when
from ..cells.findings import Findings

_HOUR, _DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)
_EARLIEST_MIDNIGHT = 11  # New Zealand's, in UTC
_INDIAN_MIDNIGHT = 18.5


@dataclass(frozen=True, eq=False)
class Stamps:
    """The label of each row as written: a date and time, or a number."""

    written: pd.Index
    offsets: Floats | None = None
    """Hours ahead of UTC. NaN where a stamp does not say."""


def label_rows(stamps: Stamps, values: Floats, assets: Sequence[str], found: Findings) -> pd.Index:
    """Trading days, or times in UTC if the rows are intraday.

    `assets` names each column of `values`, or each of its rows if `found.long`.
    """
    written, offsets = stamps.written, stamps.offsets
    if offsets is None or ((written == written.normalize()).all() and np.isnan(offsets).all()):
        return written
    utc = (written - pd.to_timedelta(np.nan_to_num(offsets), unit="h")).as_unit("us")
    days = written.normalize()
    owned = list(_rows_of_each(values, assets, found.long))
    if _intraday(written, [rows for _, rows in owned]):
        return utc
    early = _on_the_eve(written)
    days = days.where(~early, days + _DAY)
    if early.any():
        first = int(early.argmax())
        found.notes.append(
            f"Moved {count(int(early.sum()), 'row')} to the next day, which is their trading day "
            f"in a zone further east: {when(written[first])} is {when(days[first])}."
        )
    hours = ((utc - days) / _HOUR).to_numpy()
    found.clocks |= {name: float(np.median(hours[rows])) for name, rows in owned if len(rows)}
    return days


def _rows_of_each(values: Floats, assets: Sequence[str], long: bool) -> Iterator[tuple[str, Ints]]:
    if long:
        yield from pd.Series(assets).groupby(np.array(assets)).indices.items()
    else:
        yield from zip(assets, map(np.flatnonzero, np.isfinite(values).T), strict=True)


def _intraday(written: pd.DatetimeIndex, owned: list[Ints]) -> bool:
    """Two exchanges make two stamps a day, but each asset still has one."""
    return any(
        detect_frequency(written[rows].unique().sort_values()) == "intraday" for rows in owned
    )


def _on_the_eve(written: pd.DatetimeIndex) -> Mask:
    """The rows stamped on the day before they traded.

    Berlin's midnight and New York's close are both late evening in UTC. The week tells them
    apart: the first runs from Sunday to Thursday.
    """
    hours = ((written - written.normalize()) / _HOUR).to_numpy()
    late = (hours >= _EARLIEST_MIDNIGHT) & ((hours % 1 == 0) | (hours == _INDIAN_MIDNIGHT))
    times = np.unique(hours[late])
    early = np.zeros(len(written), dtype=bool)
    # A change of clocks moves an exchange's stamps by an hour.
    for group in np.split(times, np.flatnonzero(np.diff(times) > 1) + 1):
        rows = np.isin(hours, group)
        weekday = written.day_of_week[rows]
        as_written, if_moved = np.sum(weekday >= 5), np.sum((weekday + 1) % 7 >= 5)
        # Weeks, months and markets that never close give no such clue, but none closes at 23:00.
        european = 23 in group and group.min() >= 22 and if_moved <= 1.5 * as_written
        on_the_first = rows.any() and (written[rows] + _DAY).is_month_start.all()
        if if_moved <= 0.6 * as_written > 0 or european or (on_the_first and 23 in group):
            early |= rows
    return early
