"""Facts about each asset that prices do not hold: its groups, limits and current position."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace

from .currencies import is_currency
from .errors import DataError
from .spelling import Tickers

GROUP_SEPARATOR = ";"
CASH = "cash"


@dataclass(frozen=True)
class AssetRow:
    """Weights are in percent of wealth, and the return in percent a year. None is not given."""

    asset: str
    sector: str | None = None  # several groups have semicolons between them
    min_weight: float | None = None
    max_weight: float | None = None
    current_weight: float | None = None
    shares: float | None = None  # in a row named "cash", an amount of money
    expected_return: float | None = None
    lower_bound: float | None = None  # signed, and in force whether or not the asset is held
    upper_bound: float | None = None
    market_weight: float | None = None  # a market cap or a benchmark's weight, on any scale
    value: float | None = None  # of the holding in money, as its file gives it
    numbers: tuple[tuple[str, float], ...] = ()  # other columns by heading, in their own units
    labels: tuple[tuple[str, str], ...] = ()
    multiplier: float | None = None  # value over shares times price: 0.01 for a bond's face value
    currency: str | None = None  # of its value, or of the cash; None is the user's own
    price_currency: str | None = None  # where the file has converted the value from another

    def __post_init__(self) -> None:
        for heading, figure in self.numbers:
            if not abs(figure) < 1e30:
                raise DataError(f"The {heading} of {self.asset} is not a number. Correct it.")
        for column in FIGURES:
            value, label = getattr(self, column), column.replace("_", " ")
            if value is not None and not abs(value) < (1e30 if column == "market_weight" else 1e15):
                raise DataError(f"The {label} of {self.asset} is not a number. Correct it.")
            if value is not None and value < 0 and column in ("min_weight", "max_weight"):
                raise DataError(
                    f"The {label} of {self.asset} is negative. Give the size of the position: it "
                    "applies to purchases and to short sales alike. A lower bound can be negative."
                )
        if (self.market_weight or 0.0) < 0:
            raise DataError(f"The market weight of {self.asset} is negative. Correct it.")
        if self.multiplier is not None and self.multiplier <= 0:
            raise DataError(f"The multiplier of {self.asset} must be above zero. Correct it.")
        if not all(is_currency(code) for code in (self.currency, self.price_currency) if code):
            raise DataError(f"The currency of {self.asset} is unknown. Give a code, such as USD.")
        least, most = self.lower_bound, self.upper_bound
        if least is not None and most is not None and least > most:
            raise DataError(
                f"The lower bound of {self.asset} is above its upper bound. Change one of them."
            )

    @property
    def groups(self) -> list[str]:
        return groups_in(self.sector or "")

    @property
    def is_cash(self) -> bool:
        """Whether it is named cash, or as "cash USD" is, for one of several currencies."""
        name = self.asset.strip("()")
        return name.casefold() == CASH or (name.startswith("cash ") and is_currency(name[5:]))


EXTRAS = ("numbers", "labels")
COLUMNS = tuple(field.name for field in fields(AssetRow) if field.name not in EXTRAS)
_TEXTS = ("asset", "sector", "currency", "price_currency")
FIGURES = tuple(name for name in COLUMNS if name not in _TEXTS)
# As the editor shows them. They are read before any others, so its download can be uploaded again.
HEADINGS = {
    "asset": "Asset",
    "shares": "Shares",
    "value": "Market value",
    "current_weight": "Current (%)",
    "sector": "Sector",
    "min_weight": "Min (%)",
    "max_weight": "Max (%)",
    "lower_bound": "Lower bound (%)",
    "upper_bound": "Upper bound (%)",
    "expected_return": "Expected return (%)",
    "market_weight": "Market weight",
    "currency": "Currency of value",
    "price_currency": "Currency of price",
    "multiplier": "Multiplier",
}


@dataclass(frozen=True)
class AssetTable:
    rows: tuple[AssetRow, ...] = ()
    total: float | None = None  # of the holdings and cash, as their file gives it
    unexplained: tuple[str, ...] = ()  # sentences on what in that file could not be accounted for

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, name: str) -> dict[str, float]:
        """One of `FIGURES`, for the assets that have it."""
        return {r.asset: value for r in self.rows if (value := getattr(r, name)) is not None}

    def numbers(self) -> dict[str, dict[str, float]]:
        """Each other numeric column, for the assets that have a figure in it."""
        columns: dict[str, dict[str, float]] = {}
        for row in self.rows:
            for heading, figure in row.numbers:
                columns.setdefault(heading, {})[row.asset] = figure
        return columns

    def labels(self) -> dict[str, dict[str, list[str]]]:
        """Each other text column, with the assets of each of its values."""
        cells: dict[str, list[tuple[str, str]]] = {}
        for row in self.rows:
            for heading, text in row.labels:
                cells.setdefault(heading, []).extend((x, row.asset) for x in groups_in(text))
        return {heading: _members(pairs) for heading, pairs in cells.items() if pairs}

    def matched(self, names: Sequence[str]) -> tuple["AssetTable", list[str]]:
        """The rows of these assets, spelled as they are, and the names of the other rows.

        Letter case does not count, nor the mark before a share class, nor an exchange that only one
        side names, as long as only one reading fits. A row for cash is kept.
        """
        spelled = Tickers(names).match(
            r.asset for r in self.rows if not r.is_cash or r.asset in names
        )
        kept = (
            replace(row, asset=spelled.get(row.asset, row.asset))
            for row in self.rows
            if row.asset in spelled or row.is_cash
        )
        unknown = [row.asset for row in self.rows if row.asset not in spelled and not row.is_cash]
        return replace(self, rows=tuple(kept)), unknown


def groups_in(cell: str) -> list[str]:
    """A part with no letter or digit, such as "-", names no group."""
    return [part.strip() for part in cell.split(GROUP_SEPARATOR) if group_key(part)]


def group_key(name: str) -> str:
    """The same for names that differ only in case or punctuation.

    A sign at the end counts, as in the ratings AA+ and AA-, and so do the marks of a range.
    """
    text = name.casefold().replace("&", "and").strip()
    if not any(map(str.isalnum, text)):
        return ""
    return "".join(re.findall(r"[^\W_]|[<>+]|-$|(?<=\d)[-.,](?=\d)|^-(?=\d)", text))


def spellings(names: Iterable[str]) -> dict[str, str]:
    """For each name, the first that differs from it only in case or punctuation."""
    first: dict[str, str] = {}
    return {name: first.setdefault(group_key(name), name) for name in names}


def _members(pairs: list[tuple[str, str]]) -> dict[str, list[str]]:
    spelled = spellings(value for value, _ in pairs)
    members: dict[str, list[str]] = {}
    for value, asset in dict.fromkeys((spelled[value], asset) for value, asset in pairs):
        members.setdefault(value, []).append(asset)
    return dict(sorted(members.items()))
