"""What all results share: notes, and one layout that reads as text and as HTML."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import pandas as pd

from sparse_frontier.data.common import Urgent

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True)
class Grid:
    """Rows of text. `align` has a `<` or a `>` for each column, and the first rows may be heads."""

    rows: Sequence[Sequence[str]]
    align: str
    heads: int = 1

    @classmethod
    def of(cls, frame: pd.DataFrame) -> "Grid":
        """A table of texts, with its first column to the left and the others to the right."""
        rows = [list(frame.columns), *frame.to_numpy().tolist()]
        return cls(rows, "<".ljust(frame.shape[1], ">"))

    def __str__(self) -> str:
        widths = [max(map(len, column)) for column in zip(*self.rows, strict=True)]
        lines = []
        for row in self.rows:
            cells = zip(row, self.align, widths, strict=True)
            lines.append("  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip())
        return "\n".join(lines)

    def html(self) -> str:
        sides = ["left" if side == "<" else "right" for side in self.align]
        lines = []
        for i, row in enumerate(self.rows):
            tag = "th" if i < self.heads else "td"
            cells = (
                f'<{tag} style="text-align: {side}">{escape(cell)}</{tag}>'
                for cell, side in zip(row, sides, strict=True)
            )
            lines.append(f"<tr>{''.join(cells)}</tr>")
        return f'<table style="margin: 0 0 1em">{"".join(lines)}</table>'


Block = str | Grid


class Result(ABC):
    """What a method of `Study` returns. Printed, it is the text of the command of that name."""

    notes: tuple[str, ...]
    """Everything that was assumed or changed on the way, and every warning."""

    @property
    @abstractmethod
    def table(self) -> pd.DataFrame:
        """The main figures, as numbers."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """The JSON object of the command."""

    def plot(self) -> "Figure":
        """The dashboard's chart of this result."""
        from sparse_frontier.charts.theme import standalone

        return standalone(self._figure())

    @abstractmethod
    def _figure(self) -> "Figure":
        """It imports its chart itself, so that a command that draws none never loads Plotly."""

    @abstractmethod
    def _blocks(self) -> Iterable[Block]:
        """The paragraphs and tables that a reader sees, without the notes."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notes without which the figures mean little."""
        return tuple(note for note in self.notes if isinstance(note, Urgent))

    def __repr__(self) -> str:
        first = "\n".join(f"Warning: {note}" for note in self.warnings)
        last = "\n".join(f"Note: {note}" for note in self.notes if note not in self.warnings)
        return "\n\n".join(filter(None, [first, *map(str, self._blocks()), last]))

    def _repr_html_(self) -> str:
        parts = [f"<p><strong>Warning:</strong> {escape(note)}</p>" for note in self.warnings]
        for block in filter(None, self._blocks()):
            if isinstance(block, Grid):
                parts.append(block.html())
            else:
                parts.append(f'<p style="white-space: pre-line">{escape(block)}</p>')
        notes = [f"<li>{escape(note)}</li>" for note in self.notes if note not in self.warnings]
        parts.append(f'<ul style="font-size: smaller">{"".join(notes)}</ul>')
        # The classes keep a notebook from setting text between two dollar signs as a formula.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
