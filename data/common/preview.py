"""The top of a file as it was written, and what each column was taken for."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Preview:
    file: str
    rows: dict[int, list[str]]
    """The cells of the first rows, by their number from 1."""
    roles: tuple[str, ...]
    """One for each column shown. Empty where reading stopped before it was settled."""
    names: tuple[str, ...]
    """What an option may call each column: its heading, or else its number."""
