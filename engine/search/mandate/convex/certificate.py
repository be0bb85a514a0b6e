"""A bound on a convex problem's objective, which holds for any y and any multipliers.

By Cauchy–Schwarz, y'Dx ≤ σ(y)σ(x), and the same goes for s. Adding the limits times their
multipliers leaves a convex term for each asset, which is at least its tangent at any weight. What
slope e those tangents have costs at most ‖e/√δ‖·σ. So every portfolio within the limits has

    pσ + qs − τμ ≥ C

for numbers p, q and C that take one pass over the assets. At the optimum it is tight.
"""

import math

import numpy as np

from ....common import Floats
from .dual import Point
from .program import LOSS, Program

# The share of the sum of its terms' sizes that is taken off C, to cover their rounding.
ROUNDING = 2e-14
# No σ above this many times the typical asset's is looked for while no portfolio is known.
WILDEST = 1e4


def certify(program: Program, point: Point, ridge: float, touching: Floats) -> float:
    """A value that the program's objective cannot go below.

    It is infinite if there is no portfolio. The tangents touch at the weights `touching`.
    """
    weights, product, multipliers = point
    if not (multipliers >= 0).all():
        return -math.inf
    pull = product + ridge * program.variance * weights
    slope, size_cost, trade_cost = program.costs(pull, multipliers)
    at = np.clip(touching, program.low, program.high)
    trades = at - program.current

    # Of each term's tangents at `at`, the flattest.
    middle = slope + size_cost * np.sign(at) + trade_cost * np.sign(trades)
    play = size_cost * (at == 0) + trade_cost * (trades == 0)
    least = np.where(at > program.low, middle - play, -np.inf)
    most = np.where(at < program.high, middle + play, np.inf)
    tilt = np.clip(0.0, least, most)

    kinks = size_cost @ np.abs(at) + trade_cost @ np.abs(trades)
    sizes = (np.abs(pull) + np.abs(tilt) + multipliers @ program.largest) @ np.abs(at)
    sizes += kinks + multipliers @ np.abs(program.sides)
    constant = float((slope - tilt) @ at + kinks - multipliers @ program.sides - ROUNDING * sizes)

    # Now in terms of the worst-case return w, as `per_risk`·σ − τw ≥ C.
    tau = float(multipliers[LOSS])
    per_risk = math.sqrt(max(float(weights @ product), 0.0)) + math.sqrt(
        tilt @ (tilt / program.delta)
    )
    per_risk -= tau * program.risk_charge
    uncharged = ridge * program.spread(weights) - tau * program.spread_charge
    if uncharged > 0:  # σ² ≥ Σδx² bounds s
        per_risk += uncharged * math.sqrt((program.variance / program.delta).max())
    if math.isnan(constant + per_risk):
        return -math.inf
    return _least_objective(program, max(per_risk, 0.0), tau, constant)


def _least_objective(program: Program, per_risk: float, tau: float, constant: float) -> float:
    if program.by_ratio and tau > 0:
        risk = program.budget if constant >= 0 else program.least_risk
        return (constant / risk - per_risk) / tau if risk > 0 else -math.inf
    if program.by_return:
        surplus = constant - per_risk * program.budget
        if tau > 0:
            return surplus / tau
        return math.inf if surplus > 0 else -math.inf
    needed = constant + tau * program.target if tau > 0 else constant
    if needed <= 0:
        return 0.0
    return math.inf if needed > per_risk * WILDEST else needed / per_risk
