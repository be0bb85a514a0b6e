"""What reading a file turns up besides its numbers."""

from dataclasses import dataclass, field


@dataclass
class Findings:
    notes: list[str] = field(default_factory=list)
    detected: list[str] = field(default_factory=list)
    fields: list[str] = field(default_factory=list)
    with_percent_sign: set[str] = field(default_factory=set)
    long: bool = False
