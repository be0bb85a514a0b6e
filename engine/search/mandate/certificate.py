"""The Lagrangian bound of a node, which holds for any weights y and any multipliers.

Since x'Qx ≥ 2y'Qx − y'Qy, the Lagrangian is at least a sum with one term for each asset, and each
term's least value is a clip. That gives σ² + ρs² − 2τμ ≥ B for every portfolio in the node, where
μ is net of trading costs and of a box's charge. ρ is zero unless the uncertainty is diagonal.
"""

import math

from ..compiler import subkernel
from .active_set import find_slopes
from .workspace import (
    COUNT,
    GAP,
    GROSS,
    HIGH,
    KEPT,
    LOW,
    N_ALIVE,
    N_CHOICES,
    NONE,
    PIVOT,
    RETURN,
    RIDGE,
    SIZE_CHARGE,
    SQUARE_CHARGE,
    TOP,
    TRADES,
    TRIMMED,
    TURNOVER,
    WORK,
    ActiveSet,
    Assets,
    Goal,
    Levels,
)

# The share of the sum of its terms' sizes that is taken off B, to cover their rounding.
ROUNDING = 2e-14


@subkernel
def _least_cost(
    slope: float, curvature: float, kink: float, held: float, least: float, most: float
) -> float:
    """The minimum of slope·a + curvature·a² + kink·(|a − held| − |held|) for a in [least, most]."""
    half = 0.5 / curvature
    size = min(max(held, (-slope - kink) * half), (kink - slope) * half)
    size = min(max(size, least), most)
    return (slope + curvature * size) * size + kink * (abs(size - held) - abs(held))


@subkernel
def certify(assets: Assets, levels: Levels, active: ActiveSet) -> float:
    """B, at the top level's weights and multipliers. It leaves each asset's costs for `fix`."""
    level = levels.counters[TOP]
    weights, multipliers, choices = (
        levels.weights[level],
        levels.multipliers[level],
        levels.choices[level],
    )
    total = sizes = 0.0
    for j in range(len(multipliers)):
        limit = assets.high[j] if multipliers[j] > 0 else assets.low[j]
        if not math.isfinite(limit * multipliers[j]):
            multipliers[j] = 0.0
        elif j != RETURN:
            total -= multipliers[j] * limit
            sizes += abs(multipliers[j] * limit)
    find_slopes(assets, levels, active)
    turnover_multiplier = multipliers[TURNOVER] - multipliers[RETURN] * assets.trade_cost
    size_multiplier = -multipliers[RETURN] * active.terms[SIZE_CHARGE]
    ridge = active.terms[RIDGE] = -multipliers[RETURN] * active.terms[SQUARE_CHARGE]
    for i in active.alive[: levels.counters[N_ALIVE]]:
        best, volatility = 0.0 if choices[i] & NONE else math.inf, assets.volatility[i]
        curvature = assets.delta[i] + ridge * volatility * volatility
        current = assets.current[i]
        for row in range(N_CHOICES):
            cost = math.inf
            if choices[i] & (1 << row):
                sign = 1.0 - 2 * row if row < TRIMMED else math.copysign(1.0, current)
                slope = sign * active.slope[i] + multipliers[GROSS] + size_multiplier * volatility
                least, most = assets.least[row, i], assets.most[row, i]
                cost = _least_cost(
                    slope, curvature, turnover_multiplier, sign * current, least, most
                )
                cost += multipliers[COUNT] + multipliers[TRADES] * (
                    int(current == 0) - int(row == KEPT)
                )
            active.cost[row, i], best = cost, min(best, cost)
        total += best - weights[i] * active.product[i]
        sizes += abs(best) + abs(weights[i] * active.product[i])
    levels.counters[WORK] += 60 * levels.counters[N_ALIVE]
    return total - ROUNDING * sizes


@subkernel
def narrow(levels: Levels, active: ActiveSet, goal: Goal, proved: float) -> float:
    """Rule out the values of u that B = `proved` rules out, and raise the level's bound.

    A portfolio of interest has au² − 2τγu ≥ `surplus`, which fails between two roots. Returns how
    much higher B would have to be to close the node, which is negative if it does.
    """
    level = levels.counters[TOP]
    span, tau = levels.uncertainty[level], -levels.multipliers[level, RETURN] / 2
    a, risk = (active.terms[RIDGE], goal.most_risk**2) if goal.diagonal else (1.0, 0.0)
    low, high, half_slope = span[LOW], span[HIGH], tau * goal.gamma
    surplus = proved - risk + (2 * tau * goal.least_return if tau > 0 else 0.0)
    discriminant = half_slope * half_slope + a * surplus
    if surplus > 0 or discriminant > 0:
        root = half_slope + math.sqrt(discriminant)
        first = -surplus / root if root > 0 else -math.inf
        last = root / a if a > 0 else math.inf
        if first < low and high < last:
            return -1.0
        span[LOW] = max(low, last) if first < low else low
        span[HIGH] = min(high, first) if high < last else high
    low, high, pivot = span[LOW], span[HIGH], span[PIVOT]
    active.terms[GAP] = (a * pivot - 2 * half_slope) * pivot - surplus
    worst_end = max((a * low - 2 * half_slope) * low, (a * high - 2 * half_slope) * high)
    if goal.by_return:
        bound = (proved - risk - worst_end) / (2 * tau) if tau > 0 else -math.inf
    else:
        bound = surplus + risk - worst_end if goal.diagonal else low * low
    if bound > levels.bound[level]:
        levels.bound[level] = bound
    return max(worst_end - surplus, 0.0)


@subkernel
def fix(levels: Levels, active: ActiveSet, shortfall: float) -> None:
    """Take from each asset the choices that would raise B by more than `shortfall`."""
    choices = levels.choices[levels.counters[TOP]]
    for i in active.alive[: levels.counters[N_ALIVE]]:
        least = unheld = 0.0 if choices[i] & NONE else math.inf
        for row in range(N_CHOICES):
            least = min(least, active.cost[row, i])
        dear = NONE * int(unheld > least + shortfall)
        for row in range(N_CHOICES):
            dear += (1 << row) * int(active.cost[row, i] > least + shortfall)
        choices[i] &= ~dear
