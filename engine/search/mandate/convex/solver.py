"""One convex problem, solved in short steps until its certificate meets its portfolio."""

import contextlib
import math
from collections.abc import Generator

import numpy as np

from ....common import Floats
from .certificate import certify
from .dual import Dual, Point
from .goal import Figures, Steering, figures_at
from .program import LIMITS, LOSS, Program

MOST_GUESSES, MOST_STEPS = 16, 1000
# Rounding has the last word after this many values of τ and ρ that do not narrow the gap.
MOST_IN_VAIN = 100
# The gap at which to stop, as a share of the objective: far below what a proof needs.
GAP = 2e-8
# A smaller gain, as a share of the objective, comes from crossing a limit by a hair.
NOISE = 1e-10
# By how much weights may cross a limit, and as a share of their risk, miss the goal.
SLACK = 1e-9
# Multipliers this large may be on their way to showing that the limits contradict each other.
SUSPICIOUS = 1e5


def solve_convex(program: Program) -> Generator[None, None, tuple[Floats | None, float]]:
    """Returns the best weights found, if any, and a bound on the program's objective.

    It yields between factorisations. The bound holds even where rounding stops it short.
    """
    best, value = _cash(program)
    bound = -math.inf if program.by_return else 0.0
    if _closed(program, value, bound):
        return best, bound
    dual, steering, in_vain = Dual(program), Steering(program), 0
    with contextlib.suppress(ArithmeticError):
        solved = yield from _start(program, dual, steering)
        for _ in range(MOST_STEPS):
            if solved:
                now, gap = figures_at(program, dual), value - bound
                bound = max(bound, certify(program, dual.point, dual.ridge, dual.response))
                weights = np.clip(dual.point.weights, program.low, program.high)
                found = _objective(program, weights, now)
                if found + NOISE * abs(found) < value:
                    best, value = weights, found
                in_vain += not value - bound < gap
                if bound == math.inf or _closed(program, value, bound) or in_vain > MOST_IN_VAIN:
                    break
                dual.aim(*steering.next(dual, now, solved=True))
            elif _contradictory(program, dual):
                return None, math.inf
            yield
            solved = dual.step()
    return best, bound


def _start(program: Program, dual: Dual, steering: Steering) -> Generator[None, None, bool]:
    """Guess the free weights and τ together. Returns whether that has solved the dual.

    It usually has, in a few rounds. But guesses can go round in circles, and steps cannot.
    """
    dual.aim(*steering.first())
    for _ in range(MOST_GUESSES):
        point = dual.newton_point()
        if point.multipliers.max() > SUSPICIOUS:
            break
        dual.point = point
        if program.has_goal:
            dual.aim(*steering.next(dual, figures_at(program, dual), solved=False))
            dual.point = dual.newton_point()
        if not dual.guess():
            break
        yield
    weights, _, multipliers = dual.point
    return dual.move_to(Point(weights, program.product(weights), multipliers))


def _cash(program: Program) -> tuple[Floats | None, float]:
    """Holding nothing, and its objective. No τ gives it, as σ has a kink there."""
    if (program.low > 0).any() or (program.high < 0).any():
        return None, math.inf
    nothing = np.zeros(len(program.low))
    gain = -float(program.values(nothing)[LOSS])
    value = _objective(program, nothing, Figures(0.0, 0.0, gain, gain))
    return (nothing if value < math.inf else None), value


def _objective(program: Program, weights: Floats, now: Figures) -> float:
    """It is infinite for weights that cross a limit or miss the goal."""
    if (
        program.values(weights)[LIMITS].max(initial=0.0) > SLACK
        or now.risk > program.budget * (1 + SLACK)
        or now.worst < program.target - SLACK * now.risk * program.largest[LOSS]
    ):
        return math.inf
    if program.by_ratio:
        return -now.worst / now.risk if now.risk > 0 else math.inf
    return -now.worst if program.by_return else now.risk


def _closed(program: Program, value: float, bound: float) -> bool:
    if program.by_ratio and bound >= 0:
        return True  # only a ratio above zero is of use
    floor = min(program.budget, 1.0) / 100 if program.by_return and not program.by_ratio else 0.0
    return value < math.inf and value - bound <= GAP * max(abs(value), floor)


def _contradictory(program: Program, dual: Dual) -> bool:
    """Whether the multipliers of the limits alone prove that nothing meets them."""
    multipliers = dual.point.multipliers.copy()
    multipliers[LOSS] = 0.0
    if multipliers.max() < SUSPICIOUS:
        return False
    nothing = np.zeros(len(program.low))
    return certify(program, Point(nothing, nothing, multipliers), 0.0, dual.response) == math.inf
