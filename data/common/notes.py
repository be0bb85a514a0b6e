"""Notes that carry more than their text, and losses that deserve more than a note."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import pandas as pd

from .wording import places, when


class Note(str):
    """A plain note to whoever prints it. A page can show its `headline` over its `details`."""

    headline: str
    details: pd.DataFrame | None
    dropped: Mapping[str, str]
    """The assets that it removed, each with the words that follow "dropped for"."""

    def __new__(
        cls,
        text: str,
        headline: str = "",
        details: pd.DataFrame | None = None,
        dropped: Mapping[str, str] | None = None,
    ) -> Self:
        note = super().__new__(cls, text)
        note.headline, note.details, note.dropped = headline, details, dropped or {}
        return note


class Urgent(str):
    """A note that comes before the results, which mean little without it."""


def note_on(headline: str, marked: pd.DataFrame, joint: str = ": ") -> Note:
    """A note on the cells where `marked` is true, with a row of details for each asset."""
    cells = marked.to_numpy()
    hit = cells.any(axis=0)
    first, last = cells.argmax(axis=0)[hit], len(cells) - 1 - cells[::-1].argmax(axis=0)[hit]
    details = pd.DataFrame(
        {
            "Asset": marked.columns[hit],
            "Rows": cells.sum(axis=0)[hit],
            "First": list(map(when, marked.index[first])),
            "Last": list(map(when, marked.index[last])),
        }
    ).sort_values("Rows", ascending=False, kind="stable")
    return Note(f"{headline}{joint}{places(marked)}.", headline, details)


@dataclass(frozen=True)
class Caution:
    """A flaw that every page should show, with the cleaning that mends it, if any does."""

    problem: str
    action: str = ""
    remedy: Mapping[str, str] = field(default_factory=dict)
    """Fields of `Cleaning`, with their values."""
    severe: bool = False
    """Almost nothing of the data is left."""
    all_rows: int = 0
    """Of ragged data: the rows that a backtest on the changing universe would use."""
