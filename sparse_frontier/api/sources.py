"""From what a `Study` was given to its table of returns and its asset table."""

import datetime as dt
import io
import os
from collections.abc import Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from sparse_frontier.api.keywords import DATA_KEYWORDS, read_options, read_value
from sparse_frontier.data import DataError, ReturnsTable, load_sample
from sparse_frontier.data.cleaning import clean
from sparse_frontier.data.common import (
    AssetTable,
    Caution,
    Cleaning,
    Reading,
    UnclearError,
    Urgent,
    listed,
)
from sparse_frontier.data.reading import File, open_files, read_asset_table, read_files
from sparse_frontier.study.options import AssetFileOptions, Figure, Switch, Whole
from sparse_frontier.study.sharing.keywords import Keywords, Spelling

PathLike: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = pd.DataFrame | pd.Series | ReturnsTable | PathLike | Sequence[PathLike]
SAMPLE = "sample"
# Of the keywords for reading and cleaning that are not texts, lists or dates.
_KINDS = {
    "header_row": Whole(1),
    "max_gap": Whole(0),
    "min_coverage": Figure(0, 100),
    "drop_index": Switch(),
    "changing_universe": Switch(),
}


def hold(source: Source) -> ReturnsTable | list[File] | None:
    """The source as it is now, so that later edits to it change nothing. None is the sample."""
    if isinstance(source, ReturnsTable):
        return source
    if isinstance(source, pd.DataFrame | pd.Series | np.ndarray) and source.ndim in (1, 2):
        return [_as_file(pd.DataFrame(source), "DataFrame")]
    paths: Any = [source] if isinstance(source, str | os.PathLike) else source
    if isinstance(paths, Iterator):  # as from `Path.glob`
        paths = list(paths)
    if not (isinstance(paths, Sequence) and all(isinstance(x, str | os.PathLike) for x in paths)):
        raise TypeError(
            f"A Study cannot read a {type(source).__name__}. Give a DataFrame with a column for "
            f"each asset, a path, a list of paths, or {SAMPLE!r}."
        )
    if not paths:
        raise DataError("The list of files is empty. Give at least one path.")
    if list(paths) == [SAMPLE] and not Path(SAMPLE).is_file():
        return None
    return open_files([path_of(path) for path in paths])


def path_of(file: PathLike, what: str = "file") -> Path:
    """With `~` for the home folder, as pandas takes it. `what` names the argument in an error."""
    if not isinstance(file, str | os.PathLike):
        raise TypeError(f"{what} must be a path, not of the type {type(file).__name__}.")
    return Path(os.path.expanduser(file))  # noqa: PTH111 (pathlib's raises on a name like ~$a.xlsx)


def _as_file(frame: pd.DataFrame, name: str) -> File:
    """So that a frame meets the same checks as a file. Parquet keeps every digit."""
    if isinstance(frame.index, pd.PeriodIndex):
        frame = frame.set_axis(frame.index.to_timestamp(how="end").normalize())
    if frame.columns.nlevels == 1:
        unnamed = frame.columns.equals(pd.RangeIndex(frame.shape[1]))
        frame = frame.rename(columns="Asset {}".format if unnamed else str)
    content = io.BytesIO()
    try:
        frame.to_parquet(content)
    except (ValueError, TypeError, NotImplementedError):  # repeated names, or mixed types
        with_index = not isinstance(frame.index, pd.RangeIndex)
        return File(name, frame.to_csv(index=with_index).encode())
    return File(name, content.getvalue(), from_frame=True)


