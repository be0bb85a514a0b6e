"""A first setting that suits a market: a handful of holdings, with no leverage."""

from dataclasses import dataclass, replace

import numpy as np

from ..common import InfeasibleError, round_outward, significant
from ..market import Market, tangency
from ..problem import (
    UNCONSTRAINED,
    Constraints,
    LeastRisk,
    MaxReturn,
    MinRisk,
    Model,
    Portfolio,
    Setting,
    SharpePath,
    optimise,
)
from ..search import MandateSearch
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
    """Round numbers, in the units of the market. `sharpe` is that of holding every asset."""

    gamma: float
    risk_budget: float
    excess_target: float
    max_return_beta: float
    min_risk_beta: float
    sharpe: float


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


def suggest_under(
    market: Market, constraints: Constraints, counts: Setting, plain: Suggestion, threads: int = 2
) -> Suggestion:
    """`plain`, with a risk budget and a target that the mandate can meet. Each moves only if it
    must.

    Of `counts`, only the limits on the number of holdings are used.
    """

    def best(model: Model) -> Portfolio:
        setting = replace(counts, model=model, beta=0.0)
        search = MandateSearch(market, constraints, setting)
        return optimise(search.run(SECONDS, only=[setting], threads=threads), setting)

    try:
        least = best(LeastRisk()).volatility
        budget = plain.risk_budget
        if budget < ROOM * least:
            budget = round_outward(ROOM * least, up=True, digits=2)
        reach = best(MaxReturn(budget, plain.gamma)).worst_case_return - market.risk_free
    except InfeasibleError:
        return plain
    target = (
        plain.excess_target
        if reach <= 0
        else min(plain.excess_target, round_outward(reach, up=False, digits=2))
    )
    return replace(plain, risk_budget=budget, excess_target=target)
