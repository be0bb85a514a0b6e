"""Several tables side by side, matched by date."""

from collections.abc import Sequence

import pandas as pd

from ...common import DataError, check_size, listed
from .columns import distinct


def join_on_date(frames: Sequence[pd.DataFrame], notes: list[str]) -> pd.DataFrame:
    """An asset that comes twice is one series if its parts agree, as in one file per year."""
    if len(frames) == 1:
        return frames[0]
    if not all(isinstance(frame.index, pd.DatetimeIndex) for frame in frames):
        raise DataError("Files are joined on date, and not all have dates. Add them, or load one.")
    names: list[str] = []
    series: list[pd.Series] = []
    position: dict[str, int] = {}
    continued: dict[str, None] = {}
    for name, column in (item for frame in frames for item in frame.items()):
        if name in position and _agree(series[position[name]], column):
            series[position[name]] = series[position[name]].combine_first(column)
            continued[name] = None
        else:
            position.setdefault(name, len(names))
            names.append(name)
            series.append(column)
    if continued:
        notes.append(f"Series found in several files were pieced together: {listed(continued)}.")
    dates = frames[0].index.append([frame.index for frame in frames[1:]]).unique().sort_values()
    check_size(len(dates), len(names))
    aligned = (column.reindex(dates).to_numpy() for column in series)
    return pd.DataFrame(dict(zip(distinct(names, notes), aligned, strict=True)), dates)


def _agree(first: pd.Series, second: pd.Series) -> bool:
    first, second = first.dropna().align(second.dropna(), join="inner")
    return bool(((first - second).abs() <= 1e-6 * first.abs()).all())
