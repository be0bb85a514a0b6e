"""`MeanRisk`'s objective, target and risk limit, as the engine's market and setting."""

import math
from dataclasses import dataclass

import numpy as np
from skfolio import RiskMeasure
from skfolio.exceptions import ConvexOptimizationError
from skfolio.optimization import ObjectiveFunction

from ..common import require_type, whole_number
from ..market import Market
from ..problem import (
    Constraints,
    LeastRisk,
    MaxReturn,
    MaxSharpe,
    MinRisk,
    Model,
    Portfolio,
    Setting,
    has_a_budget,
)
from .assets import Assets, Parameters, number
from .limits import BASIS_POINTS

PERCENT = 100.0
ROUNDING = 1e-7  # by which a limit that is checked afterwards may be missed, as a share of the risk


@dataclass(frozen=True)
class Goal:
    """`market` and `setting` are the engine's. The other figures are fractions per row.

    `sunk_cost` is that of selling what is no longer investable, which the engine does not see.
    """

    market: Market
    setting: Setting
    sunk_cost: float
    min_return: float | None
    risk_limit: float | None

    def in_skfolio_units(self, objective: float) -> float:
        """The engine's objective as a variance, a return or a ratio."""
        model = self.setting.model
        figure = objective / _engine_units_in_one(model)
        if isinstance(model, MaxReturn):
            return -figure - self.sunk_cost
        return -figure if isinstance(model, MaxSharpe) else figure

    def require_other_limit(self, best: Portfolio) -> None:
        """A limit on what is being optimised holds at the optimum, or it holds nowhere."""
        risk = best.volatility / PERCENT
        reach = best.worst_case_return / PERCENT - self.sunk_cost
        known = "possible" if best.proven else "found"
        if self.risk_limit is not None and risk > self.risk_limit * (1 + ROUNDING):
            raise ConvexOptimizationError(
                f"The least standard deviation {known} is {risk:.6g}, a variance of {risk**2:.6g}. "
                "Raise max_standard_deviation or max_variance."
            )
        by_return = isinstance(self.setting.model, MaxReturn)
        if by_return and self.min_return is not None and reach < self.min_return - ROUNDING * risk:
            raise ConvexOptimizationError(
                f"The highest return {known} is {reach:.6g}. Lower min_return."
            )


def goal_of(parameters: Parameters, assets: Assets, constraints: Constraints) -> Goal:
    """Raises `ValueError`, with the parameter's name, for a goal that the engine lacks."""
    objective = parameters["objective_function"]
    _require_supported(parameters)
    sunk_cost = constraints.mandate.trade_cost / BASIS_POINTS * assets.sold_outside(parameters)
    cash_rate = 0.0  # in skfolio, what is not invested earns nothing
    if objective == ObjectiveFunction.MAXIMIZE_RATIO:
        cash_rate = _rate_for_the_ratio(parameters, constraints, sunk_cost)
    market = assets.market(assets.each(parameters, "management_fees", 0.0), cash_rate)

    min_return, risk_limit = number(parameters, "min_return"), _risk_limit(parameters)
    distrust = parameters["gamma"], parameters["uncertainty"]
    model: Model
    if objective == ObjectiveFunction.MAXIMIZE_RATIO:
        model = MaxSharpe(*distrust)
    elif objective == ObjectiveFunction.MAXIMIZE_RETURN:
        budget = _ample_risk(market, constraints) if risk_limit is None else PERCENT * risk_limit
        model = MaxReturn(budget, *distrust)
    elif min_return is None:
        model = LeastRisk(*distrust)
    else:
        model = MinRisk(PERCENT * (min_return + sunk_cost), *distrust)
    beta = number(parameters, "beta") or 0.0
    if not 0 <= beta < math.inf:
        raise ValueError(f"beta must be zero or more, not {beta:g}.")
    setting = Setting(model, beta * _engine_units_in_one(model), _cardinality(parameters))
    return Goal(market, setting, sunk_cost, min_return, risk_limit)


