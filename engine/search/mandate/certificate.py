"""What any weights y and any multipliers prove about a node, whether or not they have converged.

Since x'Qx ≥ 2y'Qx − y'Qy, the Lagrangian is at least a sum with one term for each asset, and each
term's least value is a clip. That gives σ² − 2τμ ≥ B for every portfolio in the node.
"""

import math

from ..compiler import kernel
from .active_set import find_slopes
from .workspace import (
    COUNT,
    GROSS,
    LONG,
    N_ALIVE,
    NONE,
    RETURN,
    SHORT,
    TOP,
    TURNOVER,
    WORK,
    ActiveSet,
    Assets,
    Goal,
    Levels,
)

# The share of the sum of its terms' sizes that is taken off B, to cover their rounding.
ROUNDING = 2e-14


@kernel
def _least_cost(
    slope: float, delta: float, turnover_multiplier: float, held: float, least: float, most: float
) -> float:
    """The minimum of slope·a + δa² + κ·(|a − held| − |held|) over least ≤ a ≤ most."""
    half = 0.5 / delta
    size = min(
        max(held, (-slope - turnover_multiplier) * half), (turnover_multiplier - slope) * half
    )
    size = min(max(size, least), most)
    return (slope + delta * size) * size + turnover_multiplier * (abs(size - held) - abs(held))


@kernel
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
    for i in active.alive[: levels.counters[N_ALIVE]]:
        best = 0.0 if choices[i] & NONE else math.inf
        for way in range(2):
            cost, sign = math.inf, 1.0 - 2 * way
            if choices[i] & (SHORT if way else LONG):
                slope, held = sign * active.slope[i] + multipliers[GROSS], sign * assets.current[i]
                cost = multipliers[COUNT] + _least_cost(
                    slope,
                    assets.delta[i],
                    turnover_multiplier,
                    held,
                    assets.least[i],
                    assets.most[i],
                )
            active.cost[way, i], best = cost, min(best, cost)
        total += best - weights[i] * active.product[i]
        sizes += abs(best) + abs(weights[i] * active.product[i])
    levels.counters[WORK] += 60 * levels.counters[N_ALIVE]
    return total - ROUNDING * sizes


@kernel
def _needed(risk: float, tau: float, goal: Goal) -> float:
    """The B above which no portfolio of this σ is of interest."""
    return risk * risk - (2 * tau * (goal.gamma * risk + goal.least_return) if tau > 0 else 0.0)


@kernel
def narrow(levels: Levels, goal: Goal, proved: float) -> float:
    """Rule out the σ that B = `proved` rules out, and raise the level's bound.

    Returns how much higher B would have to be to close the node, which is negative if it does.
    """
    level = levels.counters[TOP]
    low, high, tau = (
        levels.risk[level, 0],
        levels.risk[level, 1],
        -levels.multipliers[level, RETURN] / 2,
    )
    centre, surplus = tau * goal.gamma, proved - _needed(0.0, tau, goal)
    if surplus + centre * centre > 0:
        last = centre + math.sqrt(surplus + centre * centre)
        first = -surplus / last
        if first < low and high < last:
            return -1.0
        low, high = (
            max(low, last) if first < low else low,
            min(high, first) if high < last else high,
        )
    levels.risk[level, 0], levels.risk[level, 1] = low, high
    bound = low * low
    if goal.by_return:  # γσ − μ is at least a concave function of σ, so an end of the range decides
        at_ends = goal.gamma * low * 2 * tau - low * low, goal.gamma * high * 2 * tau - high * high
        bound = (min(at_ends) + proved) / (2 * tau) if tau > 0 else -math.inf
    if bound > levels.bound[level]:
        levels.bound[level] = bound
    return max(_needed(low, tau, goal) - proved, _needed(high, tau, goal) - proved, 0.0)


@kernel
def fix(levels: Levels, active: ActiveSet, shortfall: float) -> None:
    """Take from each asset the choices that would raise B by more than `shortfall`."""
    choices = levels.choices[levels.counters[TOP]]
    for i in active.alive[: levels.counters[N_ALIVE]]:
        long, short = active.cost[0, i], active.cost[1, i]
        unheld = 0.0 if choices[i] & NONE else math.inf
        most = min(long, short, unheld) + shortfall
        choices[i] &= ~(LONG * (long > most) | SHORT * (short > most) | NONE * (unheld > most))
