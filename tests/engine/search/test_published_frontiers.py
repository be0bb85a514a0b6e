"""Long-only paths against the OR-Library frontiers of Chang, Meade, Beasley and Sharaiha (2000)."""

import numpy as np
import pytest

from engine import Constraints, market_from_moments, sharpe_path


@pytest.mark.parametrize("number", [1, 2])
def test_best_long_only_sharpe_ratio(shared, number):
    numbers = np.array((shared / f"data/orlib_port{number}.txt").read_text().split(), dtype=float)
    n = int(numbers[0])
    mean, deviation = numbers[1 : 1 + 2 * n].reshape(n, 2).T
    correlation = np.zeros((n, n))
    for i, j, value in numbers[1 + 2 * n :].reshape(-1, 3):
        correlation[int(i) - 1, int(j) - 1] = correlation[int(j) - 1, int(i) - 1] = value
    market = market_from_moments(mean, correlation * np.outer(deviation, deviation))

    path = sharpe_path(market, Constraints(long_only=True))

    frontier_mean, variance = np.loadtxt(shared / f"data/orlib_portef{number}.txt").T
    assert path.proven.all()
    assert path.sharpe[-1] == pytest.approx((frontier_mean / np.sqrt(variance)).max(), abs=2e-6)
