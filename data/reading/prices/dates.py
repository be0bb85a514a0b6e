"""Text to dates. One order of day and month must fit the whole column."""

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from ...common import CHOICES, DataError, UnclearError, days_apart, detect_frequency, quoted
from ..cells.months import month_numbers, month_word
from ..cells.patterns import TIME
from .trading_days import Stamps

_SERIAL_ORIGIN = dt.datetime(1899, 12, 30)
_MATLAB_SERIALS_AHEAD = 693_960
_UNIX_ORIGIN = dt.datetime(1970, 1, 1)
_TIME_AT_END = re.compile(f"{TIME}$")
_IN_FIGURES = re.compile(r"(?:[^\W\d]+\.?,? )?(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d\d|\d{4})\.?")
_ISO_DAY = re.compile(r"(1[7-9]|2[01])\d\d-\d\d-\d\d")
_LETTERS = re.compile(r"[^\W\d]{3,}")
_MONTH_AND_DAY = r"[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)日?"
# How each is spelled, the least year that shows it, and what to add to a year.
_CALENDARS = {
    "Taiwan's calendar": (rf"(?P<year>[7-9]\d|1[0-4]\d){_MONTH_AND_DAY}", 100, 1911),
    "the Buddhist era": (r"(?P<day>\d\d?)[-/.](?P<month>\d\d?)[-/.](?P<year>25\d\d)", 2500, -543),
}
_FIELDS = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}


def read_dates(
    cells: Sequence[str], order: str | None, notes: list[str]
) -> tuple[Stamps, str | None]:
    """The dates, and the order of their fields where the spelling leaves it open."""
    codes, spellings = pd.factorize(np.array(cells, dtype=object))
    if (plain := _in_iso_form(spellings)) is not None:
        return Stamps(plain[codes], np.full(len(codes), np.nan)), None
    written, times, offsets = zip(*(_split_time(text.lower()) for text in spellings), strict=True)
    days = _spell_out(_in_common_era(written, notes))
    in_figures = [bool(_IN_FIGURES.fullmatch(day)) for day in days]
    if any(in_figures):
        order = order or _detect_order(days, notes)
    parsed = [_parse_day(day, order) for day in days]
    if None in parsed:
        bad = quoted(spellings[parsed.index(None)])
        how = f" in {order} order" if order else ""
        raise DataError(
            f"{bad} is not a date{how}. Write it as 2024-01-31, or set another date column."
        )
    local = pd.DatetimeIndex(parsed).as_unit("us") + pd.to_timedelta(times, unit="s")
    if any(in_figures) and not all(in_figures):
        _refuse_half_converted(local)
    stamps = Stamps(local[codes].as_unit("us"), np.array(offsets)[codes])
    return stamps, order if any(in_figures) else None


def _in_iso_form(spellings: Sequence[str]) -> pd.DatetimeIndex | None:
    """The usual case, 2024-01-31, in one call."""
    if not all(map(_ISO_DAY.fullmatch, spellings)):
        return None
    dates = pd.to_datetime(spellings, format="%Y-%m-%d", errors="coerce")
    return None if dates.hasnans else dates.as_unit("us")


def _in_common_era(days: Sequence[str], notes: list[str]) -> Sequence[str]:
    """Taiwan counts its years from 1912, and Thailand from 543 BC."""
    for calendar, (pattern, proof, shift) in _CALENDARS.items():
        found = [re.fullmatch(pattern, day) for day in days]
        dates = [x for x in found if x]
        if len(dates) == len(days) and any(int(x["year"]) >= proof for x in dates):
            year = int(dates[-1]["year"])
            notes.append(f"The years are of {calendar}, so {year} was read as {year + shift}.")
            return [f"{int(x['year']) + shift}-{x['month']}-{x['day']}" for x in dates]
    return days


def _spell_out(days: Sequence[str]) -> Sequence[str]:
    """Settle what only the whole column can: the language of its months, and what a number is."""
    if all(re.fullmatch(r"\d{4}[.,](0[1-9]|1[012]?)(e0)?", day) for day in days):
        # Kept as a number, October loses its zero: 2019.1.
        return [f"{day[:4]}-{day[5:].removesuffix('e0'):0<2}" for day in days]
    if all(re.fullmatch(r"(69|7[0-6])\d{4}(\.\d+(e0)?)?", day) for day in days) and not all(
        re.fullmatch(r"\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])", day) for day in days
    ):
        return [f"{float(day) - _MATLAB_SERIALS_AHEAD:012.6f}" for day in days]
    shapes = [" ".join(_LETTERS.findall(day)) for day in days]
    words = {shape: month_word(shape) for shape in set(shapes)}
    numbers = month_numbers({word for word in words.values() if word})
    months = {shape: numbers[word] for shape, word in words.items() if word}
    return [_mark_month(day, shape, months) for day, shape in zip(days, shapes, strict=True)]


