"""A market that is stated by its means and covariance, and has no history."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Moments:
    """In percent a period, in the order of the assets' names."""

    mean: NDArray[np.float64]
    """NaN where the source gives none."""
    covariance: NDArray[np.float64]

    @property
    def volatility(self) -> NDArray[np.float64]:
        return np.sqrt(np.diag(self.covariance))

    @property
    def correlation(self) -> NDArray[np.float64]:
        return self.covariance / np.outer(self.volatility, self.volatility)

    def of(self, assets: Sequence[int]) -> "Moments":
        return Moments(self.mean[list(assets)], self.covariance[np.ix_(assets, assets)])

    def less(self, benchmark: int) -> "Moments":
        """Those of the other assets' returns, less this one's."""
        shared = self.covariance[benchmark]
        covariance = self.covariance - np.add.outer(shared, shared) + shared[benchmark]
        others = [i for i in range(len(shared)) if i != benchmark]
        return Moments(self.mean - self.mean[benchmark], covariance).of(others)
