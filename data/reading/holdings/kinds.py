"""A line of a table of assets, and whether it is a holding, cash or a total."""

import re
from dataclasses import dataclass, field

import numpy as np

from ...common import Tickers, quoted
from .headings import CASH, MONEY, PLAIN_TOTAL, TOTAL, unaccented

HOLDINGS = ("shares", "value", "current_weight")


@dataclass
class Line:
    row: int
    name: str
    """Its ticker, or else its description."""
    cells: list[str]
    account: str
    figures: dict[str, float] = field(default_factory=dict)
    """By role."""
    numbers: dict[str, float] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)
    kind: str = "asset"
    """Or "cash", or "total"."""

    @property
    def holds(self) -> bool:
        return any(role in self.figures for role in HOLDINGS)

    @property
    def unit_price(self) -> float | None:
        shares, value = self.figures.get("shares"), self.figures.get("value")
        return value / shares if shares and value is not None else self.figures.get("price")

    def __str__(self) -> str:
        return f"row {self.row + 1} ({quoted(self.name or max(self.cells, key=len))})"


def mark_cash(lines: list[Line], tickers: Tickers, counts_shares: bool) -> None:
    known = [line for line in lines if line.name in tickers and line.name.casefold() != "cash"]
    # Where shares say "Cash" too, the column is the type of the account.
    telling = [
        j for j in range(len(lines[0].cells)) if not any(mentions(x.cells[j], CASH) for x in known)
    ]
    for line in lines:
        priced = line.unit_price is not None and abs(line.unit_price - 1) > 0.02
        texts = [line.cells[j] for j in telling if line.cells[j] not in line.account]
        # CASH and USD are tickers too, but a holding of those has shares and a price.
        at_par = line.unit_price is not None or (counts_shares and "shares" not in line.figures)
        money = mentions(line.name, f"^({MONEY})$") and at_par and not priced
        if line.name in tickers and not money and not _is_own_cash_row(line, tickers):
            continue
        if _is_cash(line, texts, priced, at_par):
            line.kind = "cash"
            _find_stray_amount(line)


def _is_own_cash_row(line: Line, tickers: Tickers) -> bool:
    return line.name.casefold() == "cash" and tickers.readings(line.name)[0] > 0


def _is_cash(line: Line, texts: list[str], priced: bool, at_par: bool) -> bool:
    currency = mentions(line.name, f"^({MONEY})$")
    if priced:  # another currency has its rate for a price
        return currency and line.name.casefold() != "cash" and any(mentions(x, CASH) for x in texts)
    if currency or line.name.endswith("**") or re.fullmatch(r"[A-Z]{3}XX", line.name):
        return True
    # A fund of firms with free cash flow is no cash.
    wording = CASH if at_par else rf"^({CASH})( ?[&(/]| and| balance| account|$)|money market|sweep"
    return any(mentions(text, f"{wording}|^({MONEY}) cash$") for text in (line.name, *texts))


def _find_stray_amount(line: Line) -> None:
    """Some files put the money of a line without shares under another heading."""
    amounts = [x for x in (*line.numbers.values(), line.figures.get("price")) if x]
    if not line.holds and len(set(amounts)) == 1:
        line.figures["value"] = amounts[0]


def mark_totals(lines: list[Line], tickers: Tickers) -> None:
    """A fund can be called Total Bond Market, so such a name must also have the sum above it."""
    for n, line in enumerate(lines):
        if line.name in tickers:
            continue
        labels = [line.name] if line.name else line.cells
        if any(mentions(text, f"^({PLAIN_TOTAL})$") for text in (*labels, line.cells[0])):
            line.kind = "total"
        elif not line.name or mentions(line.name, rf"\b({TOTAL})\b"):
            only_cash = line.kind == "cash" and not mentions(line.name, rf"\b({TOTAL})\b")
            if not only_cash and _sums_up(line, lines[:n], line.kind == "cash"):
                line.kind = "total"


def _sums_up(line: Line, above: list[Line], of_cash: bool) -> bool:
    role = next((r for r in ("value", "current_weight", "shares") if r in line.figures), None)
    if role is None:
        return True
    parts = [x for x in above if x.kind == "cash" or (x.kind == "asset" and not of_cash)]
    sums = np.cumsum([part.figures.get(role, 0.0) for part in reversed(parts)])
    return bool(np.isclose(sums, line.figures[role], rtol=1e-3).any())


def mentions(text: str, pattern: str) -> bool:
    return bool(re.search(pattern, unaccented(text)))
