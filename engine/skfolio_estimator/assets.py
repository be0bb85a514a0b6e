"""The assets that a fitted prior allows, their market, and parameters that are given by asset."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from skfolio.prior import ReturnDistribution
from skfolio.utils.tools import input_to_array

from ..common import CovarianceError, Flags, Floats, is_number, require_number
from ..market import Market, market_from_moments

ByAsset = float | dict[str, float] | ArrayLike | None
Parameters = Mapping[str, Any]

# A singular covariance has its variances raised by this share, which the engine can invert.
RIDGE = 1e-5


def number(parameters: Parameters, name: str) -> float | None:
    """A parameter that is one figure or None. skfolio takes lists of some, to draw a frontier."""
    value = parameters[name]
    if value is None:
        return None
    require_number(value, name, "one number")
    if np.isnan(value):
        raise ValueError(f"{name} is NaN. Give a number, or None.")
    return float(value)


class Assets:
    """`distribution` and `names` cover only the columns of X that are `investable`."""

    def __init__(self, distribution: ReturnDistribution, columns: NDArray[Any] | None) -> None:
        self.columns = columns
        mask = distribution.investable_mask
        self.investable: Flags = np.ones(distribution.n_assets, bool) if mask is None else mask
        self.distribution = distribution.investable_subset()
        kept = np.flatnonzero(self.investable)
        self.names = [f"x{i}" if columns is None else str(columns[i]) for i in kept]

    def each(self, parameters: Parameters, name: str, missing: float) -> Floats:
        """A parameter's figure for each investable asset, or `missing` where a dict has none."""
        return self._by_column(parameters[name], name, missing)[self.investable]

    def sold_outside(self, parameters: Parameters) -> float:
        """The size of the previous weights that must be sold, since they are not investable."""
        previous = parameters["previous_weights"]
        if isinstance(previous, dict | pd.Series) and self.columns is not None:
            kept = set(self.names)
            return float(sum(abs(weight) for name, weight in previous.items() if name not in kept))
        weights = self._by_column(previous, "previous_weights", 0.0)
        return float(np.abs(weights[~self.investable]).sum())

    def _by_column(self, given: ByAsset, name: str, missing: float) -> Floats:
        n_columns = len(self.investable)
        if given is None or is_number(given):
            given = np.full(n_columns, missing if given is None else given)
        elif isinstance(given, pd.Series) and self.columns is not None:
            given = given.to_dict() if given.index.inferred_type == "string" else given
        elif isinstance(given, str):
            require_number(given, name, "a number, a dict or an array")
        figures = input_to_array(given, n_columns, missing, 1, self.columns, name)
        return np.asarray(figures, dtype=np.float64)

    def market(self, fees: Floats, cash_rate: float) -> Market:
        """In the engine's percent per row, with `fees` taken off the means."""
        mean, covariance = self.distribution.mu - fees, self.distribution.covariance

        def market_with(matrix: Floats) -> Market:
            return market_from_moments(
                mean, matrix, self.names, risk_free=cash_rate, unit="fraction"
            )

        try:
            return market_with(covariance)
        except CovarianceError as error:
            warnings.warn(
                f"The prior's covariance is singular, so each variance was raised by {RIDGE:g} of "
                f"itself. {error.cause} Proofs can be slow on such a matrix, which "
                "prior_estimator=EmpiricalPrior(covariance_estimator=LedoitWolf()) avoids.",
                stacklevel=5,
            )
            return market_with(covariance + RIDGE * np.diag(np.diagonal(covariance)))
