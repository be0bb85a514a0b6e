"""Splitting D into Q + diag(δ) with Q positive definite. The larger δ, the tighter the bound."""

from collections.abc import Iterator

import numpy as np

from ..common import Floats
from .cholesky import Cholesky

# Shares of each variance that are often a valid δ. The first seldom is beyond so many assets.
QUICK_SHARES, FEW_ASSETS = (0.1, 0.02, 0.004), 200


class Split:
    """A δ that a Cholesky factor has shown to be valid, and Newton steps that enlarge it."""

    def __init__(self, matrix: Floats, guess: Floats) -> None:
        self._matrix, self.delta = matrix, guess
        self._factor = Cholesky(matrix, -guess)
        while not self._factor.exists:
            self.delta = self.delta / 2
            if self.delta.max() < 1e-30:
                raise ArithmeticError("The covariance is not positive definite.")
            self._factor = Cholesky(matrix, -self.delta)

    def step(self, weights: Floats, barrier: float) -> float:
        """Climb Σ w_i log δ_i + barrier · log det(D − diag δ). Returns the slope at the start."""
        delta = self.delta
        # Steps are relative to δ, which keeps the Hessian well scaled with near-duplicate assets.
        root = np.sqrt(delta)
        inverse = self._factor.inverse()
        inverse *= root
        inverse *= root[:, None]
        weights = weights / barrier
        gradient = weights - np.diagonal(inverse)
        hessian = Cholesky(np.square(inverse, out=inverse), weights, overwrite=True)
        if not hessian.exists:
            return 0.0
        direction = hessian.solve(gradient)
        del hessian, inverse
        slope = float(gradient @ direction)
        length = 0.7 / max(0.7, -direction.min())
        for _ in range(20):
            trial = delta * (1 + length * direction)
            factor = Cholesky(self._matrix, -trial)
            gain = weights @ np.log1p(length * direction) + factor.log_determinant
            # A demanding test: a step that lands near the boundary makes all later ones short.
            if gain - self._factor.log_determinant >= 0.4 * length * slope:
                self.delta, self._factor = trial, factor
                return slope
            length *= 0.6
        return 0.0

    def spread_evenly(self, barrier: float) -> Iterator[None]:
        """Converge with equal weights, yielding after each step."""
        weights = np.ones(len(self.delta))
        for _ in range(12):
            if self.step(weights, barrier) < 0.02 * len(weights):
                return
            yield


def starting_split(matrix: Floats) -> Split:
    """In proportion to the variance of each asset that the others do not explain."""
    inverse = Cholesky(matrix).inverse()
    unexplained = 1 / np.diagonal(inverse)
    root = np.sqrt(unexplained)
    # δ = c · unexplained is valid below 1 / (largest eigenvalue of the scaled inverse).
    vector, largest = np.cos(np.arange(len(matrix))), 1.0
    for _ in range(12):
        vector = root * (inverse @ (root * vector / np.linalg.norm(vector)))
        largest = max(largest, float(np.linalg.norm(vector)))
    return Split(matrix, 0.6 * unexplained / largest)


def quick_delta(matrix: Floats) -> Floats:
    """A valid δ, for a few factorisations unless some asset is nearly redundant."""
    for share in QUICK_SHARES if len(matrix) <= FEW_ASSETS else QUICK_SHARES[1:]:
        delta = share * np.diagonal(matrix)
        if Cholesky(matrix, -delta).exists:
            return delta
    return starting_split(matrix).delta
