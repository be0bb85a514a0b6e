"""A covariance made of a few common factors and a specific variance for each asset."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.linalg import eigh

from ..common import Floats, Ints, frozen
from .units import scale_rate, scale_root

# Of an asset's variance. The factors would explain all of a lone asset, or of two exact copies.
LEAST_SPECIFIC = 1e-6


@dataclass(frozen=True, eq=False)
class Factors:
    """The covariance `loadings @ loadings.T + diag(specific)`.

    `loadings` is N × F, in percent, and `specific` has N positive variances, in percent squared.
    """

    loadings: Floats
    specific: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "loadings", frozen(self.loadings))
        object.__setattr__(self, "specific", frozen(self.specific))

    @property
    def n_factors(self) -> int:
        return self.loadings.shape[1]

    def covariance(self) -> Floats:
        matrix = self.loadings @ self.loadings.T
        matrix[np.diag_indices_from(matrix)] += self.specific
        return matrix

    def precision(self) -> Floats:
        """I + L' diag(δ)⁻¹ L, the F × F matrix through which Woodbury's identity inverts D."""
        return np.eye(self.n_factors) + (self.loadings.T / self.specific) @ self.loadings

    def inverse_diagonal(self) -> Floats:
        common = (self.loadings @ np.linalg.inv(self.precision()) * self.loadings).sum(axis=1)
        return (1 - common / self.specific) / self.specific

    def describes(self, covariance: Floats) -> bool:
        """Whether this is the structure of `covariance`, judged by its product with one vector."""
        if len(covariance) != len(self.specific):
            return False
        volatility = np.sqrt(self.specific + (self.loadings**2).sum(axis=1))
        probe = np.cos(np.arange(len(volatility))) / volatility
        product = self.loadings @ (probe @ self.loadings) + self.specific * probe
        return bool((np.abs(covariance @ probe - product) <= 1e-10 * volatility).all())

    def among(self, assets: Ints) -> "Factors":
        return Factors(self.loadings.take(assets, axis=0), self.specific[assets])

    def standardised(self, volatility: Floats) -> "Factors":
        """The structure of the correlation matrix."""
        return Factors(self.loadings / volatility[:, None], self.specific / volatility**2)

    def rescaled(self, factor: float) -> "Factors":
        """The same structure in a unit of time `factor` times as long."""
        return Factors(scale_root(self.loadings, factor), scale_rate(self.specific, factor))


def principal_factors(returns: Floats) -> Factors:
    """Keep the principal components of the correlations that noise could not have produced.

    Each asset keeps its sample variance. `returns` is rows × N, with no constant column.
    """
    n_periods, n_assets = returns.shape
    volatility = returns.std(axis=0, ddof=1)
    scores = (returns - returns.mean(axis=0)) / (volatility * math.sqrt(n_periods - 1))
    noise_edge = (1 + math.sqrt(n_assets / n_periods)) ** 2  # Marchenko and Pastur
    # Both products have the same positive eigenvalues, and the smaller is quicker.
    if n_assets <= n_periods:
        values, vectors = _leading(scores.T @ scores, noise_edge)
        loadings = vectors * np.sqrt(values)
    else:
        loadings = scores.T @ _leading(scores @ scores.T, noise_edge)[1]
    explained = (loadings**2).sum(axis=1)
    loadings /= np.sqrt(np.maximum(explained / (1 - LEAST_SPECIFIC), 1))[:, None]
    specific = 1 - (loadings**2).sum(axis=1)
    return Factors(loadings * volatility[:, None], specific * volatility**2)


def _leading(matrix: Floats, edge: float) -> tuple[Floats, Floats]:
    """The eigenvalues above `edge`, or else the largest, with their vectors. Largest first."""
    values, vectors = eigh(matrix, subset_by_value=(edge, np.inf), check_finite=False)
    if values.size == 0:
        values, vectors = eigh(matrix, subset_by_index=(len(matrix) - 1,) * 2, check_finite=False)
    return values[::-1], vectors[:, ::-1]
