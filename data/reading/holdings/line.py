"""A line of a table of assets."""

from dataclasses import dataclass, field
from typing import Literal

from ...common import quoted

HOLDINGS = ("shares", "value", "current_weight")
Kind = Literal["asset", "contract", "cash", "total"]


@dataclass(eq=False)
class Line:
    row: int
    name: str
    """Its ticker, or else its description."""
    cells: list[str]
    account: str
    texts: list[str] = field(default_factory=list)
    """The cells that are neither empty nor a number."""
    figures: dict[str, float] = field(default_factory=dict)
    """By role."""
    numbers: dict[str, float] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    kind: Kind = "asset"
    """A contract is an option, a future or the like, and never the asset that it names."""
    title: str = ""
    """The nearest words that stand alone over it, such as "Short positions"."""
    sector: str = ""
    currency: str = ""
    """Of its value, where the file says."""
    price_currency: str = ""
    """Only where it is another."""

    @property
    def holds(self) -> bool:
        return not self.figures.keys().isdisjoint(HOLDINGS)

    @property
    def has_amount(self) -> bool:
        return "shares" in self.figures or "value" in self.figures

    @property
    def worth(self) -> float | None:
        """Its value. The quantity of cash is its value too."""
        if "value" not in self.figures and self.kind in ("cash", "total"):
            return self.figures.get("shares") if self.kind == "cash" else None
        return self.figures.get("value")

    @property
    def unit_price(self) -> float | None:
        shares = self.figures.get("shares")
        if shares and "value" in self.figures:
            return self.figures["value"] / shares
        return self.figures.get("price")

    @property
    def factor(self) -> float | None:
        """The value over quantity times price, without its sign. None if one is missing."""
        shares, price, value = (self.figures.get(role) for role in ("shares", "price", "value"))
        return abs(value / (shares * price)) if shares and price and value else None

    def __str__(self) -> str:
        return f"row {self.row + 1} ({quoted(self.name or max(self.cells, key=len))})"
