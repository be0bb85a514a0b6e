"""Why a mandate has no portfolio: the limits that conflict, and the nearest values that work."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..common import EngineError, Floats, InfeasibleError, round_outward
from ..market import Market
from ..problem import (
    Constraints,
    LeastRisk,
    MaxReturn,
    MinRisk,
    Model,
    Portfolio,
    Restriction,
    Setting,
    allowed_sizes,
    optimise,
    restrictions_of,
    uses,
)
from .mandate.mandate_search import MandateSearch

# Limits are suggested in steps of a tenth of a percent.
STEPS_IN_ONE = 1000
# The most return is looked for within this many times the volatility of the wildest asset.
AMPLE_RISK = 100


class _Undecided(Exception):
    """The time ran out before a question was answered."""


def explain_infeasible(
    market: Market,
    constraints: Constraints,
    setting: Setting,
    seconds: float,
    cancel: threading.Event | None = None,
) -> InfeasibleError:
    """For a problem that is proven to have no portfolio. It says as much as `seconds` allow."""
    inquiry = _Inquiry(market, time.monotonic() + seconds, cancel)
    limits_alone = replace(setting, model=LeastRisk(), beta=0.0)
    try:
        if inquiry.example(constraints, limits_alone) is not None:
            return InfeasibleError(
                f"Proven impossible: {inquiry.goal_reason(constraints, setting)}"
            )
        return InfeasibleError(f"Proven impossible: {inquiry.conflict(constraints, limits_alone)}")
    except _Undecided:
        return InfeasibleError(
            "Proven impossible: no portfolio keeps to all these limits. There was no time to find "
            "which of them conflict. Loosen one at a time, or allow more time."
        )


class _Inquiry:
    def __init__(self, market: Market, deadline: float, cancel: threading.Event | None) -> None:
        self._market, self._deadline, self._cancel = market, deadline, cancel

    @property
    def _seconds(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    def example(self, constraints: Constraints, setting: Setting) -> Floats | None:
        """Weights that keep to these limits, or None if there are proven to be none."""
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

    def _works(self, constraints: Constraints, setting: Setting) -> bool | None:
        try:
            return self.example(constraints, setting) is not None
        except _Undecided:
            return None

    def goal_reason(self, constraints: Constraints, setting: Setting) -> str:
        model, market = setting.model, self._market
        if isinstance(model, MinRisk):
            ample = MaxReturn(AMPLE_RISK * float(market.volatility.max()), model.gamma)
            best = self._extreme(constraints, setting, ample)
            figure = round_outward(best.worst_case_return, up=False)
            remedy = f"Lower the target to {figure:g}%"
            if figure <= market.risk_free:
                remedy = "Ask for the least risk with no target"
            reason = (
                f"the highest worst-case return {'possible here' if best.proven else 'found'} is "
                f"{figure:g}%, below the target of {model.excess_target + market.risk_free:.6g}%. "
                f"{remedy}{', lower γ (gamma)' if model.gamma else ''}"
            )
        else:
            assert isinstance(model, MaxReturn)
            best = self._extreme(constraints, setting, LeastRisk())
            figure = round_outward(best.volatility, up=True)
            reason = (
                f"the least volatility {'possible here' if best.proven else 'found'} is "
                f"{figure:g}%, above the risk budget of {model.risk_budget:.6g}%. "
                f"Raise the risk budget to {figure:g}%"
            )
        binding = [
            use.limit for use in uses(constraints.mandate, market.names, best.weights) if use.binds
        ]
        labels = [
            *map(str, binding),
            *[f"At most {len(best.support)} held"] * (len(best.support) == setting.max_assets),
        ]
        return (
            f"{reason}, or loosen what binds there: {_listed(labels)}." if labels else f"{reason}."
        )

    def _extreme(self, constraints: Constraints, setting: Setting, model: Model) -> Portfolio:
        least = setting.min_assets if constraints.mandate.min_weight else 0
        asked = replace(setting, model=model, beta=0.0, min_assets=least)
        search = MandateSearch(self._market, constraints, asked)
        try:
            return optimise(search.run(self._seconds, self._cancel, only=[asked]), asked)
        except InfeasibleError:
            raise _Undecided from None

    def conflict(self, constraints: Constraints, setting: Setting) -> str:
        """Lifts each restriction for good if the others are impossible without it."""
        rest, needed = (constraints, setting), list[Restriction]()
        for restriction in reversed(restrictions_of(self._market, constraints, setting)):
            if self._works(*restriction.changed(*rest)) is False:
                rest = restriction.changed(*rest)
            else:
                needed.insert(0, restriction)
        reason = _in_plain_words(needed, *rest, self._market)
        try:
            if remedies := self._remedies(needed, constraints, setting):
                return f"{reason} Any one of these resolves it: {_listed(remedies)}."
            remedies = self._remedies(needed, *rest)
            return f"{reason} Other limits conflict too. Begin with one of: {_listed(remedies)}."
        except _Undecided:
            return f"{reason} Loosen one of these limits."

    def _remedies(
        self, needed: list[Restriction], constraints: Constraints, setting: Setting
    ) -> list[str]:
        found = (self._remedy(each, constraints, setting) for each in needed)
        return [remedy for remedy in found if remedy]

    def _remedy(
        self, restriction: Restriction, constraints: Constraints, setting: Setting
    ) -> str | None:
        weights = self.example(*restriction.changed(constraints, setting))
        if weights is None:
            return None

        def works(value: float) -> bool:
            try:
                return bool(self._works(*restriction.changed(constraints, setting, value)))
            except EngineError:  # it has crossed the other side of the same limit
                return False

        limit = restriction.limit
        if restriction.counts_holdings:
            count = _nearest(
                getattr(setting, restriction.field), int(np.count_nonzero(weights)), works
            )
            return f"{'At most' if restriction.field == 'max_assets' else 'At least'} {count} held"
        if limit is not None and limit.value is not None:
            used = next(
                u.used
                for u in uses(constraints.mandate, self._market.names, weights)
                if u.limit == limit
            )
            outward, inward = (math.floor, math.ceil) if limit.is_floor else (math.ceil, math.floor)
            start = inward(round(limit.value * STEPS_IN_ONE, 6))
            end = outward(round(used * STEPS_IN_ONE, 6))
            steps = _nearest(start, end, lambda steps: works(steps / STEPS_IN_ONE))
            return str(replace(limit, value=steps / STEPS_IN_ONE))
        return f"Drop “{restriction.label}”"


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
    if kinds - {"max_assets", "never"} == {"fully_invested", "max_weight"}:
        count = min(setting.max_assets or market.n_assets, len(constraints.universe(market)))
        holdings = f"{count} holding{'s' * (count != 1)}"
        cap = 100 * (mandate.max_weight or 0)
        return f"{holdings} of at most {cap:.6g}% cannot be fully invested."
    if len(needed) == 1:
        return f"no portfolio of these assets can meet the limit “{needed[0].label}”."
    return f"these limits conflict: {_listed([each.label for each in needed])}."


def _listed(labels: list[str]) -> str:
    return "; ".join(label[0].lower() + label[1:] for label in labels)
