"""What a user can say about reading and cleaning. None always means "detect it"."""

import datetime as dt
from dataclasses import dataclass

from .errors import DataError
from .table import Kind

PERIODS_PER_YEAR = {"daily": 252, "weekly": 52, "monthly": 12, "quarterly": 4, "yearly": 1}
SEPARATORS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
CHOICES = {
    "kind": ("prices", "returns", "percent"),
    "moments": ("percent", "fraction", "mixed"),
    "frequency": tuple(PERIODS_PER_YEAR),
    "date_order": ("day-first", "month-first", "year-first"),
    "decimal": ("point", "comma"),
    "separator": tuple(SEPARATORS),
    "header": ("yes", "no"),
    "resample": ("weekly", "monthly"),
    "jumps": ("repair", "keep", "drop-rows", "drop-assets"),
    "ragged": ("common-window", "drop-assets"),
}
ALL_COLUMNS = "all"


@dataclass(frozen=True)
class Reading:
    kind: Kind | None = None
    frequency: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    separator: str | None = None
    encoding: str | None = None
    header: str | None = None
    table: str | None = None
    """The name of a sheet or a table, or its number from 1."""
    column: str | None = None
    """The field to use where an asset has several, or "all" if every column is an asset."""
    date_column: str | None = None
    """Its heading, or its number from 1."""
    key_column: str | None = None
    """The column that names the asset of each row: its heading, or its number from 1."""
    header_row: int | None = None
    """The row that names the columns, from 1. What is above it is ignored."""
    moments: str | None = None
    """The units of a file of means and covariances, which are never detected. "mixed" has means
    and volatilities in percent, and covariances in fractions."""

    def __post_init__(self) -> None:
        _check_choices(self)
        if self.header_row is not None and self.header_row < 1:
            raise DataError("Rows are counted from 1. Give a header row of 1 or more.")
        if self.header_row and self.header == "no":
            raise DataError("A header row is given, but so is no header. Leave out one of them.")


@dataclass(frozen=True)
class Cleaning:
    start: dt.date | None = None
    end: dt.date | None = None
    resample: str | None = None
    assets: tuple[str, ...] = ()
    """Keep only these. Empty keeps all."""
    drop: tuple[str, ...] = ()
    drop_index: bool = False
    min_coverage: float = 50
    """Percent of the rows in which an asset must have a value."""
    max_gap: int | None = None
    """The longest run of missing prices to bridge: by default 5 in daily data, else 0."""
    jumps: str = "repair"
    ragged: str = "common-window"
    """Or "drop-assets", to first drop the few assets that cost the others the most history."""
    changing_universe: bool = False
    """Cut no row and drop no asset for its gaps. The table then serves only a backtest."""

    def __post_init__(self) -> None:
        _check_choices(self)
        if not 0 <= self.min_coverage <= 100:
            raise DataError("The least coverage is a percentage: give 0 to 100.")
        if self.max_gap is not None and self.max_gap < 0:
            raise DataError("The longest gap to bridge cannot be negative: give 0 or more rows.")
        if self.start and self.end and self.start > self.end:
            raise DataError(f"The start, {self.start}, is after the end, {self.end}. Swap them.")


def _check_choices(options: Reading | Cleaning) -> None:
    for name, value in vars(options).items():
        if name in CHOICES and value is not None and value not in CHOICES[name]:
            raise DataError(f"Unknown {name} {value!r}. Choose from {', '.join(CHOICES[name])}.")