def _engine_units_in_one(model: Model) -> float:
    """Of its objective, and so of β."""
    if isinstance(model, MaxSharpe):
        return 1.0
    return PERCENT if isinstance(model, MaxReturn) else PERCENT**2


def _require_supported(parameters: Parameters) -> None:
    objective, measure = parameters["objective_function"], parameters["risk_measure"]
    require_type(objective, ObjectiveFunction, "objective_function", "an ObjectiveFunction")
    require_type(measure, RiskMeasure, "risk_measure", "a RiskMeasure")
    if measure not in (RiskMeasure.VARIANCE, RiskMeasure.STANDARD_DEVIATION):
        raise ValueError(
            f"SparseMeanRisk cannot use risk_measure={measure.name}. Use VARIANCE or "
            "STANDARD_DEVIATION, or else MeanRisk."
        )
    if objective == ObjectiveFunction.MAXIMIZE_UTILITY:
        raise ValueError(
            "SparseMeanRisk cannot use objective_function=MAXIMIZE_UTILITY. Use MAXIMIZE_RETURN "
            "with a max_standard_deviation, or else MeanRisk."
        )
    risk_limits = ["max_standard_deviation", "max_variance"]
    if objective == ObjectiveFunction.MAXIMIZE_RATIO:
        refused, beside = ["min_return", *risk_limits], objective.name
    elif parameters["beta"]:  # the optimum with β may miss a limit that more holdings would meet
        by_return = objective == ObjectiveFunction.MAXIMIZE_RETURN
        refused, beside = ["min_return"] if by_return else risk_limits, f"{objective.name} and beta"
    else:
        return
    for name in refused:
        if parameters[name] is not None:
            raise ValueError(f"SparseMeanRisk cannot combine {name} with {beside}. Leave one out.")


def _rate_for_the_ratio(
    parameters: Parameters, constraints: Constraints, sunk_cost: float
) -> float:
    """skfolio takes its rate off the whole return, and the engine off each unit invested."""
    least, most = constraints.mandate.net_range
    hurdle = (number(parameters, "risk_free_rate") or 0.0) + sunk_cost
    if not has_a_budget(constraints.mandate):
        raise ValueError("MAXIMIZE_RATIO needs a budget other than 0, or a min_budget above 0.")
    if hurdle and least != most:
        raise ValueError(
            "With a risk_free_rate, or with costs on assets that are no longer investable, "
            "SparseMeanRisk needs a fixed budget for MAXIMIZE_RATIO."
        )
    return hurdle / least if hurdle else 0.0


def _risk_limit(parameters: Parameters) -> float | None:
    """As a standard deviation."""
    limits = []
    for name, power in (("max_standard_deviation", 1.0), ("max_variance", 0.5)):
        value = number(parameters, name)
        if value is not None and value <= 0:
            raise ValueError(f"{name} must be above zero, not {value:g}.")
        if value is not None and value < math.inf:
            limits.append(value**power)
    return min(limits, default=None)


def _ample_risk(market: Market, constraints: Constraints) -> float:
    """A risk budget that no portfolio within the limits reaches."""
    mandate = constraints.mandate
    lower, upper = mandate.bounds(market.names)
    lower = lower.clip(min=0) if constraints.long_only else lower
    cap = mandate.size_ranges(market.names)[1]
    longs, shorts = upper.clip(0, cap).sum(), (-lower).clip(0, cap).sum()
    least, most = mandate.net_range
    by_sides = np.nanmin([longs + shorts, most + 2 * shorts, 2 * longs - least])
    gross = min(float(by_sides), math.inf if mandate.max_gross is None else mandate.max_gross)
    if gross == math.inf:
        raise ValueError(
            "MAXIMIZE_RETURN needs max_standard_deviation, max_variance or limits on the weights."
        )
    return 2 * max(gross, 1.0) * float(market.volatility.max())


def _cardinality(parameters: Parameters) -> int | None:
    if parameters["cardinality"] is None:
        return None
    cardinality = whole_number(parameters["cardinality"], "cardinality")
    if cardinality < 1:
        raise ValueError(f"cardinality must be at least 1, not {cardinality}.")
    return cardinality
