"""From a source to a table of returns in one call."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from .cleaning.clean import clean
from .options import Cleaning, Reading
from .reading.files import open_files
from .reading.read import read_files
from .sample import SAMPLE_START, sample_panel
from .table import ReturnsTable


def load_files(paths: str | Path | Sequence[str | Path], **options: Any) -> ReturnsTable:
    """Read files, join them on date and clean them.

    `options` are the fields of `Reading` and `Cleaning`, such as `frequency="weekly"`.
    """
    reading = Reading(**{f.name: options.pop(f.name) for f in fields(Reading) if f.name in options})
    files = open_files([paths] if isinstance(paths, str | Path) else paths)
    return clean(read_files(files, reading), Cleaning(**options))


def load_sample(**options: Any) -> ReturnsTable:
    """Twenty stocks, by default from 2013 to 2022. `options` are the fields of `Cleaning`."""
    if not options.get("start") and not options.get("end"):
        options["start"] = SAMPLE_START
    return clean(sample_panel(), Cleaning(**options))
