"""Rounds of the relaxation, until a node is closed or known to stay open.

The return that would win, c + γu, depends on the uncertainty u. So a node keeps the range of u that
no certificate has ruled out, and closes when that is empty.
"""

import math

from ..compiler import kernel, subkernel
from .propagation import fix_by_ratio, gather
from .relaxation import CLOSED, OPEN, UNFINISHED, solve_round
from .workspace import (
    GAP,
    HIGH,
    LOW,
    PIVOT,
    RETURN,
    RIDGE,
    SPREAD,
    TOP,
    ActiveSet,
    Assets,
    Goal,
    Levels,
    push,
)

MOST_ROUNDS, PROBE_ROUNDS = 60, 4
FIRST_PENALTY, LAST_PENALTY = 1e4, 1e10
# A round is the last once its error is this share of what the node lacks to close.
PRECISION = 0.2
# How far below a σ that is ruled out the next try is, as a share of the open range.
LEAP = 0.1
# A range of s is narrowed until its ends cost the bound at most this share of the node's gap.
RANGE_LOSS = 1.0
MOST_PROBES = 12


@subkernel
def _accurate(error: float, lacking: float, variance: float) -> bool:
    return error < max(PRECISION * min(lacking, 0.1 * variance), 1e-12 * variance)


@subkernel
def _stiffened(levels: Levels, penalty: float, breached: bool) -> float:
    """Rows that yield to no penalty have multipliers on a ray of the dual, so that is followed."""
    if penalty == LAST_PENALTY and breached:
        multipliers = levels.multipliers[levels.counters[TOP]]
        for j in range(len(multipliers)):
            multipliers[j] *= 4
    return min(penalty * 4, LAST_PENALTY)


@subkernel
def _scan_volatility(
    assets: Assets, levels: Levels, active: ActiveSet, goal: Goal, slack: float, work_limit: int
) -> int:
    """Ask for the return that would win at the highest σ still open.

    Where that σ is ruled out, a lower one is tried, whose certificate usually rules out all above.
    """
    level, penalty, leap = levels.counters[TOP], FIRST_PENALTY, 0.0
    span, multipliers = levels.uncertainty[level], levels.multipliers[level]
    span[HIGH] = min(span[HIGH], goal.most_risk)
    for _ in range(MOST_ROUNDS):
        if span[LOW] > span[HIGH] or not gather(assets, levels, active):
            return CLOSED
        top, tried = span[HIGH], span[HIGH] - leap * (span[HIGH] - span[LOW])
        assets.low[RETURN] = goal.least_return + goal.gamma * tried
        state, variance, error, breach, shortfall = solve_round(
            assets, levels, active, goal, penalty, work_limit
        )
        if state != OPEN:
            return state
        converged = breach < slack and _accurate(error, shortfall, variance)
        if span[HIGH] < top:
            leap = LEAP
            if breach > 1e-3 and span[HIGH] < tried:
                multipliers[:] = 0.0  # they were those of a return that is out of reach
                continue
        elif converged:
            if leap == 0.0 or variance <= tried * tried:
                return OPEN
            leap = 0.0
        if not converged:
            penalty = _stiffened(levels, penalty, breach > slack)
    multipliers[:] = 0.0  # they would only mislead the node's children
    return OPEN


@subkernel
def _solve_at_pivot(
    assets: Assets,
    levels: Levels,
    active: ActiveSet,
    goal: Goal,
    slack: float,
    work_limit: int,
    probing: bool,
) -> int:
    """The pivot follows the relaxation's own s. A probe keeps it, and ends if the range shrinks."""
    level, penalty, terms = levels.counters[TOP], FIRST_PENALTY, active.terms
    span, multipliers = levels.uncertainty[level], levels.multipliers[level]
    for _ in range(PROBE_ROUNDS if probing else MOST_ROUNDS):
        if span[LOW] > span[HIGH] or not gather(assets, levels, active):
            return CLOSED
        pivot = span[PIVOT] = min(max(span[PIVOT], span[LOW]), span[HIGH])
        width, assets.low[RETURN] = (
            span[HIGH] - span[LOW],
            goal.least_return + goal.gamma * pivot / 2,
        )
        state, variance, error, breach, _ = solve_round(
            assets, levels, active, goal, penalty, work_limit
        )
        if state != OPEN or (probing and span[HIGH] - span[LOW] < width):
            return state
        own = pivot if probing else min(max(terms[SPREAD], span[LOW]), span[HIGH])
        drift = terms[RIDGE] * (own - pivot) ** 2 if pivot > 0 or own == 0 else math.inf
        if not probing and 4 * drift < -terms[GAP]:
            return OPEN  # what is around its own s is ruled out, so only the ends are left
        converged = breach < slack and _accurate(error + drift, abs(terms[GAP]), variance)
        if converged:
            return OPEN
        span[PIVOT] = own
        if not probing and terms[GAP] < 0 and breach > 1e-3:
            multipliers[:] = 0.0  # they were those of a return that is out of reach
        elif not probing:
            penalty = _stiffened(levels, penalty, breach > slack) if breach > slack else penalty
    if not probing:
        multipliers[:], terms[RIDGE] = 0.0, 0.0
    return OPEN


