"""Facts about each asset that prices do not hold: its groups, limits and current position."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

from .errors import DataError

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

    def __post_init__(self) -> None:
        for column in FIGURES:
            value, label = getattr(self, column), column.replace("_", " ")
            if value is not None and not abs(value) < 1e15:
                raise DataError(f"The {label} of {self.asset} is not a number. Correct it.")
            if value is not None and value < 0 and column in ("min_weight", "max_weight"):
                raise DataError(
                    f"The {label} of {self.asset} is negative. Give the size of the position: it "
                    "applies to purchases and to short sales alike."
                )

    @property
    def groups(self) -> list[str]:
        return [
            name for part in (self.sector or "").split(GROUP_SEPARATOR) if (name := part.strip())
        ]

    @property
    def is_cash(self) -> bool:
        return self.asset.strip("()").casefold() == CASH


COLUMNS = tuple(field.name for field in fields(AssetRow))
FIGURES = COLUMNS[2:]


@dataclass(frozen=True)
class AssetTable:
    rows: tuple[AssetRow, ...] = ()

    def __len__(self) -> int:
        return len(self.rows)

    def column(self, name: str) -> dict[str, float]:
        """One of `FIGURES`, for the assets that have it."""
        return {r.asset: value for r in self.rows if (value := getattr(r, name)) is not None}

    def matched(self, names: Sequence[str]) -> tuple["AssetTable", list[str]]:
        """The rows of these assets, spelled as they are, and the names of the other rows.

        Letter case does not count, nor whether a share class has a dot or a hyphen. A row for cash
        is kept.
        """
        exact, loose = set(names), {_plain(name): name for name in names}
        taken = exact & {row.asset for row in self.rows}
        kept, unknown = [], []
        for row in self.rows:
            if row.asset in exact or row.is_cash:
                kept.append(row)
            elif (name := loose.get(_plain(row.asset))) and name not in taken:
                taken.add(name)
                kept.append(replace(row, asset=name))
            else:
                unknown.append(row.asset)
        return AssetTable(tuple(kept)), unknown


def _plain(name: str) -> str:
    return "".join(name.casefold().replace(".", "-").replace("/", "-").split())
