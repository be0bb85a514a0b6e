"""A first setting that suits a market: a handful of holdings, with no leverage."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..common import Floats, InfeasibleError, Ints, round_outward, significant
from ..market import Estimator, Market, tangency
from ..problem import (
    UNCONSTRAINED,
    Constraints,
    LeastRisk,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Model,
    Setting,
    SharpePath,
    gamma_limits,
    optimise,
    with_goal,
)
from ..search import depends_on_goal, open_search
from .envelope import beta_steps
from .greedy import greedy_steps

HANDFUL = 6
# γ as a share of the best single asset's Sharpe ratio, so that every size stays feasible.
GAMMA_SHARE = 0.2
# Under a mandate the budget is at least this many times the least risk, which leaves a choice.
ROOM = 1.15
BARELY = 1.001  # times the least risk: a budget that is feasible beyond any rounding
SECONDS = 0.3  # of one turn of a search for what a mandate allows
MOST_TURNS = 5
# An asset is nearly cash if its volatility is below this share of the median asset's.
NEAR_CASH = 0.2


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
    sharpe, weights = _handful(path)
    gamma = significant(GAMMA_SHARE * path.sharpe[1], 1)
    cash_like = near_cash(market)
    if weights[cash_like].any():
        # Such a holding takes most of the wealth at almost no risk, so the others set the scale.
        without = Constraints(never=frozenset(cash_like.tolist()))
        others = greedy_steps(market, without, HANDFUL)
        if others.sharpe[-1] > 0:
            _, weights = _handful(others)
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


def near_cash(market: Market) -> Ints:
    """The assets that have almost no risk beside the others, such as a fund of short bonds."""
    return np.flatnonzero(market.volatility < NEAR_CASH * np.median(market.volatility))


def _handful(path: SharpePath) -> tuple[float, Floats]:
    """The Sharpe ratio of a handful of holdings, and their weights at a volatility of 1."""
    return tangency(path.market, path.supports[min(HANDFUL, path.max_size)])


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
    turns: int = MOST_TURNS,
) -> Suggestion:
    """`plain`, with a risk budget and a target that can be met.

    They suit the mandate without its limits on trading, and those move one only when they put it
    out of reach. Of `like`, only the uncertainty and the limits on the number of holdings are used.
    """
    trading = _Reach(market, constraints, like, plain.gamma, threads, turns)
    standing = replace(trading, constraints=_free_to_trade(constraints))
    budget, target = plain.risk_budget, plain.excess_target
    with suppress(InfeasibleError):
        if standing.constraints.mandate:
            budget = standing.budget(budget, room=ROOM)
        if with_target and depends_on_goal(standing.constraints, like):
            target = standing.target(target, budget)
        if constraints.mandate.trades_matter:
            budget = trading.budget(budget, room=BARELY)
            if with_target and not trading.meets(target):
                target = trading.target(target, budget)
    return replace(plain, risk_budget=budget, excess_target=target)


def _free_to_trade(constraints: Constraints) -> Constraints:
    mandate = replace(
        constraints.mandate, max_turnover=None, trade_cost=0.0, max_trades=None, min_trade=None
    )
    return replace(constraints, mandate=mandate)


@dataclass(frozen=True)
class _Reach:
    """Round figures that some constraints allow, from short searches."""

    market: Market
    constraints: Constraints
    like: Setting
    gamma: float
    threads: int
    turns: int

    def budget(self, usual: float, room: float) -> float:
        """`usual` if it is `room` times the least risk, and otherwise one that leaves a choice."""

        def rounded(variance: float) -> float:
            least = math.sqrt(max(variance, 0.0))
            if usual >= room * least:
                return usual
            return round_outward(ROOM * least, up=True, digits=2)

        return self._figure(LeastRisk(), rounded)

    def target(self, usual: float, budget: float) -> float:
        """`usual`, or the most that can be expected within `budget` if that is less."""

        def rounded(objective: float) -> float:
            reach = -objective
            if reach <= 0 or math.isinf(reach):
                return usual
            return min(usual, round_outward(reach, up=False, digits=2))

        return self._figure(MaxReturn(budget, self.gamma, self.like.model.uncertainty), rounded)

    def meets(self, target: float) -> bool:
        """Whether a portfolio is found that reaches `target`, at any risk."""
        try:
            self._figure(MinRisk(target, self.gamma, self.like.model.uncertainty), lambda _: target)
        except InfeasibleError:
            return False
        return True

    def _figure(self, model: Model, rounded: Callable[[float], float]) -> float:
        """`rounded` of the best objective.

        The search goes on until its bound rounds to the same, so that the figure is the optimum's
        however busy the machine is.
        """
        setting = replace(self.like, model=model, beta=0.0)
        search = open_search(self.market, self.constraints, setting)
        for _ in range(self.turns):
            path = search.run(SECONDS, only=[setting], threads=self.threads)
            if path.decides(setting):
                break
            with suppress(InfeasibleError):
                best = optimise(path, setting)
                if rounded(best.objective) == rounded(best.lower_bound):
                    break
        return rounded(optimise(search.path(), setting).objective)


@dataclass(frozen=True)
class Derived:
    """The figures of a setting that were suggested from data, and not chosen.

    A fit to part of the history suggests them again, or it would have seen the rest.
    """

    gamma: bool = False
    goal: bool = False  # the risk budget or the target
    beta: bool = False

    def includes(self, figure: str) -> bool:
        """Whether this figure is among them: "gamma", "beta", or the goal's by its name."""
        return {"gamma": self.gamma, "beta": self.beta}.get(figure, self.goal)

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
                found = suggest_under(market, constraints, setting, found, 1, by_target, turns=1)
            goal = MinRisk(found.excess_target) if by_target else MaxReturn(found.risk_budget)
            model = with_goal(goal, model)
        return replace(setting, model=model)


AS_CHOSEN = Derived()
