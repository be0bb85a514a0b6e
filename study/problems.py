"""From a market and choices to what the engine is asked."""

from dataclasses import dataclass

from engine import Constraints, Market, MaxReturn, MinRisk, Setting
from engine.analysis import Relief, reliefs
from engine.problem import SizePath

from .options import Choices


@dataclass(frozen=True, eq=False)
class Problem:
    """All in one unit of time, which is the market's."""

    market: Market
    setting: Setting
    given: Constraints  # before screening
    screen_gamma: float | None

    @property
    def constraints(self) -> Constraints:
        """What is searched."""
        if self.screen_gamma is None:
            return self.given
        return self.given.screened(self.market, self.screen_gamma)

    def reliefs(self, path: SizePath) -> list[Relief]:
        """The problems whose answers price each restriction."""
        return reliefs(path, self.setting, self.given, self.screen_gamma)


def build_problem(market: Market, choices: Choices) -> Problem:
    """The figures of `choices` are in the market's unit of time."""
    given = build_constraints(choices, market.names)
    return Problem(market, build_setting(choices), given, choices.screen_gamma)


def build_setting(choices: Choices) -> Setting:
    """A figure that was not given counts as zero."""
    gamma = choices.gamma or 0.0
    model = (
        MinRisk((choices.target or 0.0) - choices.risk_free, gamma)
        if choices.min_risk
        else MaxReturn(choices.risk_budget or 0.0, gamma)
    )
    return Setting(model, choices.beta or 0.0, choices.max_assets, choices.min_assets)


def build_constraints(choices: Choices, names: tuple[str, ...]) -> Constraints:
    """Before any screening. Listed names that this market lacks are passed over."""
    always, never = set(choices.always), set(choices.never)
    return Constraints(
        choices.long_only,
        frozenset(i for i, name in enumerate(names) if name in always),
        frozenset(i for i, name in enumerate(names) if name in never),
    )
