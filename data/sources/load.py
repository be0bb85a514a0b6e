"""From a source to a table of returns in one call."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from ..cleaning import clean
from ..common import Cleaning, Reading, ReturnsTable
from ..reading import open_files, read_files
from .sample import SAMPLE_START, sample_panel


def load_files(paths: str | Path | Sequence[str | Path], **options: Any) -> ReturnsTable:
    """Read files, join them on date and clean them.

    `options` are the fields of `Reading` and `Cleaning`, such as `frequency="weekly"`. The
    result has simple returns in percent, rows × assets, and notes on all that was changed.

    >>> load_files("prices.csv", resample="monthly").periods_per_year
    12
    """
    reading = Reading(**{f.name: options.pop(f.name) for f in fields(Reading) if f.name in options})
    files = open_files([paths] if isinstance(paths, str | Path) else paths)
    return clean(read_files(files, reading), Cleaning(**options))


def load_sample(**options: Any) -> ReturnsTable:
    """Twenty stocks, by default from 2013 to 2022. `options` are the fields of `Cleaning`.

    The result has daily simple returns in percent, rows × assets.

    >>> load_sample(assets=("KO", "PG")).returns.shape
    (2515, 2)
    """
    if not options.get("start") and not options.get("end"):
        options["start"] = SAMPLE_START
    return clean(sample_panel(), Cleaning(**options))
