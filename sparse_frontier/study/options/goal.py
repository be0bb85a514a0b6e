"""The options that choose the model, its γ and β, and the number of holdings."""

from dataclasses import dataclass
from typing import Literal

from sparse_frontier.engine.problem import SHAPES, Shape

from .declaration import Options, Scaling, option
from .kinds import LARGEST_FIGURE, Figure, OneOf, Switch, Whole

ModelName = Literal["max-return", "min-risk"]
GoalName = Literal["risk_budget", "target", "least_risk", "max_sharpe"]


@dataclass(frozen=True, kw_only=True)
class GoalOptions(Options):
    """A figure that is None has not been given."""

    model: ModelName = option(
        "max-return", OneOf(("max-return", "min-risk")), Scaling.NONE, "the goal", flag=None
    )
    risk_budget: float | None = option(
        None,
        Figure(),
        Scaling.ROOT,
        "max return: the highest worst-case expected return within this volatility, T (the "
        "paper's P2)",
        metavar="PERCENT",
    )
    target: float | None = option(
        None,
        Figure(-LARGEST_FIGURE),
        Scaling.RATE,
        "min risk for this worst-case expected return, interest on cash included (the paper's P1)",
        metavar="PERCENT",
    )
    least_risk: bool = option(
        False, Switch(), Scaling.NONE, "min risk with no target: the lowest that the mandate allows"
    )
    max_sharpe: bool = option(
        False,
        Switch(),
        Scaling.NONE,
        "the highest Sharpe ratio, after γ, that the mandate allows; it needs --fully-invested, "
        "and takes --max-assets but no β",
    )
    gamma: float | None = option(
        None,
        Figure(),
        Scaling.ROOT,
        "robustness: how far the means may be wrong, in Sharpe ratio (default: 0)",
        label="Robustness γ",
    )
    uncertainty: Shape = option(
        "covariance",
        OneOf(SHAPES),
        Scaling.NONE,
        "the uncertainty set, in which the true means may lie; with covariance, the paper's "
        "ellipsoid, γ never changes the mix of given assets (default: covariance)",
        label="Uncertainty set",
    )
    beta: float | None = option(
        None,
        Figure(),
        Scaling.RATE,
        "the sparsity penalty: the price of one more holding (default: 0)",
    )
    max_assets: int | None = option(
        None, Whole(1), Scaling.NONE, "hold at most K assets", label="Max holdings", metavar="K"
    )
    min_assets: int = option(
        0, Whole(0), Scaling.NONE, "hold at least K", label="Min holdings", metavar="K"
    )
    screen: bool = option(
        False,
        Switch(),
        Scaling.NONE,
        "drop assets whose own |Sharpe ratio| is at most γ",
        label="Screen out weak assets",
    )

    @property
    def min_risk(self) -> bool:
        """Whether the objective is a variance, and not a return or a ratio."""
        return self.least_risk or (self.model == "min-risk" and not self.max_sharpe)

    @property
    def goal(self) -> GoalName:
        """The option that states the goal in force."""
        if self.least_risk:
            return "least_risk"
        if self.max_sharpe:
            return "max_sharpe"
        return "target" if self.min_risk else "risk_budget"

    @property
    def objective(self) -> str:
        """What is optimised, whatever the figure: "max-return", "min-risk" or "max-sharpe"."""
        if self.goal == "max_sharpe":
            return "max-sharpe"
        return "min-risk" if self.min_risk else "max-return"

    @property
    def goal_has_figure(self) -> bool:
        """Whether a risk budget or a target is in force."""
        return self.goal in ("risk_budget", "target")

    @property
    def screen_gamma(self) -> float | None:
        return (self.gamma or 0.0) if self.screen else None
