"""`MeanRisk`'s limits on weights, as the engine's constraints."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from skfolio.utils.equations import equations_to_matrix
from skfolio.utils.tools import input_to_array

from ..common import Floats, require_type
from ..problem import Constraints, Exposure, Group, Mandate
from ..problem.mandate import LARGEST_WEIGHT
from .assets import Assets, Parameters, number

BASIS_POINTS = 1e4  # in a fraction of 1


def constraints_of(parameters: Parameters, assets: Assets) -> Constraints:
    """Raises `ValueError`, with the parameter's name, for a limit that the engine lacks."""
    previous = assets.each(parameters, "previous_weights", 0.0)
    lower, upper = _bounds(parameters, assets, previous)
    long_only = bool((lower >= 0).all())
    least, most = _budget(parameters, long_only)
    rows = list(_linear_limits(parameters, assets))
    turnover = _weight(parameters, "max_total_turnover", least=0.0)
    if turnover is not None:
        turnover -= assets.sold_outside(parameters)
        if turnover < 0:
            raise ValueError(
                "Selling the assets that are no longer investable takes more than "
                f"max_total_turnover. Raise it by {-turnover:.6g} or more."
            )
    is_invested = least == most == 1
    mandate = Mandate(
        fully_invested=is_invested,
        min_cash=None if is_invested or most is None else 1 - most,
        max_cash=None if is_invested or least is None else 1 - least,
        max_gross=None if long_only else _gross(parameters),
        groups=[row for row in rows if isinstance(row, Group)],
        exposures=[row for row in rows if isinstance(row, Exposure)],
        current=_by_name(assets, previous, previous != 0),
        max_turnover=turnover,
        trade_cost=BASIS_POINTS * _cost(parameters, assets),
        **_sizes(assets, lower, upper, _thresholds(parameters, assets, lower, upper)),
    )
    return Constraints(long_only, mandate=mandate)


def _weight(parameters: Parameters, name: str, least: float = 1 - LARGEST_WEIGHT) -> float | None:
    value = number(parameters, name)
    if value is not None and not least <= value <= LARGEST_WEIGHT:
        raise ValueError(f"{name} must be from {least:g} to {LARGEST_WEIGHT:g}, not {value:g}.")
    return value


def _by_name(assets: Assets, figures: Floats, wanted: Any) -> dict[str, float]:
    return {assets.names[i]: float(figures[i]) for i in np.flatnonzero(wanted)}


def _bounds(parameters: Parameters, assets: Assets, previous: Floats) -> tuple[Floats, Floats]:
    """Each weight's range. A dict leaves out assets at skfolio's 0 and 1, and None is no limit."""
    lower = assets.each(
        parameters, "min_weights", -math.inf if parameters["min_weights"] is None else 0
    )
    upper = assets.each(
        parameters, "max_weights", math.inf if parameters["max_weights"] is None else 1
    )
    for name, figures in (
        ("min_weights", lower),
        ("max_weights", upper),
        ("previous_weights", previous),
    ):
        if (np.isfinite(figures) & (np.abs(figures) > LARGEST_WEIGHT)).any():
            raise ValueError(f"{name} must be within ±{LARGEST_WEIGHT:g}, or None for no limit.")
    step = _weight(parameters, "max_turnover", least=0.0)
    if step is None:
        return lower, upper
    return np.maximum(lower, previous - step), np.minimum(upper, previous + step)


def _thresholds(parameters: Parameters, assets: Assets, lower: Floats, upper: Floats) -> Floats:
    """The least size of each position, which the engine takes to be the same long and short."""
    long = assets.each(parameters, "threshold_long", 0.0)
    short = -assets.each(parameters, "threshold_short", 0.0)
    if not ((long >= 0) & (short >= 0) & (np.maximum(long, short) <= LARGEST_WEIGHT)).all():
        raise ValueError(
            f"threshold_long must be from 0 to {LARGEST_WEIGHT:g}, and threshold_short from "
            f"{-LARGEST_WEIGHT:g} to 0."
        )
    if ((lower < 0) & (upper > 0) & (long != short)).any():
        raise ValueError(
            "Where an asset may be long or short, SparseMeanRisk needs threshold_short to be minus "
            "threshold_long."
        )
    return np.where(upper > 0, long, short)


def _sizes(assets: Assets, lower: Floats, upper: Floats, least: Floats) -> dict[str, Any]:
    """The mandate's fields for these. One figure for all assets lets a refusal say what works."""
    fields: dict[str, Any] = {}
    if (least == least[0]).all():
        fields["min_weight"] = float(least[0]) or None
    else:
        fields["min_weights"] = _by_name(assets, least, least > 0)
    long_only, cap = (lower >= 0).all(), float(upper[0])
    is_one_cap = 0 <= cap < math.inf and (upper == cap).all() and (lower >= -cap).all()
    if is_one_cap and cap >= least.max():
        fields["max_weight"] = cap
        implied_floor = 0.0 if long_only else -cap
    else:
        fields["upper_bounds"] = _by_name(assets, upper, np.isfinite(upper))
        implied_floor = 0.0 if long_only else -math.inf
    fields["lower_bounds"] = _by_name(assets, lower, lower > implied_floor)
    return fields


