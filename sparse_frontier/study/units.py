"""The unit of time in which figures are shown, and what they are called."""

from dataclasses import dataclass

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine.market import Per, periods_in
from sparse_frontier.study.options import Choices, Scaling
from sparse_frontier.study.text import period_name

# For each estimate that is not the history's: its name before "return", and where it comes from.
_MEANS = {
    "shrunk": ("shrunk", "shrunk toward those that would make equal weights optimal"),
    "implied": ("implied", "implied by the market's weights and an assumed premium"),
    "equal-sharpe": ("equal-Sharpe", "set so that every asset has the same Sharpe ratio"),
    "given": ("given", "given by your asset table"),
}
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
    mean: str = "sample"  # how expected returns are estimated
    views: bool = False  # and whether views have moved them

    @property
    def risk(self) -> str:
        return "Tracking error" if self.tracking else "Volatility"

    @property
    def basis(self) -> str:
        """A word for expected returns that are not the history's, such as "implied". Else empty."""
        if self.views:
            return "view-based"
        return _MEANS[self.mean][0] if self.mean in _MEANS else ""

    @property
    def basis_note(self) -> str:
        """A sentence on where such returns come from. Else empty."""
        origins = [_MEANS[self.mean][1]] if self.mean in _MEANS else []
        if self.views:
            origins.append("moved by your views")
        if not origins:
            return ""
        return (
            f"Expected returns, and the in-sample {self.ratio_in_words}, are not historical: the "
            f"means are {', and then '.join(origins)}."
        )

    @property
    def gain(self) -> str:
        """To follow "Expected" or "Worst-case expected". It names any basis but the history."""
        return f"{self.basis} {'active return' if self.tracking else 'return'}".strip()

    @property
    def gain_title(self) -> str:
        """`gain`, to start a heading."""
        return self.gain[0].upper() + self.gain[1:]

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
        return period_name(self.periods_per_year)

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
    return Units(
        choices.units,
        table.periods_per_year or 1.0,
        tracking=bool(choices.benchmark),
        mean=choices.mean,
        views=bool(choices.view),
    )