def _mark_month(day: str, shape: str, months: Mapping[str, int]) -> str:
    """The figures of a date that names its month, then that month's number after a #."""
    return " ".join([*re.findall(r"\d+", day), f"#{months[shape]}"]) if shape in months else day


def _split_time(text: str) -> tuple[str, int, float]:
    """The day as text, the time of day in seconds, and the hours ahead of UTC if it says."""
    found = _TIME_AT_END.search(text)
    if not found:
        return text, 0, math.nan
    hour, minute, second, half, zone = found.groups()
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    offset = 0.0 if zone else math.nan
    if zone and zone != "z":
        offset = int(zone[:3]) + int(zone[0] + (zone[3:].lstrip(":") or "0")) / 60
    return text[: found.start()], hours * 3600 + int(minute) * 60 + int(second or 0), offset


def _detect_order(days: Sequence[str], notes: list[str]) -> str:
    readings = {order: [_parse_day(day, order) for day in days] for order in _FIELDS}
    valid = {order: dates for order, dates in readings.items() if None not in dates}
    if not valid:  # the caller names the first cell that the likeliest order cannot read
        return min(readings, key=lambda order: readings[order].count(None))
    if len({tuple(dates) for dates in valid.values()}) == 1:
        return next(iter(valid))
    even = [order for order, dates in valid.items() if _evenly_spaced(pd.DatetimeIndex(dates))]
    if len(even) == 1 and len(set(days)) > 12:
        notes.append(f"Dates were read {even[0]}: only that order spaces them evenly.")
        return even[0]
    example = next(day for day in days if _IN_FIGURES.fullmatch(day))
    raise UnclearError(
        f"Dates such as {quoted(example)} can be read {' or '.join(valid)}. Which is it?",
        "date_order",
        [order for order in CHOICES["date_order"] if order in valid],
    )


def _evenly_spaced(dates: pd.DatetimeIndex) -> bool:
    dates = dates.unique().sort_values()
    gaps = days_apart(dates)
    frequency = detect_frequency(dates)
    return frequency is not None and bool(gaps.max() <= np.median(gaps) + 9)


def _refuse_half_converted(dates: pd.DatetimeIndex) -> None:
    forward = np.mean(days_apart(dates) >= 0)
    if 0 < forward < 1 and len(dates) > 2:
        raise DataError(
            "The dates are spelled in two ways and are out of order, as when a spreadsheet swaps "
            "day and month in some cells. Export them again as 2024-01-31."
        )


def _parse_day(text: str, order: str | None) -> dt.datetime | None:
    try:
        if re.fullmatch(r"\d{5}(\.\d+(e0)?)?", text):
            return _SERIAL_ORIGIN + dt.timedelta(seconds=round(float(text) * 86400))
        if re.fullmatch(r"\d{9,10}|\d{12,13}", text):
            return _UNIX_ORIGIN + dt.timedelta(seconds=int(text) // (1000 if len(text) > 10 else 1))
        year, month, day = _fields(text, order)
        date = dt.datetime(_full_year(year), int(month), int(day))
    except (ValueError, IndexError):
        return None
    return date if 1700 <= date.year <= 2200 else None


def _fields(text: str, order: str | None) -> Sequence[str]:
    """Year, month and day. A month or a quarter is dated by its first day."""
    if found := _IN_FIGURES.fullmatch(text):
        if order == "year-first" and len(found[3]) > 2:
            raise ValueError
        return [found[1 + i] for i in _FIELDS[order or ""]]
    if found := re.fullmatch(r"(\d{4})(\d\d)?(\d\d)?(?:\.0+)?", text):
        return found.groups("1")
    figures = re.findall(r"\d+", text)
    if quarter := re.search(r"q([1-4])", text):
        return text.replace(quarter[0], "").strip("- "), str(3 * int(quarter[1]) - 2), "1"
    if "#" in text:
        month = figures.pop()
        day, year = ["1", *figures] if len(figures) == 1 else figures
        swapped = len(day) == 4 or (order == "year-first" and len(year) < 4 and len(figures) > 1)
        return (day, month, year) if swapped else (year, month, day)
    if len(figures) == 2 and len(figures[1]) == 4:
        figures.reverse()
    if len(figures[0]) != 4 or len(figures) > 3 or re.fullmatch(r"\d+\.\d", text):
        raise ValueError
    return [*figures, "1"][:3]


def _full_year(year: str) -> int:
    """Prices lie in the past, so a two-digit year is the latest one that is not far ahead."""
    if len(year) > 2:
        return int(year)
    latest = dt.date.today().year + 5
    return latest - (latest - int(year)) % 100