def _budget(parameters: Parameters, long_only: bool) -> tuple[float | None, float | None]:
    """The least and the most that the weights may add up to."""
    budget, least, most = (_weight(parameters, n) for n in ("budget", "min_budget", "max_budget"))
    if budget is not None:
        if least is not None or most is not None:
            raise ValueError("With min_budget or max_budget, give budget=None.")
        least = most = budget
    max_long = _weight(parameters, "max_long", least=0.0)
    if long_only and max_long is not None:
        most = max_long if most is None else min(most, max_long)
    if least is not None and most is not None and least > most:
        raise ValueError(
            f"The weights cannot add up to at least {least:g} and at most {most:g}. Change budget, "
            "min_budget, max_budget or max_long."
        )
    return least, most


def _gross(parameters: Parameters) -> float | None:
    """Longs less shorts are the budget, so a limit on either is one on their sum."""
    budget, limits = number(parameters, "budget"), []
    for name, sign in (("max_long", -1), ("max_short", 1)):
        side = _weight(parameters, name, least=0.0)
        if side is None:
            continue
        if budget is None:
            raise ValueError(f"With short sales, SparseMeanRisk takes {name} only with a budget.")
        limits.append(min(max(2 * side + sign * budget, 0.0), LARGEST_WEIGHT))
    return min(limits, default=None)


def _cost(parameters: Parameters, assets: Assets) -> float:
    costs = assets.each(parameters, "transaction_costs", 0.0)
    if (costs != costs[0]).any() or costs[0] < 0:
        raise ValueError(
            "SparseMeanRisk needs transaction_costs to be the same for every asset, and not "
            "negative."
        )
    return float(costs[0])


def _linear_limits(parameters: Parameters, assets: Assets) -> Iterator[Group | Exposure]:
    """Each is named as a message should call it."""
    if parameters["linear_constraints"] is not None:
        wanted = 'a list of strings, such as ["Tech <= 0.3"]'
        require_type(
            parameters["linear_constraints"],
            list | tuple | np.ndarray,
            "linear_constraints",
            wanted,
        )
        yield from _equations(parameters, assets)
    left, right = parameters["left_inequality"], parameters["right_inequality"]
    if left is None and right is None:
        return
    if np.ndim(right) != 1 or np.shape(left) != (len(right), len(assets.investable)):
        raise ValueError(
            "left_inequality needs a column for each asset, and a row for each figure of "
            "right_inequality."
        )
    for i, row in enumerate(np.asarray(left, dtype=np.float64)[:, assets.investable]):
        yield _limit(f"row {i} of left_inequality", assets, row, None, float(np.asarray(right)[i]))


def _equations(parameters: Parameters, assets: Assets) -> Iterator[Group | Exposure]:
    if parameters["groups"] is not None:
        n_columns = len(assets.investable)
        labels = input_to_array(parameters["groups"], n_columns, "", 2, assets.columns, "groups")
    elif assets.columns is not None:
        labels = np.asarray([assets.columns])
    else:
        raise ValueError("linear_constraints needs groups, or a DataFrame that names the assets.")
    factors, by_factor = assets.distribution.factor_model, {}
    if factors is not None:
        families = [] if factors.factor_families is None else [factors.factor_families]
        by_factor = {
            "loading_matrix": factors.loading_matrix,
            "factor_groups": np.array([factors.factor_names, *families]),
        }
    for equation in dict.fromkeys(parameters["linear_constraints"]):
        name = f'"{equation}" in linear_constraints'
        equal_rows, equal_sides, rows, sides = equations_to_matrix(
            labels[:, assets.investable], [equation], **by_factor
        )
        for row, side in zip(equal_rows, equal_sides.tolist(), strict=True):
            yield _limit(name, assets, row, side, side)
        for row, side in zip(rows, sides.tolist(), strict=True):
            yield _limit(name, assets, row, None, side)


def _limit(
    name: str, assets: Assets, row: Floats, least: float | None, most: float
) -> Group | Exposure:
    """A plain sum of weights is a group, whose holdings the search can count."""
    values = _by_name(assets, row, row != 0)
    if abs(most) <= LARGEST_WEIGHT and set(values.values()) == {1.0}:
        return Group(name, values.keys(), least, most)
    if abs(most) <= LARGEST_WEIGHT and set(values.values()) == {-1.0}:
        return Group(name, values.keys(), -most, None if least is None else -least)
    return Exposure(name, values, least, most)
