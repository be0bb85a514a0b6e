"""What a command prints."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import pandas as pd

from sparse_frontier.data.common import Urgent


@dataclass(frozen=True)
class Report:
    """`payload` is printed with `--json`, and `text` without."""

    payload: dict[str, object]
    text: str


def text_table(rows: Sequence[Sequence[str]], align: str) -> str:
    """Rows in aligned columns. `align` has a `<` or a `>` for each column."""
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True)
        )
        for row in rows
    )
    return "\n".join(line.rstrip() for line in lines)


def frame_text(frame: pd.DataFrame) -> str:
    """A table of texts, with its first column to the left and the others to the right."""
    rows = [list(frame.columns), *frame.to_numpy().tolist()]
    return text_table(rows, "<" + ">" * (frame.shape[1] - 1))


def with_notes(text: str, notes: Iterable[str]) -> str:
    lines = [(isinstance(note, Urgent), note) for note in notes]
    first = "\n".join(f"Warning: {note}" for urgent, note in lines if urgent)
    last = "\n".join(f"Note: {note}" for urgent, note in lines if not urgent)
    return "\n\n".join(filter(None, [first, text, last]))
