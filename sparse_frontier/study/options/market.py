"""The options that turn a table of returns into a market."""

from dataclasses import dataclass

from sparse_frontier.engine.market import ESTIMATORS, MEANS, Per

from .declaration import Scaling, option
from .kinds import LARGEST_FIGURE, Figure, OneOf
from .mandate import AssetTableOption
from .views import StatedView, Views

USUAL_PREMIUM = 5.0  # percent a year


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
        "how expected returns are estimated; implied takes the asset table's market caps or else "
        "equal weights, and given takes its expected returns (default: sample)",
        label="Expected returns",
    )
    market_premium: float | None = option(
        None,
        Figure(-LARGEST_FIGURE),
        Scaling.RATE,
        f"for implied means, the market's return above cash (default: {USUAL_PREMIUM:g} a year)",
        label="Market premium",
        unit="%",
        metavar="PERCENT",
    )
    view: tuple[StatedView, ...] = option(
        (),
        Views(),
        Scaling.RATE,
        'a Black–Litterman view that moves those means, such as "A - 0.4*B - 0.6*C = 3 @ 80": a '
        "total return, and a confidence (default: 50), both in percent; repeat it for more",
        label="Views",
        metavar="VIEW",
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
