"""What reading a file turns up besides its numbers."""

from dataclasses import dataclass, field

from ...common import Beside
from .grid import Grid


@dataclass
class Findings:
    notes: list[str] = field(default_factory=list)
    detected: list[str] = field(default_factory=list)
    fields: list[str] = field(default_factory=list)
    chosen_field: str = ""
    with_percent_sign: set[str] = field(default_factory=set)
    long: bool = False
    currencies: dict[str, str] = field(default_factory=dict)
    clocks: dict[str, float] = field(default_factory=dict)
    beside: Beside = field(default_factory=Beside)

    # For the preview, and filled in as far as reading gets. Columns count from 0.
    grid: Grid | None = None
    first_row: int = 0
    headings: dict[int, str] = field(default_factory=dict)
    roles: dict[int, str] = field(default_factory=dict)
