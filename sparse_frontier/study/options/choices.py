"""Everything that a user has chosen about a portfolio."""

from dataclasses import dataclass, replace
from typing import Any

from sparse_frontier.engine.analysis import Derived, Suggestion

from .assets import AssetOptions
from .backtest import BacktestOptions
from .comparison import ComparisonOptions
from .goal import GoalOptions
from .holdings import HoldingsOptions
from .mandate import MandateOptions
from .market import MarketOptions
from .orders import OrderOptions

SUGGESTED = ("risk_budget", "target", "gamma", "beta")


@dataclass(frozen=True, kw_only=True)
class Choices(
    ComparisonOptions,
    OrderOptions,
    HoldingsOptions,
    BacktestOptions,
    MarketOptions,
    MandateOptions,
    AssetOptions,
    GoalOptions,
):
    """The dashboard keeps its figures per year whatever `units` shows, and so do links and
    scenarios: switching units cannot change a portfolio. There, a figure that is None has not been
    touched, and follows the market's suggestion.
    """

    @property
    def cash_rate(self) -> float:
        """What a target must exceed. Against a benchmark, returns are above the benchmark's."""
        return 0.0 if self.benchmark else self.risk_free

    @property
    def asset_limits(self) -> bool:
        """Whether the asset table has limits of its own that are in force."""
        limited = any(row.min_weight or row.max_weight is not None for row in self.asset_table.rows)
        bounded = self.asset_table.column("lower_bound") or self.asset_table.column("upper_bound")
        return bool(limited or bounded) and not self.ignore_asset_limits

    @property
    def trades_matter(self) -> bool:
        """Whether the current holdings change the answer."""
        limits = self.max_turnover is not None or self.max_trades is not None
        return bool(limits or self.trade_cost or self.min_trade or self.only)

    def figure(self, name: str, suggestion: Suggestion) -> float:
        """The risk budget, target, γ or β in force."""
        if (chosen := getattr(self, name)) is not None:
            return chosen
        beta = suggestion.min_risk_beta if self.min_risk else suggestion.max_return_beta
        return {
            "risk_budget": suggestion.risk_budget,
            "target": round(self.cash_rate + suggestion.excess_target, 12),
            "gamma": suggestion.gamma,
            # Whoever sets only a cap is asking for the best portfolio of that size.
            "beta": 0.0 if self.max_assets or self.max_sharpe else beta,
        }[name]

    def filled(self, suggestion: Suggestion) -> "Choices":
        """With every figure fixed, to mean the same on any market."""
        figures: dict[str, Any] = {name: self.figure(name, suggestion) for name in SUGGESTED}
        return replace(self, **figures)

    @property
    def has_mandate(self) -> bool:
        """Whether there is any limit beyond signs, pins and the number of holdings."""
        limits = replace(MandateOptions.of(self), ignore_asset_limits=False)
        return limits != MandateOptions() or self.asset_limits or bool(self.only)

    @property
    def automatic(self) -> tuple[str, ...]:
        """The figures in force that follow the data."""
        names: list[str] = [self.goal] if self.goal_has_figure else []
        names += ["gamma"] if self.max_assets or self.max_sharpe else ["gamma", "beta"]
        return tuple(name for name in names if getattr(self, name) is None)

    @property
    def derived_in_folds(self) -> Derived:
        """The automatic figures that each fit suggests anew, so that it has seen no other rows.

        In the paper's own model, the goal and γ only scale a portfolio, so they stay.
        """
        changes_the_mix = self.has_mandate or self.uncertainty != "covariance"
        return Derived(
            gamma=self.gamma is None and changes_the_mix,
            goal=self._goal_is_automatic and self.has_mandate,
        )

    def derived_in_walk(self, changing: bool = False) -> Derived:
        """Likewise for each window of a walk forward, where the scale matters too.

        A β prices a holding against today's goal and γ, so they stay with it as they do in folds.
        In a `changing` universe, today's figures are no guide to an earlier market.
        """
        if not changing and (self.beta or "beta" in self.automatic):
            return self.derived_in_folds
        return Derived(self.gamma is None, self._goal_is_automatic, "beta" in self.automatic)

    def automatic_rule(self, name: str) -> str:
        """A sentence on what the tests on history do with the automatic figure `name`."""
        if name not in self.automatic:
            return "With a cap on holdings it is 0, which gives the best portfolio of that size."
        own = "suggests its own, from its own data"
        kept = "keeps today's"
        in_folds = own if self.derived_in_folds.includes(name) else kept
        in_walk = own if self.derived_in_walk(self.changing_universe).includes(name) else kept
        if in_folds == in_walk:
            return f"Each cross-validation fold and each backtest window {in_folds}."
        return f"Each cross-validation fold {in_folds}, and each backtest window {in_walk}."

    @property
    def _goal_is_automatic(self) -> bool:
        return "risk_budget" in self.automatic or "target" in self.automatic

    def to_share(self, suggestion: Suggestion) -> "Choices":
        """With its figures fixed, but for those that a fit would suggest anew."""
        derived = self.derived_in_walk(self.changing_universe)
        kept: dict[str, Any] = {x: None for x in self.automatic if derived.includes(x)}
        if self.max_sharpe:  # which uses none of these
            kept |= {name: getattr(self, name) for name in ("risk_budget", "target", "beta")}
        return replace(self.filled(suggestion), **kept)


# These describe the user's account, and are no settings: an amount means nothing without its
# currency. A reset keeps them, and every recipe shares them.
ACCOUNT_OPTIONS = tuple(
    name
    for name, option in Choices.declared().items()
    if option.private or name in HoldingsOptions.declared() or name == "fractional"
)
