"""The sidebar: which part of the data to use, how to clean it, and how to read its files."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from sparse_frontier.data import DataError
from sparse_frontier.data.common import ALL_COLUMNS, CHOICES, Cleaning, Panel, Reading
from sparse_frontier.ui.frame.data_line import load
from sparse_frontier.ui.state.loading import (
    fail,
    last_failure,
    new_source_on_hold,
    request_in_use,
    revision,
)

WORDS = {
    "prices": "Prices",
    "returns": "Returns (0.01 is 1%)",
    "percent": "Percent returns (1 is 1%)",
    "day-first": "Day first (31/01/24)",
    "month-first": "Month first (01/31/24)",
    "year-first": "Year first (24/01/31)",
    "repair": "Repair clear errors",
    "keep": "Keep everything",
    "drop-rows": "Repair, then drop rows",
    "drop-assets": "Repair, then drop assets",
}
RAGGED_WORDS = {
    "common-window": "Cut all to common dates",
    "drop-assets": "Drop the costliest assets",
}
MOMENTS_WORDS = {
    "percent": "Percent (volatility 20, variance 400)",
    "fraction": "Fractions (volatility 0.2, variance 0.04)",
    "mixed": "Mixed (volatility 20, variance 0.04)",
}
READING_LABELS = {
    "kind": "Kind of values",
    "moments": "Units of a matrix with means",
    "frequency": "Frequency",
    "table": "Table or sheet",
    "column": "Column",
    "date_column": "Date column",
    "key_column": "Key column, with each row's asset",
    "date_order": "Date order",
    "decimal": "Decimal mark",
    "separator": "Separator",
    "header": "Has a header",
    "encoding": "Encoding",
}
_FOR_MOMENTS = ("moments", "frequency", "decimal", "separator", "encoding")
ENCODINGS = ("utf-8", "utf-16", "cp1250", "cp1251", "cp1252", "cp1254", "cp932", "gb18030", "cp949")


def choice_label(option: str, choice: str) -> str:
    if option == "ragged":
        return RAGGED_WORDS[choice]
    if option == "moments":
        return MOMENTS_WORDS[choice]
    return WORDS.get(choice, choice.capitalize()) if option in CHOICES else choice


def draw_settings() -> None:
    on_hold = new_source_on_hold()
    request = on_hold or request_in_use()
    if request.panel is None and request.reader is None:
        st.caption("A simulated market needs no reading or cleaning.")
        return
    options: dict[str, Any] = {}
    with st.form(_key("settings"), border=False):
        st.subheader("Settings for the new data" if on_hold else "Settings", anchor=False)
        if request.panel:
            options |= _dates(request.panel, request.cleaning)
            options |= _assets(request.panel, request.cleaning)
        if request.panel and not request.panel.moments:
            with st.expander("Cleaning"):
                options |= _cleaning(request.cleaning)
        if request.reader:
            with st.expander(
                "Reading", expanded=request.panel is None or bool(request.panel.moments)
            ):
                options |= _reading(request.panel, request.reading)
        applied = st.form_submit_button("Apply", type="primary", width="stretch", key=_key("apply"))
    if applied:
        try:
            load(request.changed(**options))
        except DataError as error:
            fail(error, on_hold)
        st.rerun()


def _key(name: str) -> str:
    return f"data {name} {revision()}"


def _dates(panel: Panel, cleaning: Cleaning) -> dict[str, Any]:
    if not panel.dated:
        return {}
    first, last = (pd.Timestamp(day).date() for day in panel.values.index[[0, -1]])
    chosen = {}
    for column, name, label, whole in zip(
        st.columns(2), ("start", "end"), ("From", "To"), (first, last), strict=True
    ):
        day = min(max(getattr(cleaning, name) or whole, first), last)
        day = column.date_input(label, day, first, last, key=_key(name), format="YYYY-MM-DD")
        chosen[name] = None if day == whole else day
    return chosen | _select("resample", "Resample", CHOICES["resample"], cleaning.resample, "No")


def _assets(panel: Panel, cleaning: Cleaning) -> dict[str, Any]:
    names = list(panel.values.columns)
    chosen: dict[str, Any] = {}
    for name, label, empty in (("assets", "Use only", "All assets"), ("drop", "Leave out", "None")):
        default = [asset for asset in getattr(cleaning, name) if asset in names]
        chosen[name] = tuple(
            st.multiselect(label, names, default, key=_key(name), placeholder=empty)
        )
    return chosen


def _cleaning(cleaning: Cleaning) -> dict[str, Any]:
    return {
        "min_coverage": st.slider(
            "Min coverage",
            0,
            100,
            int(cleaning.min_coverage),
            format="%d%%",
            key=_key("min_coverage"),
            help="Assets with values in fewer of the rows are dropped. The rest are cut to their "
            "common dates, so a higher figure keeps fewer assets and more dates.",
        ),
        "ragged": st.selectbox(
            "Late starts and early ends",
            CHOICES["ragged"],
            CHOICES["ragged"].index(cleaning.ragged),
            RAGGED_WORDS.__getitem__,
            key=_key("ragged"),
            help="Every asset needs a return in every row. The costliest assets are those that "
            "end early, and the fewest others whose dropping keeps nine rows in ten.",
        ),
        "max_gap": st.number_input(
            "Longest gap to bridge, in rows",
            0,
            20,
            cleaning.max_gap,
            key=_key("max_gap"),
            placeholder="5 if daily, else 0",
            help="The last price is carried over shorter gaps. Longer ones lose their rows.",
        ),
        "jumps": st.selectbox(
            "Jumps",
            CHOICES["jumps"],
            CHOICES["jumps"].index(cleaning.jumps),
            WORDS.__getitem__,
            key=_key("jumps"),
            help="Clear errors are 100-fold jumps and spikes that undo themselves. Other large "
            "moves may be real: they are named, and dropped only if you say so.",
        ),
        "drop_index": st.checkbox(
            "Drop the index, if it is a column", cleaning.drop_index, key=_key("drop_index")
        ),
    }


def _reading(panel: Panel | None, reading: Reading) -> dict[str, Any]:
    choices: dict[str, Sequence[str]] = {**CHOICES, "encoding": ENCODINGS}
    if panel and len(panel.tables) > 1:
        choices["table"] = panel.tables
    if panel and (len(panel.fields) > 1 or reading.column):
        choices["column"] = (*panel.fields, ALL_COLUMNS)
    if columns := _columns(panel):
        choices |= {"date_column": columns, "key_column": columns}
        choices["column"] = choices.get("column", (*columns, ALL_COLUMNS))
    chosen: dict[str, Any] = {}
    if reading.moments:
        choices = {name: choices[name] for name in _FOR_MOMENTS}
    else:
        chosen["header_row"] = st.number_input(
            "Header row", 1, None, reading.header_row, key=_key("header_row"), placeholder="Detect"
        )
    for name, label in READING_LABELS.items():
        if name in choices or getattr(reading, name):
            unset = "Not stated" if name == "moments" else "Detect"
            chosen |= _select(name, label, choices.get(name, ()), getattr(reading, name), unset)
    return chosen


def _columns(panel: Panel | None) -> tuple[str, ...]:
    """What the first file's columns are called, even if it could not be read."""
    if panel and panel.previews:
        return panel.previews[0].names
    failure = last_failure()
    return failure.error.preview.names if failure and failure.error.preview else ()


def _select(
    name: str, label: str, choices: Sequence[str], value: str | None, unset: str
) -> dict[str, Any]:
    options = list(dict.fromkeys(["", *choices, value or ""]))
    chosen = st.selectbox(
        label,
        options,
        options.index(value or ""),
        lambda choice: choice_label(name, choice) if choice else unset,
        key=_key(name),
    )
    return {name: chosen or None}
