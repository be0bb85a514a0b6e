"""Phrases that notes and errors are made of."""

from collections.abc import Iterable, Sequence


def some_names(names: Sequence[str], assets: Iterable[int], most: int = 6) -> str:
    """The names at these positions, such as "KO, PG and 3 more"."""
    picked = [names[i] for i in assets]
    shown = ", ".join(picked[:most])
    return shown if len(picked) <= most else f"{shown} and {len(picked) - most} more"
