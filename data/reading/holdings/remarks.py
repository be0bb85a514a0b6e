"""What a reading of an asset table has to say."""

from dataclasses import dataclass, field


class Doubt(str):
    """A note on something that may have been read wrongly, which a page shows as a warning."""


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    """What was assumed."""
    unexplained: list[str] = field(default_factory=list)
    """What may make the holdings wrong. It stays with the table, and is shown above its orders."""
