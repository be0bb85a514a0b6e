"""A first setting that suits a market: a handful of holdings, with no leverage."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..common import Floats, InfeasibleError, round_outward, significant
from ..market import Estimator, Market, tangency
from ..problem import (
    UNCONSTRAINED,
    Constraints,
    LeastRisk,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Model,
    Portfolio,
    Setting,
    SharpePath,
    gamma_limits,
    optimise,
    with_goal,
)
from ..search import MandateSearch, depends_on_goal
from .envelope import beta_steps
from .greedy import greedy_steps

HANDFUL = 6
# γ as a share of the best single asset's Sharpe ratio, so that every size stays feasible.
GAMMA_SHARE = 0.2
# Under a mandate the budget is at least this many times the least risk, which leaves a choice.
ROOM = 1.15
SECONDS = 0.3  # of search, for each of the two portfolios that show what a mandate allows


@dataclass(frozen=True)
class Suggestion:
    """Round numbers, in the units of the market. From `gamma_limit` on, nothing beats cash."""

    gamma: float
    risk_budget: float
    excess_target: float
    max_return_beta: float
    min_risk_beta: float
    gamma_limit: float


# For a market with no suggestion of its own: roughly what suits a stock index, per year.
PLAIN_SUGGESTION = Suggestion(0.2, 15.0, 10.0, 0.2, 5.0, 1.5)


def suggest(market: Market) -> Suggestion | None:
    """From greedy selection, so that it is instant and never changes while a search runs.

    None if no asset is expected to differ from cash.
    """
    if not market.asset_sharpe.any():
        return None
    path = greedy_steps(market, UNCONSTRAINED, 4 * HANDFUL)
    sharpe, weights = tangency(market, path.supports[min(HANDFUL, path.max_size)])
    gamma = significant(GAMMA_SHARE * path.sharpe[1], 1)
    budget = significant(1 / np.abs(weights).sum())
    target = significant(budget * (sharpe - gamma))
    return Suggestion(
        gamma,
        budget,
        target,
        _beta_for_a_handful(path, MaxReturn(budget, gamma)),
        _beta_for_a_handful(path, MinRisk(target, gamma)),
        tangency(market, np.arange(market.n_assets))[0],
    )


def _beta_for_a_handful(path: SharpePath, model: Model) -> float:
    steps = [step for step in beta_steps(path, Setting(model)) if step.size > 0]
    step = min(steps, key=lambda step: abs(step.size - HANDFUL))
    return significant(step.middle) if step.low else 0.0


def for_shape(
    market: Market, constraints: Constraints, setting: Setting, plain: Suggestion
) -> Suggestion:
    """`plain`, with the γ that suits the uncertainty and the number of holdings of `setting`.

    That is half of the largest γ at which so many holdings still beat cash.
    """
    shape = setting.model.uncertainty
    if shape == "covariance":
        return plain
    limits = gamma_limits(market, constraints, shape)
    usual, most = (
        float(limits[min(setting.max_assets or max(size, setting.min_assets), len(limits) - 1)])
        for size in (HANDFUL, 4 * HANDFUL)
    )
    return replace(plain, gamma=significant(usual / 2), gamma_limit=most or plain.gamma_limit)


def suggest_under(
    market: Market,
    constraints: Constraints,
    like: Setting,
    plain: Suggestion,
    threads: int = 2,
    with_target: bool = True,
) -> Suggestion:
    """`plain`, with a risk budget and a target that can be met. Each moves only if it must.

    Of `like`, only the uncertainty and the limits on the number of holdings are used.
    """

    def best(model: Model) -> Portfolio:
        setting = replace(like, model=model, beta=0.0)
        search = MandateSearch(market, constraints, setting)
        return optimise(search.run(SECONDS, only=[setting], threads=threads), setting)

    budget, target = plain.risk_budget, plain.excess_target
    with suppress(InfeasibleError):
        if constraints.mandate and budget < (roomy := ROOM * best(LeastRisk()).volatility):
            budget = round_outward(roomy, up=True, digits=2)
        if with_target:
            boldest = best(MaxReturn(budget, plain.gamma, like.model.uncertainty))
            if (reach := boldest.worst_case_return - market.risk_free) > 0:
                target = min(target, round_outward(reach, up=False, digits=2))
    return replace(plain, risk_budget=budget, excess_target=target)


@dataclass(frozen=True)
class Derived:
    """The figures of a setting that were suggested from data, and not chosen.

    A fit to part of the history suggests them again, or it would have seen the rest.
    """

    gamma: bool = False
    goal: bool = False  # the risk budget or the target
    beta: bool = False

    def setting(
        self, rows: Floats, market: Market, constraints: Constraints, setting: Setting
    ) -> Setting:
        """`rows` are the returns that `market` was estimated from."""
        if self == AS_CHOSEN:
            return setting
        model, found = setting.model, PLAIN_SUGGESTION
        if self.goal or self.beta or model.uncertainty == "covariance":
            plain = Estimator(periods_per_unit=market.periods_per_unit)
            found = suggest(plain.fit(rows)) or found
        if self.beta and not isinstance(model, MaxSharpe):
            by_return = isinstance(model, MaxReturn)
            setting = replace(
                setting, beta=found.max_return_beta if by_return else found.min_risk_beta
            )
        if self.gamma:
            model = replace(model, gamma=for_shape(market, constraints, setting, found).gamma)
        if self.goal and not isinstance(model, LeastRisk | MaxSharpe):
            found, by_target = (
                for_shape(market, constraints, setting, found),
                isinstance(model, MinRisk),
            )
            if depends_on_goal(constraints, setting):
                found = suggest_under(market, constraints, setting, found, 1, by_target)
            goal = MinRisk(found.excess_target) if by_target else MaxReturn(found.risk_budget)
            model = with_goal(goal, model)
        return replace(setting, model=model)


AS_CHOSEN = Derived()
