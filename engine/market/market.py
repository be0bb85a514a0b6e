"""A market: mean excess returns r and covariance D, in one unit of time."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..common import EngineError, Floats, frozen
from .covariance import conditioning_notes, estimate_covariance
from .units import scale_rate

MIN_PERIODS = 3


@dataclass(frozen=True, eq=False)
class Market:
    """Build one with `estimate_market` or `market_from_moments`, which check their input.

    Every figure is in percent per unit of time, and one unit is `periods_per_unit` rows of data.
    For N `names`, `mean` has N total returns and `covariance` is N × N, in percent squared.

    >>> market = market_from_moments([6, 9], [[100, 0], [0, 400]], risk_free=1)
    >>> market.asset_sharpe.tolist()
    [0.5, 0.4]
    """

    names: tuple[str, ...]
    mean: Floats
    covariance: Floats
    risk_free: float = 0.0
    periods_per_unit: float = 1.0
    n_periods: int | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if not abs(self.risk_free) < 1e12:
            raise EngineError("The risk-free rate must be an ordinary number, in percent.")

    @property
    def n_assets(self) -> int:
        return len(self.names)

    @cached_property
    def excess_mean(self) -> Floats:
        return frozen(self.mean - self.risk_free)

    @cached_property
    def volatility(self) -> Floats:
        return frozen(np.sqrt(np.diag(self.covariance)))

    @cached_property
    def asset_sharpe(self) -> Floats:
        """Each asset's own Sharpe ratio, with its sign."""
        return frozen(self.excess_mean / self.volatility)

    @cached_property
    def digest(self) -> str:
        """Equal for two markets exactly when a search of one serves the other."""
        content = repr((self.names, self.risk_free, self.periods_per_unit)).encode()
        return hashlib.sha256(content + self.mean.tobytes() + self.covariance.tobytes()).hexdigest()

    def correlation(self, assets: ArrayLike) -> Floats:
        index = np.asarray(assets, dtype=np.int64)
        volatility = self.volatility[index]
        return self.covariance[np.ix_(index, index)] / np.outer(volatility, volatility)

    def rescaled(self, factor: float) -> "Market":
        """The same market in a unit of time `factor` times as long."""
        return replace(
            self,
            mean=frozen(scale_rate(self.mean, factor)),
            covariance=frozen(scale_rate(self.covariance, factor)),
            risk_free=scale_rate(self.risk_free, factor),
            periods_per_unit=self.periods_per_unit * factor,
        )


def estimate_market(
    returns: ArrayLike,
    names: Sequence[str] | None = None,
    *,
    risk_free: float = 0.0,
    periods_per_unit: float = 1.0,
    covariance: str = "sample",
) -> Market:
    """Estimate a market from simple returns in percent, one row per period.

    `risk_free` and the result are per unit of time: pass `periods_per_unit=252` to work per year
    with daily rows. `returns` is rows × N, and `covariance` names the estimator.

    >>> estimate_market([[1, 0], [2, 3], [0, 3]], ["A", "B"], periods_per_unit=12).mean.tolist()
    [12.0, 24.0]
    """
    table = _finite(returns, "returns")
    if table.ndim != 2 or table.shape[1] == 0:
        raise EngineError("Returns must be a table with a row per period and a column per asset.")
    if len(table) < MIN_PERIODS:
        raise EngineError(
            f"A covariance needs at least {MIN_PERIODS} rows of returns, and there are "
            f"{len(table)}. Use a longer history."
        )
    if not 0 < periods_per_unit < math.inf:
        raise EngineError("The number of periods in a unit of time must be positive.")
    labels = _labels(names, table.shape[1])
    matrix, notes = estimate_covariance(table, labels, covariance)
    per_period = Market(labels, table.mean(axis=0), matrix, n_periods=len(table), notes=notes)
    return replace(per_period.rescaled(periods_per_unit), risk_free=risk_free)


def market_from_moments(
    mean: ArrayLike,
    covariance: ArrayLike,
    names: Sequence[str] | None = None,
    *,
    risk_free: float = 0.0,
) -> Market:
    """A market from your own N mean total returns and N × N covariance. Nothing is shrunk.

    Means and `risk_free` are in percent and the covariance in percent squared, per any one unit
    of time.

    >>> market_from_moments([6, 9], [[100, 30], [30, 400]], ["A", "B"]).volatility.tolist()
    [10.0, 20.0]
    """
    vector, matrix = _finite(mean, "means"), _finite(covariance, "covariances")
    if vector.ndim != 1 or vector.size == 0 or matrix.shape != (vector.size, vector.size):
        raise EngineError("N means need an N × N covariance, with N at least 1.")
    if np.abs(matrix - matrix.T).max() > 1e-10 * np.abs(matrix).max():
        raise EngineError("The covariance is not symmetric. Check how it was computed.")
    labels = _labels(names, vector.size)
    matrix = (matrix + matrix.T) / 2
    notes = conditioning_notes(matrix, labels)
    return Market(labels, frozen(vector), frozen(matrix), risk_free, notes=notes)


def _finite(values: ArrayLike, what: str) -> Floats:
    array = np.asarray(values, dtype=np.float64)
    if not np.isfinite(array).all():
        raise EngineError(f"Some {what} are missing or infinite. Remove or fill them first.")
    return array


def _labels(names: Sequence[str] | None, n_assets: int) -> tuple[str, ...]:
    if names is None:
        return tuple(f"Asset {i + 1}" for i in range(n_assets))
    labels = tuple(str(name) for name in names)
    if len(labels) != n_assets or len(set(labels)) != n_assets:
        raise EngineError(f"{n_assets} assets need {n_assets} different names.")
    return labels
