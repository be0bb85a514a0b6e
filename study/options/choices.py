"""Everything that a user has chosen about a portfolio."""

from dataclasses import dataclass, replace

from engine.analysis import Suggestion

from .assets import AssetOptions
from .goal import GoalOptions
from .mandate import MandateOptions
from .market import MarketOptions


@dataclass(frozen=True, kw_only=True)
class Choices(MarketOptions, MandateOptions, AssetOptions, GoalOptions):
    """The dashboard keeps its figures per year whatever `units` shows, and so do links and
    scenarios: switching units cannot change a portfolio. There, a figure that is None has not been
    touched, and follows the market's suggestion.
    """

    def figure(self, name: str, suggestion: Suggestion) -> float:
        """The risk budget, target, γ or β in force."""
        if (chosen := getattr(self, name)) is not None:
            return chosen
        beta = suggestion.min_risk_beta if self.min_risk else suggestion.max_return_beta
        return {
            "risk_budget": suggestion.risk_budget,
            "target": round(self.risk_free + suggestion.excess_target, 12),
            "gamma": suggestion.gamma,
            # Whoever sets only a cap is asking for the best portfolio of that size.
            "beta": 0.0 if self.max_assets else beta,
        }[name]

    def filled(self, suggestion: Suggestion) -> "Choices":
        """With every figure fixed, to mean the same on any market."""
        return replace(
            self,
            risk_budget=self.figure("risk_budget", suggestion),
            target=self.figure("target", suggestion),
            gamma=self.figure("gamma", suggestion),
            beta=self.figure("beta", suggestion),
        )