@subkernel
def _scan_spread(
    assets: Assets, levels: Levels, active: ActiveSet, goal: Goal, slack: float, work_limit: int
) -> int:
    """Solve at the relaxation's own s, and then bring the ends of the range in toward that.

    A certificate is tight only near its pivot. So each end is probed, on a level of its own, with a
    pivot halfway there.
    """
    level, least_share = levels.counters[TOP], math.inf
    span, probed = levels.uncertainty[level], levels.uncertainty[level + 1]
    for i in range(len(assets.delta)):
        least_share = min(least_share, assets.delta[i] / assets.volatility[i] ** 2)
    span[HIGH] = min(span[HIGH], goal.most_risk / math.sqrt(min(least_share, 1.0)))  # σ² ≥ Σδx²
    for last_pass in (False, False, True):
        if goal.least_return > 0:  # at a lower s, a pivot would ask for a return out of reach
            needed = goal.gamma + (goal.least_return / span[HIGH] if span[HIGH] > 0 else 0.0)
            edge = fix_by_ratio(assets, levels, active.step, needed) - goal.gamma
            if edge <= 0:
                return CLOSED
            span[LOW] = max(span[LOW], goal.least_return / edge)
        state = _solve_at_pivot(assets, levels, active, goal, slack, work_limit, False)
        gap, ridge, centre = active.terms[GAP], active.terms[RIDGE], span[PIVOT]
        if state != OPEN or last_pass or not ridge > 0:
            return state
        reach = math.sqrt((RANGE_LOSS * gap if gap > 0 else -0.99 * gap) / ridge)
        if max(centre - span[LOW], span[HIGH] - centre) <= reach:
            return OPEN
        for end in (HIGH, LOW):
            leap = 0.5
            for _ in range(MOST_PROBES):
                beyond = span[HIGH] - centre if end == HIGH else centre - span[LOW]
                if beyond <= reach or leap < (0.2 if gap > 0 else 0.02):
                    break
                push(levels)
                probed[PIVOT] = span[end] + leap * (centre - span[end])
                state = _solve_at_pivot(assets, levels, active, goal, slack, work_limit, True)
                levels.counters[TOP] = level
                if state == CLOSED:
                    return CLOSED
                leap = leap / 2 if probed[end] == span[end] else min(2 * leap, 0.5)
                span[LOW], span[HIGH] = probed[LOW], probed[HIGH]
                if state == UNFINISHED:
                    break
        if gap < 0 and max(centre - span[LOW], span[HIGH] - centre) <= reach:
            return CLOSED
        if gap > 0:  # the probes have used the active set, which branching needs
            return _solve_at_pivot(assets, levels, active, goal, slack, work_limit, False)
        below, above = centre - span[LOW], span[HIGH] - centre
        if below <= reach:  # only one side of what the centre rules out is left
            span[LOW] = max(span[LOW], centre + reach)
        elif above <= reach:
            span[HIGH] = min(span[HIGH], centre - reach)
    return OPEN


@kernel
def relax(
    assets: Assets, levels: Levels, active: ActiveSet, goal: Goal, slack: float, work_limit: int
) -> int:
    """Close the top level, or solve it and fix what its certificate allows.

    A relaxation that crosses no row by more than `slack` is taken to be feasible.
    """
    if goal.diagonal:
        state = _scan_spread(assets, levels, active, goal, slack, work_limit)
    else:
        state = _scan_volatility(assets, levels, active, goal, slack, work_limit)
    return CLOSED if state == OPEN and not gather(assets, levels, active) else state
