"""From a market and choices to what the engine is asked."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sparse_frontier.data import ReturnsTable
from sparse_frontier.engine import (
    Constraints,
    EngineError,
    LeastRisk,
    Market,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Setting,
)
from sparse_frontier.engine.analysis import AS_CHOSEN, Derived, Relief, reliefs
from sparse_frontier.engine.common import Remedy
from sparse_frontier.engine.market import Estimator, scale_root
from sparse_frontier.engine.problem import Model, SizePath, allows_all_cash, has_a_budget
from sparse_frontier.engine.search import WarmUp, kernels_for
from sparse_frontier.study.options import Choices
from sparse_frontier.study.posing.mandates import build_mandate


@dataclass(frozen=True, eq=False)
class Problem:
    """All in one unit of time, which is the market's."""

    estimator: Estimator
    market: Market
    setting: Setting
    given: Constraints  # before screening
    screen_gamma: float | None
    derived: Derived = AS_CHOSEN

    @property
    def constraints(self) -> Constraints:
        """What is searched."""
        if self.screen_gamma is None:
            return self.given
        return self.given.screened(self.market, self.screen_gamma)

    @property
    def kernels(self) -> WarmUp:
        return kernels_for(self.given, self.setting)

    def rescaled(self, factor: float) -> "Problem":
        """In a unit of time `factor` times as long, to be searched. Its estimator stays."""
        if factor == 1:
            return self
        return replace(
            self,
            market=self.market.rescaled(factor),
            setting=self.setting.rescaled(factor),
            given=self.given.rescaled(factor),
            screen_gamma=self.screen_gamma and scale_root(self.screen_gamma, factor),
        )

    def reliefs(self, path: SizePath) -> list[Relief]:
        """The problems whose answers price each restriction."""
        return reliefs(path, self.setting, self.given, self.screen_gamma)


def build_problem(
    estimator: Estimator, market: Market, choices: Choices, table: ReturnsTable
) -> Problem:
    """`estimator` made `market` from `table`, and the figures of `choices` are in its unit."""
    given = build_constraints(choices, table)
    require_something_to_hold(choices, given, market.names)
    return Problem(estimator, market, build_setting(choices), given, choices.screen_gamma)


def with_max_trades(problem: Problem, choices: Choices, table: ReturnsTable, n: int) -> Problem:
    return replace(problem, given=build_constraints(replace(choices, max_trades=n), table))


def require_something_to_hold(
    choices: Choices, constraints: Constraints, names: Sequence[str]
) -> None:
    """Refuses a goal that has no answer under these constraints, whatever the market."""
    if choices.max_sharpe:
        _require_a_ratio_to_maximise(choices, constraints)
    model = build_setting(choices).model
    if isinstance(model, MinRisk) and allows_all_cash(constraints, names):
        model.require_above_cash()
    if choices.least_risk and not constraints.mandate:
        raise EngineError(
            "With no target and no mandate, minimum risk is all cash.",
            Remedy.of("Be fully invested", fully_invested=True),
            Remedy.of("Set a target", least_risk=False),
        )


def _require_a_ratio_to_maximise(choices: Choices, constraints: Constraints) -> None:
    if choices.least_risk:
        raise EngineError(
            "Min risk and max Sharpe are different goals.",
            Remedy.of("Ask for the highest Sharpe ratio", least_risk=False),
            Remedy.of("Ask for min risk", max_sharpe=False),
        )
    if not has_a_budget(constraints.mandate):
        no_limits_on_cash = {
            name: None for name in ("min_cash", "max_cash") if getattr(choices, name) is not None
        }
        raise EngineError(
            "Cash does not change a Sharpe ratio, so the highest one needs a mandate that says how "
            "much is invested.",
            Remedy.of("Be fully invested", fully_invested=True, **no_limits_on_cash),
            Remedy.of(
                f"Use a {'target' if choices.model == 'min-risk' else 'risk budget'} instead",
                max_sharpe=False,
            ),
        )
    if choices.beta:
        raise EngineError(
            "The highest Sharpe ratio takes no β, which is a price in return or in variance. To "
            "hold fewer assets, cap their number.",
            Remedy.of("Use no β", beta=0.0),
        )


def build_setting(choices: Choices) -> Setting:
    """A figure that was not given counts as zero."""
    gamma = choices.gamma or 0.0
    model: Model
    if choices.least_risk:
        model = LeastRisk(gamma)
    elif choices.max_sharpe:
        model = MaxSharpe(gamma)
    elif choices.min_risk:
        model = MinRisk((choices.target or 0.0) - choices.risk_free, gamma)
    else:
        model = MaxReturn(choices.risk_budget or 0.0, gamma)
    model = replace(model, uncertainty=choices.uncertainty)
    return Setting(model, choices.beta or 0.0, choices.max_assets, choices.min_assets)


def without_goal(choices: Choices) -> Setting:
    """Their shape of uncertainty and limits on holdings, which are all that a suggestion needs."""
    model = MaxReturn(1.0, 0.0, choices.uncertainty)
    return Setting(model, 0.0, choices.max_assets, choices.min_assets)


def build_constraints(choices: Choices, table: ReturnsTable) -> Constraints:
    """Before any screening, for `settled` choices.

    Listed names that this market lacks are passed over.
    """
    always, never, names = set(choices.always), set(choices.never), table.names
    return Constraints(
        choices.long_only,
        frozenset(i for i, name in enumerate(names) if name in always),
        frozenset(i for i, name in enumerate(names) if name in never),
        build_mandate(choices, table),
    )
