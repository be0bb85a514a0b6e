"""The unit of time in which figures are shown, and what they are called."""

from dataclasses import dataclass

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine.market import Per, periods_in
from sparse_frontier.study.options import Choices, Scaling

_PERIOD_NAMES = {252.0: "day", 365.0: "day", 52.0: "week", 12.0: "month", 4.0: "quarter"}
_SCALINGS = {
    "return": Scaling.RATE,
    "sharpe": Scaling.ROOT,
    "volatility": Scaling.ROOT,
    **{name: option.scaling for name, option in Choices.declared().items()},
}


@dataclass(frozen=True)
class Units:
    per: Per
    periods_per_year: float
    tracking: bool = False  # figures are measured against a benchmark

    @property
    def risk(self) -> str:
        return "Tracking error" if self.tracking else "Volatility"

    @property
    def gain(self) -> str:
        """In lower case, to follow "Expected" or "Lowest expected"."""
        return "active return" if self.tracking else "return"

    @property
    def ratio(self) -> str:
        return "Information ratio" if self.tracking else "Sharpe ratio"

    @property
    def ratio_in_words(self) -> str:
        """As it is written inside a sentence."""
        return "information ratio" if self.tracking else "Sharpe ratio"

    @property
    def short_ratio(self) -> str:
        return "info. ratio" if self.tracking else "Sharpe"

    @property
    def baseline(self) -> str:
        """What a return must beat."""
        return "the benchmark" if self.tracking else "cash"

    @property
    def years(self) -> float:
        """The unit's length: the factor for `rescaled` that turns figures per year into it."""
        return periods_in(self.per, self.periods_per_year) / self.periods_per_year

    @property
    def period_name(self) -> str:
        return _PERIOD_NAMES.get(self.periods_per_year, "period")

    @property
    def time(self) -> str:
        """Such as "a year" or "a day": the unit of γ and of Sharpe ratios."""
        return "a year" if self.per == "year" else f"a {self.period_name}"

    @property
    def percent(self) -> str:
        """The unit of returns and volatilities."""
        return f"% {self.time}"

    def beta(self, min_risk: bool) -> str:
        """The unit of β and of the objective: a variance in P1, a return in P2."""
        return f"%² {self.time}" if min_risk else self.percent

    def shown(self, name: str, per_year: float) -> float:
        """An option's figure, or a "return", "volatility" or "sharpe", in this unit."""
        return _SCALINGS[name].apply(per_year, self.years)

    def per_year(self, name: str, shown: float) -> float:
        """The inverse of `shown`, without the rounding noise that would reach the URL."""
        return float(f"{_SCALINGS[name].apply(shown, 1 / self.years):.13g}")


def units_of(table: ReturnsTable, choices: Choices) -> Units:
    """Without a frequency there are only figures per period, which need none."""
    return Units(choices.units, table.periods_per_year or 1.0, tracking=bool(choices.benchmark))
