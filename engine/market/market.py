"""A market: mean excess returns r and covariance D, in one unit of time."""

import hashlib
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..common import EngineError, Floats, frozen, some_names, submatrix
from .factors import Factors
from .units import scale_rate

ROUNDING = 1e-13  # as a Sharpe ratio


@dataclass(frozen=True, eq=False)
class Market:
    """Build one with `estimate_market` or `market_from_moments`, which check their input.

    Every figure is in percent per unit of time, and one unit is `periods_per_unit` rows of data.

    Attributes:
        names: Those of the N assets.
        mean: Their N expected total returns.
        covariance: N × N, in percent squared.
        risk_free: The return on cash.
        n_periods: The rows that it was estimated from, or None.
        notes: Sentences on the estimates' weaknesses.
        factors: The structure of a factor covariance, or None.
        mean_shrinkage: How far shrunk means were moved, from 0 to 1, or None.
        covariance_replaced: Whether the chosen covariance was singular, and gave way to Ledoit–Wolf
            shrinkage.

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
    factors: Factors | None = None
    mean_shrinkage: float | None = None
    covariance_replaced: bool = False

    def __post_init__(self) -> None:
        if not abs(self.risk_free) < 1e12:
            raise EngineError("The risk-free rate must be an ordinary number, in percent.")
        # Proofs rest on the structure, so a copy that was given another covariance must lose it.
        if self.factors is not None and not self.factors.describes(self.covariance):
            object.__setattr__(self, "factors", None)

    def __repr__(self) -> str:
        rows = "" if self.n_periods is None else f"; {self.n_periods} rows"
        if self.periods_per_unit != 1:
            rows += f"; per {self.periods_per_unit:g} rows"
        return (
            f"<Market of {self.n_assets}: {some_names(self.names, range(self.n_assets))}{rows}; "
            f"median mean {np.median(self.mean):.3g}%, volatility "
            f"{np.median(self.volatility):.3g}%; cash {self.risk_free:.3g}%>"
        )

    @property
    def n_assets(self) -> int:
        return len(self.names)

    @cached_property
    def excess_mean(self) -> Floats:
        """A difference that is only rounding is zero, or a target would lever it up without end."""
        excess = self.mean - self.risk_free
        return frozen(np.where(np.abs(excess) > ROUNDING * self.volatility, excess, 0.0))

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
        matrix = submatrix(self.covariance, index, index)
        matrix /= np.outer(volatility, volatility)
        return matrix

    def risk_of(self, weights: Floats) -> float:
        """The volatility of a portfolio that has a weight for each asset."""
        held = np.flatnonzero(weights)
        if 5 * len(held) > len(weights):  # picking out most of the matrix would take longer
            return math.sqrt(weights @ self.covariance @ weights)
        return math.sqrt(weights[held] @ submatrix(self.covariance, held, held) @ weights[held])

    def rescaled(self, factor: float) -> "Market":
        """The same market in a unit of time `factor` times as long."""
        return replace(
            self,
            mean=frozen(scale_rate(self.mean, factor)),
            covariance=frozen(scale_rate(self.covariance, factor)),
            risk_free=scale_rate(self.risk_free, factor),
            periods_per_unit=self.periods_per_unit * factor,
            factors=None if self.factors is None else self.factors.rescaled(factor),
        )
