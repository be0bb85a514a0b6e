"""The options of a mandate. Weights are in percent of wealth."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from sparse_frontier.data.common import AssetTable

from .asset_table import Assets
from .declaration import Options, Scaling, option
from .kinds import Figure, Kind, Name, Switch, Whole, as_texts

LARGEST_PERCENT = 10_000.0
_NO_ASSETS = AssetTable()
_SIZE, _SIGNED = Figure(0, LARGEST_PERCENT), Figure(-LARGEST_PERCENT, LARGEST_PERCENT)


class GroupLimit(NamedTuple):
    name: str
    least: float | None
    most: float | None

    def __str__(self) -> str:
        sides = ("" if side is None else as_texts(side)[0] for side in (self.least, self.most))
        return f"{self.name}={':'.join(sides)}"


@dataclass(frozen=True)
class GroupLimits(Kind):
    many = True
    side: Figure = _SIGNED
    example: str = "in percent, such as Energy=5:20 or Energy=:20"

    def parse(self, text: str) -> GroupLimit:
        name, _, limits = text.rpartition("=")
        try:
            sides = [side.strip(" %") for side in limits.split(":")]
            least, most = (self.side.parse(side) if side else None for side in sides)
            if name.strip() and any(sides):
                return GroupLimit(name.strip(), least, most)
        except ValueError:
            pass
        raise ValueError(f"NAME=MIN:MAX {self.example}")

    def write(self, value: tuple[GroupLimit, ...]) -> list[str]:
        return [str(limit) for limit in value]

    def saved(self, value: tuple[GroupLimit, ...]) -> list[str]:
        return self.write(value)


def _limit(kind: Figure, help: str, label: str) -> Any:
    return option(None, kind, Scaling.NONE, help, label=label, unit="%", metavar="PERCENT")


@dataclass(frozen=True, kw_only=True)
class AssetTableOption(Options):
    asset_table: AssetTable = option(
        _NO_ASSETS,
        Assets(),
        Scaling.NONE,
        "a broker's export, or a row per asset with any of: sector, shares, current weight, min "
        "weight, max weight, lower bound, upper bound, expected return, market cap",
        metavar="FILE",
        label="Asset table",
        private=True,
    )


@dataclass(frozen=True, kw_only=True)
class MandateOptions(Options):
    fully_invested: bool = option(
        False, Switch(), Scaling.NONE, "hold no cash, and borrow none", label="Fully invested"
    )
    min_cash: float | None = _limit(_SIGNED, "minimum cash; 0 forbids borrowing", "Min cash")
    max_cash: float | None = _limit(
        _SIGNED, "maximum cash; 100, with a minimum of 100, is market neutral", "Max cash"
    )
    min_weight: float | None = _limit(
        _SIZE, "the minimum size of a position, long or short, if it is held", "Min position"
    )
    max_weight: float | None = _limit(_SIZE, "the maximum size of a position", "Max position")
    max_gross: float | None = _limit(_SIZE, "the maximum sum of those sizes", "Max gross exposure")
    max_group: float | None = _limit(
        _SIGNED, "the maximum net weight of every sector", "Max sector weight"
    )
    group: tuple[GroupLimit, ...] = option(
        (),
        GroupLimits(),
        Scaling.NONE,
        "limits on the net weight of one sector, or of a group in any text column; leave a side "
        "empty for none",
        label="Limits by sector (%)",
        metavar="NAME=MIN:MAX",
    )
    max_active_group: float | None = _limit(
        _SIZE,
        "the most that each sector may differ from the benchmark's weight in it, by the asset "
        "table's benchmark weights or market caps",
        "Max active sector weight",
    )
    exposure: tuple[GroupLimit, ...] = option(
        (),
        GroupLimits(
            Figure(-1e15, 1e15), "in the column's own units, such as yield=2.5: or beta=0.9:1.1"
        ),
        Scaling.NONE,
        "limits on the weighted sum of a numeric column of the asset table, or on beta to the "
        "data's index",
        label="Limits on exposures",
        metavar="NAME=MIN:MAX",
    )
    max_trades: int | None = option(
        None,
        Whole(0),
        Scaling.NONE,
        "how many weights may change",
        label="Max trades",
        metavar="N",
    )
    min_trade: float | None = _limit(
        _SIZE, "the minimum size of a change of weight", "Min trade size"
    )
    max_turnover: float | None = _limit(
        _SIZE, "maximum purchases plus sales, from the current holdings", "Max turnover"
    )
    trade_cost: float = option(
        0.0,
        Figure(0, 10_000),
        Scaling.NONE,
        "basis points of the value traded, against one year's return",
        label="Trading cost",
        unit=" bp",
        metavar="BPS",
    )
    benchmark: str | None = option(
        None,
        Name(),
        Scaling.NONE,
        "a column, or the data's own index, to measure against; it is not held",
        label="Benchmark",
        metavar="NAME",
    )

    ignore_asset_limits: bool = option(
        False,
        Switch(),
        Scaling.NONE,
        "leave out the asset table's min and max weights, and its bounds",
        label="Asset table's limits left out",
    )
