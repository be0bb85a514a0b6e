"""Phrases that notes and errors are made of."""

from collections.abc import Iterable

import pandas as pd

MOST_ASSETS = 30
MOST_ROWS = 3


def count(n: int, noun: str) -> str:
    return f"{n:,} {noun}" if n == 1 else f"{n:,} {noun}s"


def listed(items: Iterable[object], most: int = MOST_ASSETS) -> str:
    texts = [str(item) for item in items]
    shown = ", ".join(texts[:most])
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most:,} more"


def quoted(cell: str) -> str:
    return f'"{cell}"' if len(cell) <= 40 else f'"{cell[:40]}…"'


def when(label: object) -> str:
    """A row's date, or its number where there are no dates."""
    if isinstance(label, pd.Timestamp):
        return label.strftime("%Y-%m-%d" if label == label.normalize() else "%Y-%m-%d %H:%M")
    return f"row {label}"


def rows(labels: pd.Index) -> str:
    if len(labels) <= MOST_ROWS:
        return ", ".join(when(label) for label in labels)
    return f"{len(labels):,} rows between {when(labels[0])} and {when(labels[-1])}"


def places(marked: pd.DataFrame) -> str:
    """The assets and rows where `marked` is true, the most affected asset first."""
    totals = marked.sum()
    names = totals[totals > 0].sort_values(ascending=False, kind="stable").index
    return listed(
        f"{name} ({rows(marked.index[marked[name]])})" if i < MOST_ASSETS else name
        for i, name in enumerate(names)
    )
