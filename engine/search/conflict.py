"""Why a mandate has no portfolio: the limits that conflict, and the nearest values that work."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..common import (
    EngineError,
    Floats,
    InfeasibleError,
    Remedy,
    round_outward,
    significant,
    uncapitalised,
)
from ..market import Market
from ..problem import (
    Constraints,
    LeastRisk,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Model,
    Portfolio,
    Restriction,
    Setting,
    allowed_sizes,
    allows_all_cash,
    has_a_budget,
    lower_gamma,
    optimise,
    restrictions_of,
    too_much_distrust,
    uncertainty_of,
    uses,
    with_goal,
)
from .mandate.mandate_search import MandateSearch

# The most return is looked for within this many times the volatility of the wildest asset.
AMPLE_RISK = 100
# A return above cash counts as a gain from this share of that volatility.
LEAST_GAIN = 1e-6
_ANY_COUNT = Remedy.of("Require no minimum number of holdings", min_assets=None)


class _Undecided(Exception):
    """The time ran out before a question was answered."""


class _Question(NamedTuple):
    constraints: Constraints
    setting: Setting

    @property
    def limits_alone(self) -> "_Question":
        return self._replace(setting=replace(self.setting, model=LeastRisk(), beta=0.0))

    def changed(self, restriction: Restriction, value: float | None = None) -> "_Question":
        return _Question(*restriction.changed(*self, value))

    def remedy(self, restriction: Restriction, value: float | None) -> Remedy:
        """Without a least weight, a least number of holdings has no optimum, so it goes too."""
        remedy, after = restriction.remedy(value), self.changed(restriction, value)
        if self.constraints.mandate.min_weight and not after.constraints.mandate.min_weight:
            return remedy + _ANY_COUNT if self.setting.min_assets else remedy
        return remedy


def explain_infeasible(
    market: Market,
    constraints: Constraints,
    setting: Setting,
    seconds: float,
    cancel: threading.Event | None = None,
) -> InfeasibleError:
    """For a problem that is proven to have no portfolio. It says as much as `seconds` allow.

    With any one of its remedies the whole problem has a portfolio, goal included.
    """
    model = setting.model
    needs_a_gain = isinstance(model, MaxSharpe) or (
        isinstance(model, MinRisk) and model.excess_target > 0
    )
    if needs_a_gain and (error := too_much_distrust(market, constraints, setting)):
        return error
    inquiry = _Inquiry(market, time.monotonic() + seconds, cancel)
    question = _Question(constraints, replace(setting, beta=0.0))
    reason = (
        "no portfolio keeps to all these limits. There was no time to find which of them conflict."
    )
    remedies: list[Remedy] = []
    with suppress(_Undecided):
        if inquiry.example(question.limits_alone) is not None:
            reason, remedy = inquiry.goal_in_reach(question)
            remedies.append(remedy)
            remedies += inquiry.gamma_in_reach(question)
            for remedy in inquiry.limits_in_the_way(question):
                remedies.append(remedy)  # those found in time are kept
        else:
            needed, rest = inquiry.conflict(question.limits_alone)
            reason = _in_plain_words(needed, *rest, market)
            for remedy in inquiry.remedies(question, needed, rest):
                remedies.append(remedy)
    advice = Remedy("Loosen one limit at a time, or allow more time")
    return InfeasibleError(f"Proven impossible: {reason}", remedies=(*remedies,) or (advice,))


class _Inquiry:
    def __init__(self, market: Market, deadline: float, cancel: threading.Event | None) -> None:
        self._market, self._deadline, self._cancel = market, deadline, cancel

    @property
    def _seconds(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    def example(self, question: _Question) -> Floats | None:
        """Weights that keep to these limits, or None if there are proven to be none."""
        constraints, setting = question
        if isinstance(setting.model, MaxSharpe):
            if not has_a_budget(constraints.mandate):
                return None
            # A ratio is above zero exactly when the worst-case return is.
            least_gain = MinRisk(LEAST_GAIN * float(self._market.volatility.max()))
            setting = replace(setting, model=with_goal(least_gain, setting.model))
        search = MandateSearch(self._market, constraints, setting)
        try:
            size = allowed_sizes(search.path(), setting)[-1]
        except InfeasibleError:
            return None
        path = search.find_any(setting, self._seconds / 4, self._cancel)  # leave time for others
        if math.isfinite(path.objective[size]):
            return path.direction(size)
        if not path.decides(setting):
            raise _Undecided
        return None

    def _works(self, question: _Question) -> bool | None:
        try:
            return self.example(question) is not None
        except _Undecided:
            return None

    def goal_in_reach(self, question: _Question) -> tuple[str, Remedy]:
        """Where only the goal is impossible: why, and the nearest one that works."""
        model, market = question.setting.model, self._market
        if isinstance(model, MaxSharpe):
            best = self._extreme(question, with_goal(self._most_return, model))
            remedy = Remedy.of("Ask for min risk instead", least_risk=True, max_sharpe=False)
            reason = (
                "no portfolio has a Sharpe ratio above zero. The highest worst-case return "
                f"{'possible here' if best.proven else 'found'} is {best.worst_case_return:.3g}%, "
                f"and cash earns {market.risk_free:.3g}%."
            )
        elif isinstance(model, MinRisk):
            best = self._extreme(question, with_goal(self._most_return, model))
            figure = round_outward(best.worst_case_return, up=False)
            remedy = Remedy.of(f"Lower the target to {figure:g}%", target=figure)
            if figure <= market.risk_free and allows_all_cash(question.constraints, market.names):
                label = "Ask for min risk with no target"
                remedy = Remedy.of(label, least_risk=True, target=None)
            reason = (
                f"the highest worst-case return {'possible here' if best.proven else 'found'} is "
                f"{figure:g}%, below the target of {model.excess_target + market.risk_free:.6g}%."
            )
        else:
            assert isinstance(model, MaxReturn)
            best = self._extreme(question, LeastRisk())
            figure = round_outward(best.volatility, up=True)
            remedy = Remedy.of(f"Raise the risk budget to {figure:g}%", risk_budget=figure)
            reason = (
                f"the lowest volatility {'possible here' if best.proven else 'found'} is "
                f"{figure:g}%, above the risk budget of {model.risk_budget:.6g}%."
            )
        used = uses(question.constraints.mandate, market.names, best.weights)
        binding = [str(use.limit) for use in used if use.binds]
        if len(best.support) == question.setting.max_assets:
            binding.append(f"At most {len(best.support)} held")
        return (f"{reason} What binds there: {_listed(binding)}." if binding else reason), remedy

    def limits_in_the_way(self, question: _Question) -> Iterator[Remedy]:
        """Where only the goal is impossible: each restriction that can give way to it alone."""
        for restriction in reversed(restrictions_of(self._market, *question)):
            try:
                weights = self.example(question.changed(restriction))
            except (_Undecided, EngineError):
                continue
            if weights is not None:
                value = self._loosest_need(restriction, question, weights)
                # With no time left to try values, it would be dropped where less is enough.
                if self._seconds:
                    yield question.remedy(restriction, value)

    @property
    def _most_return(self) -> MaxReturn:
        return MaxReturn(AMPLE_RISK * float(self._market.volatility.max()))

    def gamma_in_reach(self, question: _Question) -> list[Remedy]:
        """A γ at which the portfolio with the highest mean meets the target."""
        model = question.setting.model
        if not isinstance(model, MinRisk | MaxSharpe) or not model.gamma:
            return []
        target = model.excess_target if isinstance(model, MinRisk) else 0.0
        best = self._extreme(question, self._most_return)
        if (spare := best.excess_return - target) <= 0 or not best.holdings:
            return []
        exposure = uncertainty_of(self._market, best.weights, model.uncertainty)
        if isinstance(model, MaxSharpe):
            return [lower_gamma(spare / exposure)]
        gamma = round_outward(0.99 * spare / exposure, up=False, digits=2)
        return [Remedy.of(f"Lower γ (gamma) to {gamma:g}", gamma=gamma)]

    def _extreme(self, question: _Question, model: Model) -> Portfolio:
        constraints, setting = question
        least = setting.min_assets if constraints.mandate.min_weight else 0
        asked = replace(setting, model=model, min_assets=least)
        search = MandateSearch(self._market, constraints, asked)
        try:
            return optimise(search.run(self._seconds / 3, self._cancel, only=[asked]), asked)
        except InfeasibleError:
            raise _Undecided from None

    def conflict(self, question: _Question) -> tuple[list[Restriction], _Question]:
        """An irreducible set of conflicting restrictions, and the problem that has only those.

        A deletion filter: each is lifted for good if the others are impossible without it.
        """
        needed: list[Restriction] = []
        for restriction in reversed(restrictions_of(self._market, *question)):
            if self._works(question.changed(restriction)) is False:
                question = question.changed(restriction)
            else:
                needed.insert(0, restriction)
        return needed, question

    def remedies(
        self, question: _Question, needed: list[Restriction], rest: _Question
    ) -> Iterator[Remedy]:
        """One for each of `needed`: a change that is enough by itself, or else several together."""
        insufficient, liftable = [], restrictions_of(self._market, *question)
        for restriction in (each for each in needed if each in liftable):
            if (weights := self.example(question.changed(restriction))) is not None:
                value = self._loosest_need(restriction, question, weights)
                yield question.remedy(restriction, value)
            else:
                insufficient.append(restriction)
        for restriction in insufficient:
            for part in (question.limits_alone, rest):
                if (weights := self.example(part.changed(restriction))) is not None:
                    value = self._loosest_need(restriction, part, weights)
                    if more := self._completion(question.changed(restriction, value)):
                        yield question.remedy(restriction, value) + more
                    break

    def _completion(self, question: _Question) -> Remedy | None:
        """What a problem still needs, now that one of its conflicts is resolved."""
        if self.example(question.limits_alone) is not None:
            return self.goal_in_reach(question)[1]
        return next(self.remedies(question, *self.conflict(question.limits_alone)), None)

    def _loosest_need(
        self, restriction: Restriction, question: _Question, weights: Floats
    ) -> float | None:
        """The nearest value of a restriction that works, or None if it has to go altogether.

        `weights` are a portfolio of the problem without it.
        """

        def works(value: float) -> bool:
            try:
                return bool(self._works(question.changed(restriction, value)))
            except EngineError:  # it has crossed the other side of the same limit
                return False

        limit, mandate = restriction.limit, question.constraints.mandate
        if restriction.counts_holdings:
            start, end = getattr(question.setting, restriction.field), len(weights.nonzero()[0])
            return _nearest(start, end, works) if works(end) else None
        if limit is None or limit.value is None:
            return None
        used = next(u.used for u in uses(mandate, self._market.names, weights) if u.limit == limit)
        outward, inward = (math.floor, math.ceil) if limit.is_floor else (math.ceil, math.floor)
        step = limit.step(mandate)

        def at(steps: int) -> float:
            return steps if step == 1 else significant(steps * step, 12)

        start = inward(round(limit.value / step, 6))
        # A pinned asset may have no weight at all, so what is used of a least size says nothing.
        end = 1 if limit.kind in ("min_weight", "min_trade") else outward(round(used / step, 6))
        return at(_nearest(start, end, lambda steps: works(at(steps)))) if works(at(end)) else None


def _nearest(failing: int, working: int, works: Callable[[int], bool]) -> int:
    while abs(working - failing) > 1:
        middle = (working + failing) // 2
        failing, working = (failing, middle) if works(middle) else (middle, working)
    return working


def _in_plain_words(
    needed: list[Restriction], constraints: Constraints, setting: Setting, market: Market
) -> str:
    kinds = {each.field if each.limit is None else each.limit.kind for each in needed}
    mandate = constraints.mandate
    kinds |= {"fully_invested"} if mandate.relative else set()
    if kinds - {"max_assets", "never"} == {"fully_invested", "max_weight"}:
        count = min(setting.max_assets or market.n_assets, len(constraints.universe(market)))
        holdings = f"{count} holding{'s' * (count != 1)}"
        cap = 100 * (mandate.max_weight or 0)
        return f"{holdings} of at most {cap:.6g}% cannot be fully invested."
    if len(needed) == 1:
        return f"no portfolio of these assets can meet the limit “{needed[0].label}”."
    return f"these limits conflict: {_listed([each.label for each in needed])}."


def _listed(labels: list[str]) -> str:
    return "; ".join(map(uncapitalised, labels))
