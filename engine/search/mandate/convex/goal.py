"""The τ and ρ at which the least ½σ² + ½ρs² − τμ is also the optimum of a model.

While the same limits bind, μ is linear in τ and σ² is linear in τ², so one solve usually predicts τ
exactly. The diagonal shape also needs ρs = τγ. Each has a bracket, for when a prediction misleads.
"""

import math
from typing import NamedTuple

from .dual import Dual
from .program import LOSS, Program

# No step multiplies or divides τ or ρ by more than this.
LONGEST_LEAP = 30.0
# Nor τ by more than this after the first guess, as a wrong set of free weights predicts wildly.
GUESSING_LEAP = 2.0
# Where the limits fix every weight, the gap falls only as 1/τ, and τ grows by this.
CORNER_LEAP = 3000.0
# ρs is taken to equal τγ within this share of it, or the second while guessing.
BALANCE, ROUGH_BALANCE = 1e-10, 0.3
# Weights with a smaller s are all cash, but for rounding.
NO_SPREAD = 1e-14
# Far beyond any τ or ρ of use, yet safe to square.
LARGEST = 1e30


class Figures(NamedTuple):
    """Of some weights. `gain` is μ less the diagonal shape's charge, and `worst` less any."""

    risk: float
    spread: float
    gain: float
    worst: float


def figures_at(program: Program, dual: Dual) -> Figures:
    """The figures of the dual's own weights."""
    weights, product, _ = dual.point
    risk, spread = math.sqrt(max(float(weights @ product), 0.0)), program.spread(weights)
    gain = -float(program.values(weights)[LOSS]) - program.spread_charge * spread
    return Figures(risk, spread, gain, gain - program.risk_charge * risk)


class Bracket:
    """What is known of a positive root."""

    def __init__(self) -> None:
        self.low, self.high = -math.inf, math.inf

    def narrow(self, tried: float, too_high: bool) -> None:
        if too_high:
            self.high = tried
        else:
            self.low = tried

    def next(self, tried: float, predicted: float, leap: float = LONGEST_LEAP) -> float:
        """The prediction if it is inside, and otherwise the middle. Zero is tried at most once."""
        if tried > LARGEST:
            raise ArithmeticError("No root is in sight.")
        if predicted > 0 and tried > 0:
            predicted = min(max(predicted, tried / LONGEST_LEAP), tried * leap)
        if self.low < predicted < self.high:
            return predicted
        if self.high == math.inf:
            return 2 * self.low or 1.0
        return math.sqrt(self.low * self.high) if self.low > 0 else self.high / 4


class Steering:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._taus, self._ridges = Bracket(), Bracket()
        self._guessed = False

    def first(self) -> tuple[float, float]:
        """A τ and ρ of about the right size."""
        program = self._program
        if not program.has_goal:
            return 0.0, 0.0
        tau = 0.3 / (float(program.largest[LOSS]) or 1.0)
        return tau, 3 * tau * program.spread_charge

    def next(self, dual: Dual, now: Figures, solved: bool) -> tuple[float, float]:
        """The τ and ρ to try next. Only a problem that is `solved` narrows the brackets."""
        program, tau, ridge = self._program, dual.tau, dual.ridge
        gamma, spread = program.spread_charge, now.spread
        if not program.has_goal:
            return tau, ridge
        by_tau, mixed, by_ridge = dual.sensitivities()
        if gamma == 0 or spread < NO_SPREAD:
            tau = self._next_tau(tau, now, by_tau, solved)
            return tau, 3 * tau * gamma

        imbalance = ridge * spread - tau * gamma
        if abs(imbalance) > (BALANCE if solved else ROUGH_BALANCE) * tau * gamma:
            if solved:
                self._ridges.narrow(ridge, too_high=imbalance > 0)
            # 1/s is nearly linear in ρ.
            rate = tau * gamma * by_ridge / spread**3
            predicted = ridge - imbalance / spread / (1 - rate) if rate < 1 else math.inf
            return tau, self._ridges.next(ridge, max(predicted, ridge / LONGEST_LEAP))

        # The rates of change with τ, as ρ keeps the balance.
        stiffness = max(spread**2 - ridge * by_ridge, 1e-12 * spread**2)
        ridge_rate = (gamma * spread - ridge * mixed) / stiffness
        spread_rate = (mixed - by_ridge * ridge_rate) / spread
        gain_rate = by_tau - mixed * ridge_rate - gamma * spread_rate
        new_tau = self._next_tau(tau, now, gain_rate, solved)
        new_spread = max(spread + spread_rate * (new_tau - tau), spread / LONGEST_LEAP)
        self._ridges = Bracket()
        return new_tau, new_tau * gamma / new_spread

    def _next_tau(self, tau: float, now: Figures, gain_rate: float, solved: bool) -> float:
        program = self._program
        gamma = 0.0 if program.by_ratio else program.risk_charge  # it lowers every ratio alike
        if solved:
            beyond = now.risk > program.budget if program.by_return else now.worst > program.target
            if program.by_ratio:  # the line from cash touches the frontier where σ² = τ·gain
                beyond = beyond or tau * now.gain > now.risk**2
            self._taus.narrow(tau, too_high=beyond or now.risk < tau * gamma)
        rate = max(gain_rate, 1e-300)
        variance = max(now.risk**2 - rate * tau**2, 0.0)  # at τ = 0
        # Beyond this τ, more risk lowers the worst-case return.
        peak = math.sqrt(variance / (gamma**2 - rate)) if gamma**2 > rate else math.inf
        if program.by_ratio and now.gain > rate * tau:
            peak = variance / (now.gain - rate * tau)
        if program.by_return:
            wanted = math.sqrt(max(program.budget**2 - variance, 0.0) / rate)
        else:
            wanted = _tau_for(program.target - now.gain + rate * tau, variance, rate, gamma)
        predicted = min(wanted, peak) if peak > 0 else tau / LONGEST_LEAP
        if self._guessed and not solved and tau > 0:
            predicted = min(max(predicted, tau / GUESSING_LEAP), tau * GUESSING_LEAP)
        self._guessed = True
        if tau == 0:
            return self._taus.next(tau, min(predicted, self.first()[0]))
        in_a_corner = solved and predicted > CORNER_LEAP * tau
        return self._taus.next(tau, predicted, CORNER_LEAP if in_a_corner else LONGEST_LEAP)


def _tau_for(lacking: float, variance: float, rate: float, gamma: float) -> float:
    """The least τ with rate·τ − γ√(variance + rate·τ²) ≥ `lacking`, or infinity."""
    if lacking + gamma * math.sqrt(variance) <= 0:
        return 0.0
    edge = rate - gamma**2
    discriminant = (lacking**2 + edge * variance) / rate
    if discriminant < 0 or (edge <= 0 and lacking >= 0):
        return math.inf
    root = gamma * math.sqrt(discriminant)
    if lacking >= 0:
        return (lacking + root) / edge
    return (gamma**2 * variance - lacking**2) / rate / (root - lacking)
