"""The options that turn a table of returns into a market."""

from dataclasses import dataclass

from engine.market import ESTIMATORS, MEANS, Per

from .declaration import Scaling, option
from .kinds import LARGEST_FIGURE, Figure, OneOf
from .mandate import AssetTableOption


@dataclass(frozen=True, kw_only=True)
class MarketOptions(AssetTableOption):
    risk_free: float = option(
        0.0,
        Figure(-LARGEST_FIGURE),
        Scaling.RATE,
        "return on cash (default: 0)",
        label="Risk-free rate",
        unit="%",
        metavar="PERCENT",
    )
    mean: str = option(
        "sample",
        OneOf(MEANS),
        Scaling.NONE,
        "how expected returns are estimated; given takes the asset table's (default: sample)",
        label="Expected returns",
    )
    covariance: str = option(
        "sample",
        OneOf(ESTIMATORS),
        Scaling.NONE,
        "how risk is estimated (default: sample)",
        label="Covariance",
    )
    units: Per = option(
        "year",
        OneOf(("year", "period")),
        Scaling.NONE,
        "the unit of time of every figure given and printed (default: year)",
        flag="per",
    )