def load_table(
    held: ReturnsTable | list[File] | None, keywords: Keywords, spelling: Spelling
) -> ReturnsTable:
    """`held` is what `hold` gave. Of the keywords, those for reading and cleaning are used."""
    reading = _given(keywords, Reading)
    cleaning = _given(keywords, Cleaning)
    if isinstance(held, ReturnsTable):
        if stray := [*reading, *cleaning.keys() - {"changing_universe"}]:
            raise DataError(f"A ReturnsTable is already read and clean. Leave out {stray[0]}.")
        return held
    try:
        if held is not None:
            if held[0].from_frame:  # whose names may be numbers, as Tokyo's tickers are
                reading.setdefault("header", "yes")
            return clean(read_files(held, Reading(**reading)), Cleaning(**cleaning))
        if not reading.items() <= {"kind": "prices", "frequency": "daily"}.items():
            raise DataError("The sample is daily prices. Leave out the options for reading files.")
        return load_sample(**cleaning)
    except UnclearError as error:
        raise _asking(error, spelling) from None


def data_keywords(keywords: Keywords) -> Keywords:
    """Those that decide the table of returns, as `Reading` and `Cleaning` take them."""
    given = {name: keywords.get(name) for name in DATA_KEYWORDS}
    return {name: _data_value(name, x) for name, x in given.items() if x is not None}


def _given(keywords: Keywords, options: type[Reading | Cleaning]) -> Keywords:
    names = {field.name for field in fields(options)}
    return {name: value for name, value in data_keywords(keywords).items() if name in names}


def _data_value(name: str, value: Any) -> Any:
    if name in ("start", "end"):
        try:
            return dt.date.fromisoformat(str(value)[:10])
        except ValueError:
            raise DataError(f"Write {name} as a date like 2024-01-31, not {value!r}.") from None
    if name in ("assets", "drop"):
        return tuple(map(str, value)) if pd.api.types.is_list_like(value) else (str(value),)
    if name in _KINDS:
        return read_value(name, _KINDS[name], value, DataError)
    return str(value)


def hold_assets(given: Any) -> AssetTable | File:
    """The asset table's file as it is now. A Series is named for what it holds, such as shares."""
    if isinstance(given, AssetTable | File):
        return given
    if isinstance(given, str | os.PathLike):
        return open_files([path_of(given)])[0]
    if isinstance(given, pd.Series) and isinstance(given.name, str):
        # Its index names the assets, even if they are numbers, as Tokyo's are.
        given = given.rename(index=str).to_frame()
    if not isinstance(given, pd.DataFrame):
        raise TypeError(
            "asset_table must be a path, a DataFrame with a row for each asset, or a Series that "
            "is named for its contents, such as pd.Series({'KO': 120}, name='shares')."
        )
    if not pd.api.types.is_integer_dtype(given.index):
        names = [name or "asset" for name in given.index.names]
        given = given.reset_index(names=names, allow_duplicates=True)
    return _as_file(given.reset_index(drop=True), "asset_table")


def load_assets(
    held: AssetTable | File, keywords: Keywords, table: ReturnsTable, spelling: Spelling
) -> tuple[AssetTable, tuple[str, ...]]:
    """The asset table, and notes on how it was read."""
    if isinstance(held, AssetTable):
        return held, ()
    reading = read_options(AssetFileOptions, keywords).reading
    try:
        assets, notes = read_asset_table(held, table.names, reading, table.quotes)
    except UnclearError as error:
        raise _asking(error, spelling) from None
    return assets, tuple(notes)


def _asking(error: UnclearError, spelling: Spelling) -> UnclearError:
    option = spelling.name(error.option)
    if error.option == "asset_column":
        option = spelling.wanted(error.option, "ROLE=HEADING")
    if len(error.choices) == 1 and error.option != "asset_column":
        advice = spelling.given(error.option, error.choices[0])
    else:
        advice = f"{option} with one of: {listed(error.choices)}"
    return UnclearError(f"{error} Pass {advice}.", error.option, error.choices)


def caution_text(caution: Caution, spelling: Spelling) -> str:
    """A flaw in the data, with the options that mend it."""
    parts = [caution.problem]
    if caution.all_rows:
        switch = spelling.given("changing_universe", True)
        parts.append(f"A backtest keeps all {caution.all_rows:,} dates with {switch}.")
    if caution.remedy:
        parts.append(f"{caution.action}: pass {spelling.changes(caution.remedy)}.")
    text = " ".join(parts)
    return Urgent(text) if caution.severe else text
