"""Newton's method on the dual of: minimise ½σ² + ½ρs² − τμ within the limits.

With D = Q + diag(δ) and x'Qx replaced by its tangent at y, the Lagrangian has one term per asset.
Its least value is concave, smooth and piecewise quadratic in y and the multipliers. A Newton step
solves the problem with the weights that are at a limit or a kink left there, so it moves many
assets in and out at once, and ends with exact zeros.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dposv
from scipy.optimize import nnls

from ....common import Flags, Floats, submatrix
from ...cholesky import Cholesky
from .program import LIMITS, LOSS, Program
from .response import Terms, best_step, respond

# Added to the rows' Hessian, as a share of it, since they may repeat or have no free weight.
DAMPING = 1e-12
# Weights and rows agree to this share of their size, or else to the rounding of the prices.
AGREEMENT, ROUNDING = 1e-11, 1e-14
SMALL_WEIGHT = 1e-4
# A row this near to zero is there but for rounding.
LEVEL = 1e-13
# A step multiplies the largest multiplier by at most this.
MOST_GROWTH = 100.0
# The share of each variance that a guess takes for δ.
BOLD_SHARE = 0.5


class Point(NamedTuple):
    weights: Floats  # y
    product: Floats  # Dy
    multipliers: Floats


class Dual:
    """`response` has the weights that minimise the Lagrangian at `point`. `ridge` is ρ."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self.response = np.clip(program.current, program.low, program.high)
        self._free = program.low < program.high
        multipliers = np.zeros(len(program.sides))
        self.point = Point(self.response.copy(), np.zeros(len(self._free)), multipliers)
        self._factored: tuple[bytes, float] | None = None
        self.aim(0.0, 0.0)

    @property
    def tau(self) -> float:
        return float(self.point.multipliers[LOSS])

    def aim(self, tau: float, ridge: float) -> None:
        """Turn to another τ and ρ. The next step keeps the same weights free, and goes in full."""
        program = self._program
        self.point.multipliers[LOSS], self.ridge = tau, ridge
        curvature = program.delta + ridge * program.variance
        self._terms = Terms(curvature, program.low, program.high, program.current)
        self._costs: Floats | None = None

    def step(self) -> bool:
        """Take a Newton step, as far as the dual rises. Returns whether that is the optimum."""
        program, start, end = self._program, self.point, self.newton_point()
        if self._costs is None:
            return self.move_to(end)
        # A crossed limit with no free weight asks for a price without end, which costs digits.
        allowed = MOST_GROWTH * (1 + start.multipliers.max())
        if end.multipliers.max() > allowed:
            end = _between(start, end, allowed / end.multipliers.max())
        move, change = end.weights - start.weights, end.multipliers - start.multipliers
        pull = end.product - start.product - program.delta * move
        fall = float(pull @ start.weights + change @ program.sides)
        costs = program.costs(pull, change)
        length = best_step(self._terms, self._costs, costs, fall, float(pull @ move))
        weights, product, multipliers = end if length == 1 else _between(start, end, length)
        return self.move_to(Point(weights, product, program.netted(multipliers)))

    def move_to(self, point: Point) -> bool:
        """Returns whether `point` is the optimum."""
        pull = point.product - self._program.delta * point.weights
        self.point, self._costs = point, self._program.costs(pull, point.multipliers)
        respond(self._terms, self._costs, self.response, self._free)
        return self._agrees()

    def guess(self) -> bool:
        """Free more weights than a step would, as if δ were large. Returns whether any changed."""
        program, (weights, product, multipliers) = self._program, self.point
        delta = BOLD_SHARE * program.variance
        terms = self._terms._replace(curvature=delta + self.ridge * program.variance)
        costs, before = program.costs(product - delta * weights, multipliers), self._free.tobytes()
        respond(terms, costs, self.response, self._free)
        return before != self._free.tobytes()

    def sensitivities(self) -> tuple[float, float, float]:
        """After a step: ∂μ/∂τ, ∂(½s²)/∂τ and −∂(½s²)/∂ρ, while the same limits bind."""
        program, moving = self._program, self._moving
        if len(moving) == 0:
            return 0.0, 0.0, 0.0
        pull = self._factor.whiten((program.variance * self.point.weights)[None, moving])
        pair = np.vstack([-self._whitened[LOSS], pull])
        binding = self._whitened[LIMITS][self.point.multipliers[LIMITS] > 0]
        if len(binding):
            pair -= dposv(_damped(binding), binding @ pair.T)[1].T @ binding
        (by_tau, mixed), (_, by_ridge) = (pair @ pair.T).tolist()
        return by_tau, mixed, by_ridge

    def _agrees(self) -> bool:
        """Whether y is its own response, and every limit is met, exactly if it has a price."""
        program, (weights, product, multipliers) = self._program, self.point
        size = max(np.abs(weights).max(), SMALL_WEIGHT)
        noise = ROUNDING * (np.abs(product).max() + multipliers @ program.largest)
        apart = np.abs(self.response - weights) - noise / self._terms.curvature
        if apart.max() > AGREEMENT * size:
            return False
        values = program.values(weights)[LIMITS]
        missed = np.where(multipliers[LIMITS] > 0, np.abs(values), values)
        return bool(missed.max(initial=0.0) <= AGREEMENT * max(size, 1.0))

    def newton_point(self) -> Point:
        """Where a full step ends. It starts from the residual, so a second one mends rounding."""
        program, multipliers = self._program, self.point.multipliers
        weights = np.where(self._free, self.point.weights, self.response)
        slopes = program.slopes(self.response)
        values = program.values(self.response) + slopes @ (weights - self.response)
        values[np.abs(values) < LEVEL] = 0.0
        moving = self._moving = np.flatnonzero(self._free)
        if len(moving) == 0:
            change = self._price_change(np.zeros((len(values), 0)), values)
            return Point(weights, program.product(weights), program.netted(multipliers + change))

        self._factorise()
        gradient = program.product(weights) + multipliers @ slopes
        gradient += self.ridge * program.variance * weights
        whitened = self._factor.whiten(np.vstack([slopes, gradient])[:, moving])
        self._whitened, residual = whitened[:-1], whitened[-1]
        change = self._price_change(self._whitened, values - self._whitened @ residual)
        weights[moving] -= self._factor.unwhiten(residual + change @ self._whitened)
        return Point(weights, program.product(weights), program.netted(multipliers + change))

    def _factorise(self) -> None:
        program, moving = self._program, self._moving
        key = self._free.tobytes(), self.ridge
        if key != self._factored:
            whole = len(moving) == len(self._free)
            matrix = program.covariance if whole else submatrix(program.covariance, moving, moving)
            shift = self.ridge * program.variance[moving]
            self._factor, self._factored = Cholesky(matrix, shift, overwrite=not whole), key

    def _price_change(self, whitened: Floats, values: Floats) -> Floats:
        """The best change of the multipliers, where the rows now have `values`."""
        program, now = self._program, self.point.multipliers
        # Usually the same rows bind. One row of an equality takes either sign, until it is netted.
        binding = now > 0
        binding[program.caps] |= program.equalities[program.caps] & ~binding[program.floors]
        change = _solve_binding(whitened, values, now, binding)
        wrong = np.where(binding, now + change < 0, values > whitened @ (change @ whitened))
        if not (wrong & ~program.equalities)[LIMITS].any():
            return change
        binding = self._binding_rows(whitened, values)
        return np.maximum(_solve_binding(whitened, values, now, binding), -now)

    def _binding_rows(self, whitened: Floats, values: Floats) -> Flags:
        """By non-negative least squares, whose own multipliers are too rough to use."""
        program, best = self._program, self.point.multipliers.copy()
        factor = Cholesky(_damped(whitened[LIMITS]), overwrite=True)
        if not (factor.exists and math.isfinite(values.sum())):
            raise ArithmeticError("Rounding has overcome the multipliers.")
        upper = factor.upper()
        wanted = upper @ best[LIMITS] + factor.whiten(values[None, LIMITS])[0]
        try:
            best[LIMITS] = nnls(upper, wanted, maxiter=30 * len(best))[0]
        except RuntimeError as error:
            raise ArithmeticError("The multipliers do not settle.") from error
        return program.netted(best) > 0


def _between(start: Point, end: Point, share: float) -> Point:
    return Point(*(here + share * (there - here) for here, there in zip(start, end, strict=True)))


def _solve_binding(whitened: Floats, values: Floats, now: Floats, binding: Flags) -> Floats:
    """The change of multipliers that brings the `binding` limits to zero, and frees the others."""
    change = np.where(binding, 0.0, -now)
    chosen = 1 + np.flatnonzero(binding[LIMITS])
    if len(chosen):
        rows = whitened[chosen]
        change[chosen] = dposv(_damped(rows), values[chosen] - rows @ (change @ whitened))[1]
    return change


def _damped(whitened: Floats) -> Floats:
    hessian = whitened @ whitened.T
    diagonal = hessian.reshape(-1)[:: len(hessian) + 1]
    diagonal += DAMPING * np.maximum(diagonal, 1.0)
    return hessian
