"""Signs that a goal or a limit is not in the unit that it is read in.

Each function returns sentences that give the cause and the remedy. Nothing is changed.
"""

from collections.abc import Iterator

from ..market import Market, typical_volatility
from .constraints import Constraints
from .limits import limits_of
from .models import MaxReturn, MinRisk, Setting

# A goal below 1% and below this share of the typical asset's volatility was probably a fraction.
TINY_BUDGET, TINY_TARGET = 0.03, 0.02
# A risk budget of this many times that volatility was probably for a longer time.
HUGE_BUDGET = 5.0
# From this typical volatility on, in percent, the market's unit of time is taken to be a year.
YEARLY_VOLATILITY = 12.0
# Where leverage is allowed, a limit from this multiple of wealth on was probably in percent.
HUGE_WEIGHT, HUGE_TOTAL = 3.0, 10.0
TINY_COST = 0.02  # basis points


def doubts_about_goal(market: Market, setting: Setting, constraints: Constraints) -> list[str]:
    """Of the risk budget or the target, which are in percent on every route."""
    model, typical = setting.model, typical_volatility(market)
    if isinstance(model, MaxReturn):
        budget = model.risk_budget
        if budget < min(1.0, TINY_BUDGET * typical):
            return [
                f"The risk budget is in percent, so {budget:g} is a volatility of {budget:g}%, "
                f"where the typical asset's is {typical:.3g}%. For {100 * budget:g}%, give "
                f"{100 * budget:g}."
            ]
        if budget > HUGE_BUDGET * typical and not constraints.mandate:
            return [
                f"The risk budget of {budget:g}% is {budget / typical:.0f} times the typical "
                f"asset's volatility of {typical:.3g}%, so it takes heavy leverage. Check that the "
                "returns were not fractions, and that both are for the same length of time."
            ]
    if isinstance(model, MinRisk) and typical > YEARLY_VOLATILITY:
        target = model.excess_target
        if 0 < target < min(1.0, TINY_TARGET * typical):
            return [
                f"The target is in percent, and only {target:g}% above cash. If it was meant as a "
                "fraction, multiply it by 100."
            ]
    return []


def doubts_about_mandate(market: Market, constraints: Constraints) -> list[str]:
    """Of a mandate as Python states it, with weights as fractions and costs in basis points."""
    mandate = constraints.mandate
    unlevered = constraints.long_only and mandate.net_range[1] <= 1
    doubts = []
    for name, value in _weights_of(constraints):
        if name == "max_gross":
            is_doubtful = value >= HUGE_TOTAL
        elif name == "max_turnover":
            is_doubtful = value > 2 if unlevered else value >= HUGE_TOTAL
        else:
            is_doubtful = value > 1 if unlevered else abs(value) >= HUGE_WEIGHT
        if is_doubtful:
            doubts.append(
                f"A mandate's weights are fractions of wealth, so {value:g} for {name} is "
                f"{100 * value:,g}%. For {value:g}%, give {value / 100:g}."
            )
    cost = mandate.trade_cost
    if 0 < cost < TINY_COST and typical_volatility(market) > YEARLY_VOLATILITY:
        doubts.append(
            f"trade_cost is in basis points, so {cost:g} is next to nothing. For {100 * cost:g}% "
            f"of the value traded, give {1e4 * cost:g}."
        )
    return doubts


def _weights_of(constraints: Constraints) -> Iterator[tuple[str, float]]:
    """Each figure that is a fraction of wealth. Of those by asset, only the largest."""
    mandate = constraints.mandate
    for limit in limits_of(mandate):
        if limit.is_weight and limit.value is not None:
            yield f"the group {limit.group}" if limit.group else limit.kind, limit.value
    for name in ("min_weights", "max_weights", "lower_bounds", "upper_bounds", "current"):
        by_asset = getattr(mandate, name)
        if by_asset:
            yield name, max(by_asset.values(), key=abs)
