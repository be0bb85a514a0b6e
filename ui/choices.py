"""What the user has chosen, and its translation for the engine."""

from dataclasses import dataclass, replace
from typing import Literal

from engine import Constraints, Market, MaxReturn, MinRisk, Setting
from engine.suggestion import Suggestion
from engine.units import Per

ModelName = Literal["max-return", "min-risk"]


@dataclass(frozen=True)
class Choices:
    """Figures are per year whatever `units` shows, so switching units cannot change a portfolio.

    A figure that is None has not been touched, and follows the market's suggestion.
    """

    model: ModelName = "max-return"
    risk_budget: float | None = None
    target: float | None = None  # a total return
    gamma: float | None = None
    beta: float | None = None
    max_assets: int | None = None
    min_assets: int = 0
    long_only: bool = False
    always: tuple[str, ...] = ()
    never: tuple[str, ...] = ()
    screen: bool = False
    risk_free: float = 0.0
    covariance: str = "sample"
    units: Per = "year"

    @property
    def min_risk(self) -> bool:
        return self.model == "min-risk"

    @property
    def screen_gamma(self) -> float | None:
        return self.gamma if self.screen else None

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

    def setting(self, suggestion: Suggestion) -> Setting:
        gamma = self.figure("gamma", suggestion)
        model = (
            MinRisk(self.figure("target", suggestion) - self.risk_free, gamma)
            if self.min_risk
            else MaxReturn(self.figure("risk_budget", suggestion), gamma)
        )
        return Setting(model, self.figure("beta", suggestion), self.max_assets, self.min_assets)

    def constraints(self, names: tuple[str, ...]) -> Constraints:
        """Before any screening. Listed names that this market lacks are passed over."""
        always, never = set(self.always), set(self.never)
        return Constraints(
            self.long_only,
            frozenset(i for i, name in enumerate(names) if name in always),
            frozenset(i for i, name in enumerate(names) if name in never),
        )

    def screened(self, market: Market) -> Constraints:
        """What is searched. Needs filled choices, and a market per year."""
        constraints, gamma = self.constraints(market.names), self.screen_gamma
        return constraints if gamma is None else constraints.screened(market, gamma)

    def unknown_names(self, names: tuple[str, ...]) -> list[str]:
        return sorted({*self.always, *self.never} - set(names))
