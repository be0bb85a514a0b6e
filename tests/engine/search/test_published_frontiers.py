"""Long-only paths against the OR-Library frontiers of Chang, Meade, Beasley and Sharaiha (2000)."""

import numpy as np
import pytest

from engine import Constraints, sharpe_path
from tests.engine.truth import orlib_market


@pytest.mark.parametrize("number", [1, 2])
def test_best_long_only_sharpe_ratio(shared, number):
    market = orlib_market(shared, number)

    path = sharpe_path(market, Constraints(long_only=True))

    frontier_mean, variance = np.loadtxt(shared / f"data/orlib_portef{number}.txt").T
    assert path.proven.all()
    assert path.sharpe[-1] == pytest.approx((frontier_mean / np.sqrt(variance)).max(), abs=2e-6)
